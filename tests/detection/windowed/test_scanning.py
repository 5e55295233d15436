from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from fsviz.detection.windowed import estimate_seconds, scan
from fsviz.detection.windowed.samples import prepare
from fsviz.errors import InputError
from fsviz.models import build_model
from fsviz.settings import Settings

NAMES = list("abcde")
GAUSSIAN = Settings(model="gaussian", window=200, step=20)


def drifting(rows):
    return signal.lfilter([1], [1, -0.9], rows, axis=0)


def crossings(found):
    return (found.scores > found.thresholds).any(axis=1)


@pytest.mark.parametrize("baseline", ["fixed", "preceding"])
def test_batched_windows_equal_one_comparison_each(draw, method, baseline, few_draws):
    reference, query = draw(100), draw(93)
    settings = replace(method, window=40, step=10, baseline=baseline)
    found = scan(reference, query, NAMES, settings)
    assert found.windows[:, 0].tolist() == [0, 10, 20, 30, 40, 50, 53]
    samples = prepare(reference, query, settings, whole=False)
    record = np.concatenate([samples.reference, samples.query])
    for (start, stop), scores in zip(found.windows + 100, found.scores, strict=True):
        before = record[:100] if baseline == "fixed" else record[start - 40 : start]
        expected = build_model(settings).compare(before, record[start:stop])
        np.testing.assert_allclose(scores, expected, rtol=1e-6)


@pytest.mark.parametrize(
    "options",
    [{}, {"model": "copula"}, {"divergence": "ks"}, {"yeo_johnson": True}, {"differences": 2}],
)
def test_an_attack_becomes_one_alarm_with_its_onset_and_end(draw, rng, options):
    reference, query = draw(3000), draw(3000)
    query[1210:1930, 3] = rng.permutation(query[1210:1930, 3])
    found = scan(reference, query, NAMES, replace(GAUSSIAN, **options))
    [alarm] = [alarm for alarm in found.alarms if alarm.stop > 1210 and alarm.start < 1930]
    assert (alarm.columns, alarm.kind) == ((3,), "shifted")
    assert (alarm.start, alarm.stop) == pytest.approx((1210, 1930), abs=15)
    assert 1210 <= alarm.raised < 1310
    assert alarm.raised + 1 in found.windows[crossings(found), 1]


def test_alarms_are_ordered_and_apart_and_meet_every_crossing(draw):
    found = scan(draw(1000), draw(20_000), NAMES, replace(GAUSSIAN, alpha=0.2))
    assert len(found.alarms) > 10
    edges = [row for alarm in found.alarms for row in (alarm.start, alarm.raised, alarm.stop - 1)]
    assert edges == sorted(edges)
    assert 0 <= edges[0] <= edges[-1] < 20_000
    for start, stop in found.windows[crossings(found)]:
        assert any(alarm.start < stop and alarm.stop > start for alarm in found.alarms)


def test_the_preceding_window_forgets_a_lasting_change(draw):
    reference, query = draw(1000), draw(3000)
    query[1000:, 0] += 3
    found = scan(reference, query, NAMES, replace(GAUSSIAN, baseline="preceding", sensor="a"))
    alarm = max(found.alarms, key=lambda alarm: alarm.severity)
    assert alarm.start == pytest.approx(1000, abs=5)
    assert alarm.stop < 1700


@pytest.mark.parametrize("baseline", ["fixed", "preceding"])
@pytest.mark.parametrize(("bootstrap", "low", "high"), [("time", 0.02, 0.09), ("simple", 0.9, 1)])
def test_only_the_time_bootstrap_holds_alpha_under_drift(draw, baseline, bootstrap, low, high):
    settings = replace(GAUSSIAN, window=100, step=100, bootstrap=bootstrap, baseline=baseline)
    records = (drifting(draw(5000)) for _ in range(10))
    scans = [scan(record[:2000], record[2000:], NAMES, settings) for record in records]
    assert low <= np.mean([crossings(found) for found in scans]) <= high
    assert ("simple bootstrap ignores" in " ".join(scans[0].notes)) == (bootstrap == "simple")


@pytest.mark.parametrize("missing", [(0, 0), (0.2, 0), (0, 0.2), (0.2, 0.2)])
def test_clean_windows_cross_at_most_at_alpha(draw, rng, missing):
    settings, rates = replace(GAUSSIAN, window=150, step=150, alpha=0.1), []
    for _ in range(25):
        reference, query = draw(300), draw(1500)
        for rows, share in zip((reference, query), missing, strict=True):
            rows[rng.random(rows.shape) < share] = np.nan
        rates.append(crossings(scan(reference, query, NAMES, settings)).mean())
    assert (0.01 if any(missing) else 0.05) < np.mean(rates) < 0.15


def test_what_was_left_open_is_chosen_from_the_data(draw):
    steady = scan(draw(3000), draw(900), NAMES, Settings(model="marginal")).settings
    assert (steady.divergence, steady.bootstrap, steady.window, steady.step) == (
        "ks",
        "simple",
        500,
        50,
    )
    slow = scan(drifting(draw(3000)), draw(900), NAMES, Settings(divergence="kl")).settings
    assert (slow.model, slow.bootstrap, slow.window, slow.step) == ("gaussian", "time", 300, 30)


@pytest.mark.parametrize(("baseline", "needed"), [("fixed", 600), ("preceding", 800)])
def test_a_short_reference_is_told_how_long_to_be(draw, baseline, needed):
    settings = replace(GAUSSIAN, bootstrap="time", baseline=baseline)
    with pytest.raises(InputError, match=f"at least {needed} rows"):
        scan(draw(needed - 1), draw(300), NAMES, settings)
    found = scan(draw(needed), draw(300), NAMES, settings)
    assert np.isfinite(found.thresholds).all()
    assert "few separate windows" in " ".join(found.notes)


def test_progress_rises_to_one(draw):
    seen = []
    scan(draw(300), draw(900), NAMES, GAUSSIAN, lambda done, activity: seen.append(done))
    assert seen == sorted(seen)
    assert seen[0] < seen[-1] == 1


def test_the_estimate_grows_with_the_work():
    def seconds(model, rows):
        return estimate_seconds(1000, rows, 25, replace(GAUSSIAN, model=model))

    assert 0 < seconds("gaussian", 10**4) < seconds("gaussian", 10**6) < seconds("knn", 10**6)
