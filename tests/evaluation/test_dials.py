from functools import cache

import numpy as np
import pandas as pd
import pytest

from fsviz.evaluation.bench import Bench
from fsviz.evaluation.dials import DIALS, METHOD, NEIGHBORS, WINDOW, attack_lengths
from fsviz.evaluation.methods import DEFAULT_METHOD, METHODS, method_of, with_method
from fsviz.records import Record
from fsviz.settings import Settings

STARTS = [Settings(), Settings(window=2), Settings(model="flow", window=10**6, differences=1)]
SHAPES = [(100, 2), (2000, 207), (4032, 12), (100_000, 3)]


@cache
def bench_of(shape):
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=shape))
    return Bench(Record(frame), None, Settings())


@pytest.mark.parametrize("dial", DIALS.values(), ids=list(DIALS))
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("start", STARTS)
def test_every_record_gets_distinct_choices_with_the_usual_one(dial, shape, start):
    base = dial.prepare(start, bench_of(shape))
    offered, first, usual = dial.choices(base, bench_of(shape))
    assert usual in first and set(first) <= set(offered)
    assert len({dial.turn(base, value) for value in offered}) == len(offered)


@pytest.mark.parametrize("shape", SHAPES)
def test_attacks_fit_the_record_and_neighbours_their_window(shape):
    bench = bench_of(shape)
    lengths = attack_lengths(bench)
    assert lengths.usual in lengths.offered and max(lengths.offered) <= bench.longest_stretch
    base = NEIGHBORS.prepare(Settings(), bench)
    assert base.model == "knn"
    assert 2 * max(NEIGHBORS.choices(base, bench).offered) <= base.window


def test_the_window_is_swept_for_a_method_that_has_one():
    assert method_of(WINDOW.prepare(Settings(), bench_of(SHAPES[0]))) == "Gaussian (MB-SM)"
    assert DEFAULT_METHOD not in WINDOW.methods


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("start", STARTS)
def test_any_method_can_be_reached_from_any_settings(method, start):
    assert method_of(with_method(start, method)) == method


def test_the_papers_methods_share_a_window_that_the_default_does_not_take():
    base = METHOD.prepare(Settings(alpha=0.01), bench_of((4032, 12)))
    tuned = {method: METHOD.turn(base, method) for method in METHODS}
    assert tuned.pop(DEFAULT_METHOD) == Settings(alpha=0.01)
    assert {settings.window for settings in tuned.values()} == {500}
