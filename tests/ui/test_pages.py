import re
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import fsviz
from fsviz.case.overview import confidence
from fsviz.detection.evidence import expected_values
from fsviz.models import MODELS
from fsviz.settings import OPTIONS
from fsviz.ui.incidents import VIEWS
from fsviz.ui.scan.method import IN_VIEW
from fsviz.ui.scan.more_options import offered_options
from fsviz.ui.sight import Focus
from fsviz.ui.state import Visit
from fsviz.ui.text import escape
from fsviz.wording import reading


def labelled(widgets, label):
    (widget,) = (widget for widget in widgets if widget.label == label)
    return widget


def conditionals():
    visit = Visit()
    visit.sight.view = "conditionals"
    return visit


def test_every_option_of_a_scan_has_a_control():
    on_the_data_page = {"reference_rows", "reference_start", "exclude", "normal"}
    offered = {name for model in ["auto", *MODELS] for name in offered_options(model)}
    assert offered | on_the_data_page | set(IN_VIEW) == set(OPTIONS)


def test_the_page_and_python_agree_on_a_file_without_options(uploaded, view, plant):
    visit = uploaded(data=plant)
    view("scan", visit)
    assert visit.workspace.result.scores.equals(fsviz.scan(visit.workspace.record).scores)


def test_a_change_of_view_scans_nothing(view):
    visit = Visit()
    app = view("scan", visit)
    result = visit.workspace.result
    visit.sight.zoom_to((2_500, 3_000))
    labelled(app.toggle, "Raw scores").set_value(True).run()
    view("explain", visit)
    assert visit.workspace.result is result


def test_a_failed_scan_leaves_the_earlier_settings_and_result(view):
    visit = Visit()
    view("scan", visit)
    settings, result = visit.workspace.settings, visit.workspace.result
    visit.workspace.update_settings(model="gaussian", window=9_999)
    view("scan", visit)
    assert "longer than" in visit.setback
    assert visit.workspace.settings == settings
    assert visit.workspace.result is result


def test_a_slow_scan_states_its_time_and_waits(view):
    visit = Visit()
    visit.workspace.update_settings(model="knn", step=1, alpha=0.0001)
    app = view("scan", visit)
    assert "will take about" in app.info[0].value
    assert visit.workspace.result is None


@pytest.mark.parametrize("columns", [["FT-204"], ["still", "also still"]])
def test_nothing_to_test_is_no_all_clear(uploaded, view, plant, columns):
    app = view("scan", uploaded(data=plant.reindex(columns=columns, fill_value=1.5)))
    assert "Nothing to test" in app.error[0].value
    assert not app.success


def test_a_dropout_is_neither_an_incident_nor_an_all_clear(uploaded, view, plant):
    flows = plant[["FT-203", "FT-204", "FT-205"]].copy()
    flows.iloc[700:800, 1] = np.nan
    app = view("scan", uploaded(data=flows))
    assert not app.error and not app.success
    assert any("At times silent" in caption.value for caption in app.caption)


def test_explain_draws_the_conditional_of_each_model(view):
    app = view("explain", conditionals())
    drawn, models = set(), MODELS.keys() - {"knn"}  # which is drawn beside each
    for model in models:
        labelled(app.selectbox, "Model").set_value(model).run()
        assert not app.exception and not app.error
        drawn.add(app.get("plotly_chart")[0].proto.spec)
    assert len(drawn) == len(models)


def test_an_honest_neighbour_is_not_judged_given_the_liar(view):
    visit = Visit()
    (replay,) = visit.workspace.record.truth
    visit.sight.focus = Focus("FT-203", replay.start_row, replay.stop_row)
    app = view("explain", visit)
    assert "No incident names" in app.info[0].value
    app.segmented_control(key="view-picker").set_value("conditionals").run()
    assert "FT-204" not in labelled(app.multiselect, "Given").value


