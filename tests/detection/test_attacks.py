"""What the default scan says about each kind of lie."""

import numpy as np
import pytest

import fsviz
from fsviz.detection.evidence import links
from fsviz.detection.sentences import incident_sentence, verdict_sentence
from fsviz.simulation import DEMO_REFERENCE_ROWS, demo_plant
from fsviz.simulation.copula import autoregression

START, STOP = 600, 900
NOISE = np.random.default_rng(1).standard_normal(1500)

LIES = {
    "offset": lambda honest, earlier: honest + 1,
    "gain": lambda honest, earlier: 50 + 2 * (honest - 50),
    "ramp": lambda honest, earlier: honest + np.linspace(0, 3, len(honest)),
    "noisy": lambda honest, earlier: honest + NOISE[: len(honest)],
    "stuck": lambda honest, earlier: honest[0],
    "inverted": lambda honest, earlier: 100 - honest,
    "replayed": lambda honest, earlier: earlier,
    "decoupled": lambda honest, earlier: earlier + 0.01 * NOISE[: len(honest)],
}


def lie(data, sensor, kind, start=START, stop=STOP):
    readings = data[sensor].to_numpy(copy=True)
    readings[start:stop] = LIES[kind](readings[start:stop], readings[start - 480 : stop - 480])
    return data.assign(**{sensor: readings})


def test_a_clean_plant_has_no_incident_and_strong_protection(clean, data):
    result = fsviz.scan(data, reference=clean)
    assert result.incidents == []
    assert (result.scores <= result.thresholds).all(axis=None)
    assert set(result.protection["level"]) == {"strong"}
    assert verdict_sentence(result).startswith("No incident among 6 sensors:")


@pytest.mark.parametrize("kind", LIES)
@pytest.mark.parametrize("sensor", ["a", "d"])
def test_a_lie_names_its_sensor_and_no_other(clean, data, sensor, kind):
    [incident] = fsviz.scan(lie(data, sensor, kind), reference=clean).incidents
    assert (incident.sensors, incident.kind) == ([sensor], kind)
    assert incident.start_row == pytest.approx(START, abs=40 if kind == "ramp" else 10)
    assert incident.stop_row == pytest.approx(STOP, abs=15)
    assert START <= incident.alarm_row < START + (100 if kind == "ramp" else 20)
    assert incident.start == data.index[incident.start_row]
    assert incident_sentence(incident).startswith(f"{sensor} ")


def test_faint_noise_on_a_smooth_sensor_is_called_noise():
    shocks = np.random.default_rng(5).standard_normal((3000, 5))
    readings = autoregression(shocks[:, :1] + shocks[:, 1:], 0.95)
    readings[2100:2400, 0] += 0.7 * NOISE[:300]
    [incident] = fsviz.scan(readings, reference_rows=1500).incidents
    assert (incident.sensors, incident.kind) == ([0], "noisy")


def test_an_offset_is_measured_in_the_sensors_own_units(clean, data):
    [incident] = fsviz.scan(1000 * lie(data, "b", "offset"), reference=1000 * clean).incidents
    assert incident.effect == pytest.approx(1000, rel=0.05)
    assert "kPa too high at about" in incident_sentence(incident, "kPa")


def test_a_short_attack_and_a_long_one_are_kept_apart(clean, data):
    attacked = lie(lie(data, "a", "offset", 100, 124), "c", "decoupled", 500, 1400)
    short, long = fsviz.scan(attacked, reference=clean).incidents
    assert (short.sensors, long.sensors) == (["a"], ["c"])
    assert short.stop_row - short.start_row < 40 < 850 < long.stop_row - long.start_row


def test_a_recording_that_pauses_is_not_a_frozen_sensor(clean, data):
    attacked = lie(lie(data, "a", "decoupled"), "a", "stuck", 700, 740)
    [incident] = fsviz.scan(attacked, reference=clean).incidents
    assert (incident.sensors, incident.kind) == (["a"], "decoupled")


def test_two_sensors_replayed_together_are_both_named(clean, data):
    attacked = lie(lie(data, "a", "decoupled"), "e", "decoupled")
    [incident] = fsviz.scan(attacked, reference=clean).incidents
    assert sorted(incident.sensors) == ["a", "e"]
    assert len(fsviz.scan(attacked, reference=clean, budget=1).incidents[0].sensors) == 1


