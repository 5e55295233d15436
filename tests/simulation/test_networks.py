import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from fsviz.errors import InputError
from fsviz.simulation import GRAPHS, MARGINALS, Simulation, network, simulate


@settings(max_examples=40)
@given(st.sampled_from(list(GRAPHS)), st.integers(2, 40), st.floats(0, 1), st.integers(0, 99))
def test_the_middle_sensor_has_the_information_asked_for(graph, sensors, information, seed):
    options = Simulation(graph=graph, sensors=sensors, mutual_information=information, seed=seed)
    correlation = network(options).correlation
    others = np.delete(np.delete(correlation, options.middle, 0), options.middle, 1)
    found = (np.linalg.slogdet(others)[1] - np.linalg.slogdet(correlation)[1]) / 2
    assert found == pytest.approx(information, abs=1e-6)


@pytest.mark.parametrize("graph", GRAPHS)
def test_the_edges_drawn_are_the_ties_in_the_data(graph):
    found = network(Simulation(graph=graph, sensors=11))
    ties = np.argwhere(np.triu(np.abs(np.linalg.inv(found.correlation)) > 1e-9, 1))
    assert sorted(map(sorted, found.edges)) == ties.tolist()
    assert len(np.unique(found.positions.round(6), axis=0)) == 11


@pytest.mark.parametrize(("graph", "edges"), [("complete", 300), ("cycle", 25), ("grid", 40)])
def test_the_papers_graphs(graph, edges):
    assert len(network(Simulation(graph=graph)).edges) == edges


@pytest.mark.parametrize("marginals", MARGINALS)
def test_readings_have_their_marginals_and_the_networks_correlation(marginals):
    laws = {
        "beta": stats.beta(0.5, 0.5),
        "normal": stats.norm(),
        "uniform": stats.uniform(),
        "exponential": stats.expon(),
        "lognormal": stats.lognorm(1),
    }
    options = {"sensors": 4, "rows": 20_000, "marginals": marginals, "attack": "none"}
    shares = laws[marginals].cdf(simulate(**options).frame)
    assert stats.kstest(shares[:, 0], "uniform").pvalue > 0.01
    found = np.corrcoef(stats.norm.ppf(shares).T)
    np.testing.assert_allclose(found, network(Simulation(**options)).correlation, atol=0.03)


def test_autocorrelation_leaves_the_spread_alone():
    frame = simulate(sensors=2, rows=50_000, marginals="normal", autocorrelation=0.8).frame
    assert frame["S1"].autocorr() == pytest.approx(0.8, abs=0.02)
    assert frame["S1"].std() == pytest.approx(1, abs=0.03)


def test_the_truth_says_exactly_what_was_changed():
    attacked = simulate(rows=300, attacked=[3, 20], onset=200, seed=4)
    changed = attacked.frame != simulate(rows=300, attack="none", seed=4).frame
    (truth,) = attacked.truth
    assert (truth.sensors, truth.start_row, truth.stop_row) == (("S03", "S20"), 200, 300)
    assert list(changed.columns[changed.any()]) == ["S03", "S20"]
    assert not changed.iloc[:200].any(axis=None)


def test_a_seed_repeats_and_another_differs():
    first, again, other = (simulate(graph="random", rows=50, seed=s).frame for s in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"graph": "star"}, "Use complete, cycle"),
        ({"sensors": 1}, "from 2 to 500"),
        ({"rows": 100.5}, "whole number"),
        ({"mutual_information": float("nan")}, "from 0 to 1.5"),
        ({"attacked": (26,)}, "only 25"),
        ({"attacked": "S13"}, "whole number"),
        ({"attacked": [[1]]}, "whole number"),
        ({"onset": 5000}, "past the record"),
        ({"rows": 5_000_000}, "fewer rows"),
        ({"colour": 1}, "no option 'colour'"),
    ],
)
def test_bad_options_are_explained(options, message):
    with pytest.raises(InputError, match=message):
        simulate(**options)