def test_awkward_sensors_and_stretches_can_be_explained(uploaded, view, plant):
    plant = plant[["FT-203", "FT-204", "FT-205"]].assign(
        still=5.0,
        twin=plant["FT-203"],
        huge=1e9 + plant["PT-201"],
        tiny=1e-9 * plant["IT-102"],
        switch=(plant["TT-304"] > 9).astype(int),
    )
    plant.iloc[700:800, 1] = np.nan
    plant.iloc[900, 2] = np.inf
    visit = uploaded(data=plant)
    view("data", visit)
    stretches = [Focus(sensor, 850, 950) for sensor in plant]
    stretches += [Focus("FT-204", 710, 790), Focus("FT-204", 1_007, 1_008)]
    for focus, shown in product(stretches, VIEWS):
        visit.sight.focus, visit.sight.view = focus, shown
        app = view("explain", visit)
        assert not app.error
        assert not any("nan" in text.value.lower().split() for text in app.markdown)


def test_a_planted_attack_is_found_and_is_declared(uploaded, view, plant):
    visit = uploaded(data=plant)
    app = view("data", visit)
    labelled(app.multiselect, "On sensors").set_value(["PT-201"])
    labelled(app.button, "Plant the attack").click().run()
    app = view("scan", visit)
    assert ["PT-201"] in [incident.sensors for incident in visit.workspace.result.incidents]
    assert "planted on purpose" in app.warning[0].value
    assert any("[Caught] Replay on PT" in text.value for text in app.markdown)
    assert not visit.workspace.original.truth


@pytest.mark.parametrize("page", ["data", "scan"])
def test_a_short_record_gets_one_warning_and_a_short_reference_none(uploaded, view, plant, page):
    (warning,) = view(page, uploaded(data=plant.iloc[:600])).warning
    assert "only 600 rows" in warning.value
    assert not view(page, uploaded(data=plant.iloc[100:], reference=plant.iloc[:100])).warning


def test_a_stretch_marked_normal_is_called_trusted_and_not_cleared(view):
    visit = Visit()
    visit.sight.focus = Focus("FT-204", 2_100, 2_200)
    app = view("explain", visit)
    labelled(app.button, "This stretch is normal").click().run()
    assert "did not test them" in app.info[0].value
    assert labelled(app.button, "This stretch is normal").disabled


def test_a_reference_that_holds_a_known_attack_gets_a_warning(view):
    visit = Visit()
    visit.workspace.update_settings(reference_rows=3_000)
    assert "known attack" in view("data", visit).warning[0].value


def test_confidence_and_evidence_show_only_where_the_method_gives_them(view, words):
    visit = Visit()
    scan, explain = (words(view(page, visit)) for page in ("scan", "explain"))
    (incident,) = visit.workspace.result.incidents
    assert all(f"confidence **{confidence(incident)}**" in page for page in (scan, explain))
    assert incident.evidence
    assert all(escape(reason) in explain for reason in incident.evidence)

    visit.workspace.update_settings(model="gaussian", bootstrap="simple")
    for page in ("scan", "explain"):
        shown = words(view(page, visit))
        assert "Incident" in shown
        assert "confidence" not in shown


def test_the_incident_table_has_a_confidence_and_no_nan(view):
    visit = Visit()
    app = view("scan", visit)
    result = visit.workspace.result
    for sure, has_column in [(0.8, True), (np.nan, False)]:
        incident = replace(result.incidents[0], effect=np.nan, confidence=sure)
        visit.workspace.result = replace(result, incidents=[incident])
        table = app.run().dataframe[0].value
        assert ("Confidence" in table) == has_column
        assert table["Off by"].tolist() == [""]


def test_the_conditioning_point_has_the_expected_value_of_its_moment(view):
    visit = conditionals()
    visit.sight.moment = 2_700
    app = view("explain", visit)
    (sentence,) = (text.value for text in app.markdown if text.value.startswith("When "))
    moment = re.search(r"\((\d+ \w+ 2025 [\d:]+)\)", sentence)[1]
    assert moment == visit.workspace.axis.label(2_700)
    expected = expected_values(visit.workspace.result, "FT-204")["expected"][moment]
    assert f"should read **{escape(reading(expected, 'm³/h'))}**" in sentence


def test_a_lie_in_the_reference_is_said_once_beside_the_verdict(view, words):
    visit = Visit()
    visit.workspace.update_settings(reference_rows=3_200)
    app = view("scan", visit)
    assert "The reference itself seems to hold" in app.warning[0].value
    assert words(app).count("The reference itself") == 1
    assert not app.success
