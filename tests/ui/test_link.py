from dataclasses import replace

import pytest

from fsviz import InputError
from fsviz.case import PlantedAttack
from fsviz.settings import Settings
from fsviz.simulation import Simulation
from fsviz.ui.link import from_query, to_query
from fsviz.ui.workspace import Focus, demo_workspace, simulated_workspace


def test_a_fresh_start_has_a_bare_address():
    assert to_query(demo_workspace()) == {}


def test_a_link_brings_back_the_record_the_settings_and_the_view():
    workspace = simulated_workspace(Simulation(graph="cycle", sensors=6, rows=300, attacked=(2, 3)))
    workspace.update_settings(model="knn", alpha=0.01, exclude=("S1",), normal=((150, 160),))
    workspace.revise(replace(workspace.case, planted=(PlantedAttack("offset", ("S5",), 200, 220),)))
    workspace.zoom.to((100, 250))
    workspace.focus = Focus("S2", 210, 260)
    workspace.view, workspace.moment = "conditionals", 215
    workspace.compare_with(Settings(model="marginal", window=40))
    opened = from_query(to_query(workspace))
    assert opened.record.frame.equals(workspace.record.frame)
    assert (opened.case, opened.focus) == (workspace.case, workspace.focus)
    assert opened.zoom.span == (100, 250)
    assert (opened.view, opened.moment, opened.rival) == ("conditionals", 215, workspace.rival)


def test_the_address_of_an_upload_gives_nothing_away(uploaded, plant):
    workspace = uploaded(data=plant).workspace
    workspace.update_settings(exclude=("FT-204",))
    workspace.focus = Focus("FT-203", 500, 600)
    assert to_query(workspace) == {"source": "upload"}


@pytest.mark.parametrize(
    "query",
    [
        {"model": "oracle"},
        {"model": "[1]"},
        {"alpha": "NaN"},
        {"zoom": "[5,99999]"},
        {"versus": "knn"},
        {"versus": '{"modle":"knn"}'},
        {"versus": '{"model":"knn","divergence":"fisher"}'},
        {"view": "table"},
        {"moment": "99999"},
        {"moment": "[3]"},
        {"explain": "FT-204"},
        {"explain": "nobody", "rows": "[1,2]"},
        {"planted": '[{"kind":"offset"}]'},
        {"normal": "[" * 5_000},
        {"source": "simulation", "simulation.rows": "1e99"},
        {"source": "simulation", "simulation.attacked": "[[1]]"},
        {"source": "simulation", "simulation.graph": "{}"},
    ],
    ids=lambda query: str(query)[:60],
)
def test_a_damaged_link_is_refused(query):
    with pytest.raises(InputError):
        from_query(query)
