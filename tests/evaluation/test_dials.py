import pytest

from fsviz.evaluation.dials import DIALS, METHOD, NEIGHBORS, WINDOW
from fsviz.evaluation.methods import DEFAULT_METHOD, METHODS, method_of, with_method
from fsviz.evaluation.trials import longest_window
from fsviz.settings import Settings

STARTS = [Settings(), Settings(window=2), Settings(model="flow", window=10**6, differences=1)]


@pytest.mark.parametrize("dial", DIALS.values(), ids=list(DIALS))
@pytest.mark.parametrize("shape", [(100, 2), (672, 207), (2016, 12), (1_000_000, 25)])
@pytest.mark.parametrize("start", STARTS)
def test_every_record_gets_distinct_choices(dial, shape, start):
    base = dial.prepare(start, shape[0]) if dial.prepare else start
    offered, first = dial.choices(base, *shape)
    assert first and set(first) <= set(offered)
    assert len({dial.turn(base, value) for value in offered}) == len(offered)


@pytest.mark.parametrize("rows", [100, 2016, 1_000_000])
def test_windows_fit_a_trial_and_neighbours_fit_their_window(rows):
    assert max(WINDOW.choices(Settings(model="knn"), rows, 5).offered) <= longest_window(rows)
    base = NEIGHBORS.prepare(Settings(), rows)
    assert base.model == "knn"
    assert 2 * max(NEIGHBORS.choices(base, rows, 5).offered) <= base.window <= longest_window(rows)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("start", STARTS)
def test_any_method_can_be_reached_from_any_settings(method, start):
    assert method_of(with_method(start, method)) == method


def test_the_papers_methods_share_a_window_that_the_default_does_not_take():
    base = METHOD.prepare(Settings(alpha=0.01), 2016)
    tuned = {method: METHOD.turn(base, method) for method in METHODS}
    assert tuned.pop(DEFAULT_METHOD) == Settings(alpha=0.01)
    assert {settings.window for settings in tuned.values()} == {300}
