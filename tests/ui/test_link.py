from dataclasses import replace

import pytest

from fsviz import InputError
from fsviz.case import PlantedAttack
from fsviz.settings import Settings
from fsviz.simulation import Simulation
from fsviz.ui.link import follow, to_query
from fsviz.ui.sight import Focus, Sight
from fsviz.ui.state import Visit
from fsviz.ui.workspace import simulated_workspace


def followed(query):
    follow(visit := Visit(), query)
    return visit


def sight_on(sensor):
    return Sight(
        zoom=(100, 250),
        drawing="overlay",
        sensors=(sensor,),
        incident="12345678",
        statuses=("new", "false alarm"),
        blamed=(sensor,),
        focus=Focus(sensor, 210, 260),
        view="conditionals",
        moment=215,
    )


def test_a_fresh_start_has_a_bare_address():
    assert to_query(Visit()) == {}


def test_a_link_brings_back_the_record_the_settings_and_the_view():
    workspace = simulated_workspace(Simulation(graph="cycle", sensors=6, rows=300, attacked=(2, 3)))
    workspace.update_settings(model="knn", alpha=0.01, exclude=("S1",), normal=((150, 160),))
    workspace.revise(replace(workspace.case, planted=(PlantedAttack("offset", ("S5",), 200, 220),)))
    workspace.compare_with(Settings(model="marginal", window=40))
    (visit := Visit()).open(workspace, sight_on("S2"))
    opened = followed(to_query(visit))
    assert opened.workspace.record.frame.equals(workspace.record.frame)
    assert (opened.workspace.case, opened.workspace.rival) == (workspace.case, workspace.rival)
    assert opened.sight == visit.sight


def test_the_address_of_an_upload_brings_it_back_and_gives_no_name_away(uploaded, plant):
    visit = uploaded(data=plant)
    visit.workspace.update_settings(exclude=("FT-204",))
    visit.open(visit.workspace, sight_on("FT-203"))
    query = to_query(visit)
    assert "FT" not in str(query) and len(query["case"]) == 32
    second_tab = followed(query)
    assert second_tab.workspace is visit.workspace
    assert second_tab.sight == visit.sight and second_tab.sight is not visit.sight


def test_a_damaged_view_still_opens_the_case(uploaded, plant):
    workspace = uploaded(data=plant).workspace
    opened = followed({"case": workspace.key, "zoom": "[9,1]"})
    assert opened.workspace is workspace and "zoom must be" in opened.setback


@pytest.mark.parametrize("key", ["0" * 32, "../../x", "\0"])
def test_the_demo_never_stands_in_for_a_case_that_is_gone(key):
    visit = followed({"case": key})
    assert not visit.has_case and to_query(visit) == {"case": key}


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
        {"drawing": "[]"},
        {"statuses": '["old"]'},
        {"sensors": "FT-204"},
        {"blamed": "[[]]"},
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
        followed(query)