def test_two_sensors_that_only_vouch_for_each_other_share_the_blame(plant):
    rng = np.random.default_rng(2)
    pair = autoregression(rng.standard_normal((3000, 1)), 0.8)
    plant[["g", "h"]] = pair + 0.3 * rng.standard_normal((3000, 2))
    attacked = lie(plant, "g", "decoupled", 2100, 2400)
    [incident] = fsviz.scan(attacked, reference_rows=1500).incidents
    assert incident.ambiguous and sorted(incident.sensors) == ["g", "h"]
    assert incident_sentence(incident).startswith("One of ")


def test_a_single_forged_reading_is_flagged_and_no_incident(clean, data):
    data.iloc[700, 2] += 3
    result = fsviz.scan(data, reference=clean)
    assert result.incidents == []
    assert np.argwhere(result.flags != 1).tolist() == [[700, 2]]


def test_forged_readings_that_recur_are_one_incident(clean, data):
    rows = range(300, 1200, 40)
    data.iloc[rows, 2] += 3
    [incident] = fsviz.scan(data, reference=clean).incidents
    assert incident.sensors == ["c"]
    assert (incident.start_row, incident.stop_row) == pytest.approx(
        (rows[0], rows[-1] + 1), abs=2 * len(rows)
    )


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("offset", "reads higher"),
        ("gain", "swings"),
        ("noisy", "From row to row"),
        ("stuck", "holds one value"),
        ("decoupled", "correlation"),
        ("replayed", "digit for digit"),
    ],
)
def test_an_incident_has_a_confidence_and_its_evidence_in_words(clean, data, kind, words):
    [incident] = fsviz.scan(lie(data, "a", kind), reference=clean).incidents
    assert 0.5 < incident.confidence <= 1
    assert 2 <= len(incident.evidence) <= 3 and words in " ".join(incident.evidence)


def test_scores_cross_their_thresholds_just_within_the_incidents(clean, data):
    result = fsviz.scan(lie(lie(data, "a", "offset", 100, 124), "c", "gain"), reference=clean)
    blamed = np.zeros(data.shape, bool)
    for one in result.incidents:
        blamed[one.start_row : one.stop_row, data.columns.get_indexer(one.sensors)] = True
    assert len(result.incidents) == 2
    np.testing.assert_array_equal(result.scores > result.thresholds, blamed)


def test_scores_rise_with_a_growing_error(clean, data):
    scores = fsviz.scan(lie(data, "a", "ramp"), reference=clean).scores["a"].to_numpy()
    assert len(np.unique(scores[START:STOP].round(3))) > 200
    assert (np.diff(scores[START:STOP].reshape(5, -1).mean(axis=1)) > 0).all()


def test_a_near_miss_shows_below_the_threshold(clean, data):
    data.iloc[START:STOP, 0] += 0.45
    peaks = {}
    for alpha in 0.05, 1e-5:
        scores = fsviz.scan(data, reference=clean, alpha=alpha).scores
        peaks[alpha] = scores["a"][START:STOP].max()
    assert peaks[0.05] > 1 > peaks[1e-5] > 2 * scores.median(axis=None)


@pytest.mark.parametrize("kind", ["offset", "noisy", "decoupled", "stuck"])
def test_later_rows_do_not_move_the_first_alarm(clean, data, kind):
    attacked = lie(data, "a", kind)
    [whole], [early] = (fsviz.scan(attacked[:n], reference=clean).incidents for n in (1500, 700))
    assert early.alarm_row == pytest.approx(whole.alarm_row, abs=3)


def test_two_leads_that_are_swapped_for_good_are_named(clean, data):
    data.iloc[START:, [0, 2]] = data.iloc[START:, [2, 0]].to_numpy()
    incidents = fsviz.scan(data, reference=clean).incidents
    assert {sensor for one in incidents for sensor in one.sensors} == {"a", "c"}
    assert min(one.start_row for one in incidents) == pytest.approx(START, abs=50)


