from dataclasses import replace

import pytest

from fsviz import InputError
from fsviz.case import Case, PlantedAttack
from fsviz.records import ReadOptions
from fsviz.ui.workspace import MOST_DERIVED, demo_workspace


def test_what_is_derived_is_remembered_within_a_bound():
    workspace, calls = demo_workspace(), []

    def compute(result, number):
        calls.append(number)

    for number in [0, 0, *range(1, MOST_DERIVED + 1), MOST_DERIVED, 0]:
        workspace.derive(compute, number)
    assert calls == [*range(MOST_DERIVED + 1), 0]


def test_a_look_at_the_demo_loses_nothing_of_an_upload(uploaded, plant):
    visit = uploaded(data=plant)
    visit.workspace.update_settings(alpha=0.01)
    visit.source = "demo"
    assert visit.workspace.settings.alpha == 0.05
    visit.source = "upload"
    assert visit.workspace.settings.alpha == 0.01


def test_marks_outlast_a_new_reading_of_a_file_but_not_a_new_file(uploaded, plant):
    visit = uploaded(data=plant)
    visit.workspace.update_settings(normal=((500, 600),), exclude=("FT-203", "AT-401"))
    file = visit.uploads.accepted["data"]
    visit.use_files({"data": file.reread(ReadOptions(sensors=("FT-203", "FT-204", "FT-205")))})
    assert visit.workspace.settings.normal == ((500, 600),)
    assert visit.workspace.settings.exclude == ("FT-203",)
    visit.use_files(uploaded(data=plant.iloc[:900]).uploads.accepted)
    assert visit.workspace.settings.normal == ()


def test_settings_saved_with_other_data_get_a_warning(uploaded, plant):
    visit, other = uploaded(data=plant), uploaded(data=plant + 1)
    saved = visit.workspace.case.for_inputs(visit.workspace.original, None)
    visit.apply_settings(saved)
    other.apply_settings(saved)
    assert not visit.workspace.warnings
    assert "other data" in other.workspace.warnings[0]


@pytest.mark.parametrize(
    "unfit",
    [
        {"reading": ReadOptions(time_columns=("no such column",))},
        {"planted": (PlantedAttack("offset", ("no such sensor",), 5),)},
    ],
)
def test_settings_that_cannot_be_applied_change_nothing(uploaded, plant, unfit):
    visit = uploaded(data=plant)
    before = visit.workspace, visit.workspace.case, dict(visit.uploads.accepted)
    with pytest.raises(InputError):
        visit.apply_settings(replace(Case(), **unfit))
    assert (visit.workspace, visit.workspace.case, visit.uploads.accepted) == before