@pytest.mark.parametrize("liar", ["g", "h"])
def test_of_two_gauges_that_drift_apart_neither_is_blamed_alone(plant, liar):
    rng = np.random.default_rng(2)
    level = autoregression(rng.standard_normal((3000, 1)), 0.95)
    plant[["g", "h"]] = level + 0.03 * rng.standard_normal((3000, 2))
    plant[liar] += np.interp(np.arange(3000), [2000, 3000], [0, 0.7])
    [incident] = fsviz.scan(plant.round(2), reference_rows=1500).incidents
    assert incident.ambiguous and sorted(incident.sensors) == ["g", "h"]


def test_a_state_that_reads_the_wrong_way_round_is_found(plant):
    pump = np.random.default_rng(0).integers(40, 120, 80).cumsum().searchsorted(range(3000)) % 2
    plant += 2.5 * np.outer(pump, [1, 0.8, 0.2, -0.6, 0.9, 0.4])
    plant["pump"] = np.where((np.arange(3000) // 500) == 4, 1 - pump, pump)
    [incident] = fsviz.scan(plant, reference_rows=1500).incidents
    assert incident.sensors == ["pump"]
    assert 1950 < incident.start_row < incident.stop_row - 250 < 2300


def test_the_effect_is_the_gap_to_the_expected_values(clean, data):
    result = fsviz.scan(lie(data, "a", "offset"), reference=clean)
    [incident], values = result.incidents, fsviz.expected_values(result, "a")
    gaps = (values["observed"] - values["expected"])[incident.start_row : incident.stop_row]
    assert incident.effect == gaps.median()


@pytest.mark.parametrize("source", ["reference", "data"])
def test_a_loop_points_at_the_stretch_that_it_copies(clean, data, source):
    copied = {"reference": clean, "data": data}[source]["c"].to_numpy()[200:300]
    data.iloc[START:STOP, 2] = np.tile(copied, 3)
    [incident] = fsviz.scan(data, reference=clean).incidents
    loop = incident.loop
    assert (loop.source, loop.start_row) == (source, 200)
    assert (incident.start_row, incident.stop_row) == (START, STOP)


def test_a_whole_plant_played_back_is_an_incident_but_overlapping_files_are_not(plant, clean, data):
    overlapping = fsviz.scan(plant[1000:], reference=clean)
    assert overlapping.incidents == []
    assert any("share some rows" in note for note in overlapping.notes)
    data.iloc[START:STOP] = clean.iloc[100:400].to_numpy()
    [incident] = fsviz.scan(data, reference=clean).incidents
    assert (incident.kind, len(incident.sensors)) == ("replayed", 6)


def test_creeping_calibration_is_followed_and_noted(plant):
    plant += 0.01 * np.random.default_rng(4).standard_normal(plant.shape).cumsum(axis=0)
    result = fsviz.scan(lie(plant, "b", "decoupled", 2100, 2400), reference_rows=1500)
    assert [incident.sensors for incident in result.incidents] == [["b"]]
    assert any("cannot be promised" in note for note in result.notes)


def test_expected_values_recover_the_truth_and_ignore_the_liar(clean, data):
    result = fsviz.scan(lie(data, "a", "inverted"), reference=clean)
    for sensor in "ae":
        values = fsviz.expected_values(result, sensor)[START:STOP]
        truth = data[sensor][START:STOP]
        assert truth.between(values["low"], values["high"]).mean() > 0.9
        assert (values["high"] - values["low"]).median() < 1


def test_links_break_during_a_replay_only(clean, data):
    result = fsviz.scan(lie(data, "a", "replayed"), reference=clean)
    assert links(result, "a", START, STOP).loc["e", "broken"]
    assert not links(result, "a", 0, 500)["broken"].any()
    assert result.incidents[0].broken_links[0] == "e"


def test_the_demo_reads_as_one_sentence_and_owns_up_to_its_blind_spot():
    result = fsviz.scan(demo_plant(), reference_rows=DEMO_REFERENCE_ROWS)
    assert [incident_sentence(incident) for incident in result.incidents] == [
        "FT-204 stopped following FT-203 and ZT-202 at about 03:10 on 14 March 2025; "
        "its values repeat those from 03:10 on 12 March 2025."
    ]
    assert result.incidents[0].severity == pytest.approx(result.scores["FT-204"].max(), rel=0.01)
    honest = fsviz.scan(demo_plant(attacked=False), reference_rows=DEMO_REFERENCE_ROWS)
    assert "nothing vouches for AT-401" in verdict_sentence(honest)
