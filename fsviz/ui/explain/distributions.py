"""The conditional distribution beside the marginal one, at a point that the visitor moves."""

import numpy as np
import pandas as pd
import streamlit as st

from fsviz.charts.distributions import Cloud, density_chart, neighbour_chart
from fsviz.charts.text import with_unit
from fsviz.detection.evidence import expected_values
from fsviz.models import MODELS
from fsviz.models.conditionals import nearest_rows
from fsviz.settings import Settings
from fsviz.types import Floats, Sensor
from fsviz.ui.explain.slices import Samples
from fsviz.ui.kept import kept
from fsviz.ui.text import escape
from fsviz.ui.widgets import NO_TOOLBAR, show_chart, showing_errors
from fsviz.ui.workspace import Focus, Workspace
from fsviz.wording import listed, reading, reading_range

_USUALLY_GIVEN = 3
_FEW_NEIGHBOURS = 15
_MOST_NEIGHBOURS = 500
_LEAST_ROWS = 4
_MOST_DIGITS = 15
_POINTS = np.linspace(0, 1, 41)


@st.fragment
def distributions(workspace: Workspace, focus: Focus, neighbours: list[Sensor]) -> None:
    """`neighbours` are the other sensors, the most closely tied first."""
    st.subheader("Alone, and given the others", anchor=False)
    answer = st.container()
    chart_places = st.columns(3)
    point_place, given_place, model_place, count_place = st.columns([3, 4, 2, 2], gap="medium")
    given = given_place.multiselect(
        "Given",
        neighbours,
        neighbours[:_USUALLY_GIVEN],
        help="The sensors whose readings are taken as known. The first is drawn across.",
    )
    if not given:
        answer.info("Choose at least one sensor under **Given**.")
        return
    samples = workspace.derive(Samples.of, focus, tuple(given))
    if len(samples.stretch) < _LEAST_ROWS:
        answer.info("Too few readings to draw. Pick a longer stretch, or give other sensors.")
        return
    if len(samples.usual) < _LEAST_ROWS:
        where = "in the reference" if samples.is_reference else "outside incidents"
        answer.info(f"These sensors have too few readings {where} to show what is usual.")
        return

    names = [focus.sensor, *given]
    stops = np.unique(np.quantile(samples.stretch[:, 1], _POINTS, method="nearest")).tolist()
    point_key = f"point-{hash((focus, given[0], tuple(stops)))}"
    with point_place:
        place = samples.nearest(_point_slider(given[0], stops, point_key))
    point, row = samples.stretch[place], int(samples.rows[place])
    moment = workspace.derive(expected_values, focus.sensor).iloc[row]
    side = "Reference" if samples.is_reference else "Outside incidents"
    model = model_place.selectbox(
        "Model",
        list(MODELS),
        list(MODELS).index(workspace.settings.paper_model),
        lambda name: MODELS[name].label,
        help="Draws the filled curves. The dotted ones come from the nearest rows (KNN).",
        **kept("conditional-model", workspace.settings.paper_model),
    )
    most = min(_MOST_NEIGHBOURS, *map(len, samples.sides))
    usual = max(min(workspace.settings.neighbors, most // 8), min(most // 2, _FEW_NEIGHBOURS))
    count = count_place.slider(
        "Nearest rows (k)", 2, most, usual, help="KNN's k. Few follow the point; many are steadier."
    )

    def move_point() -> None:
        for clicked in st.session_state["neighbour-chart"].selection.points:
            st.session_state[point_key] = min(stops, key=lambda stop: abs(stop - clicked["x"]))

    with answer, showing_errors():
        settings = Settings(model=model, neighbors=count, layers=workspace.settings.layers)
        modelled = samples.densities(point, settings)
        looked_up = samples.densities(point, Settings(model="knn", neighbors=count))
        st.markdown(_sentence(workspace, names, point, row, moment))
        st.caption(
            "That expected value is the one in the chart above. The curves know only the sensors "
            "under **Given**, and set this stretch against "
            + ("the reference." if samples.is_reference else "the rows outside their incidents.")
        )

        own, across = (with_unit(name, workspace.record.units.get(name, "")) for name in names[:2])
        clouds = [
            Cloud(rows[:, 1], rows[:, 0], nearest_rows(rows, 0, point, count))
            for rows in samples.sides
        ]
        with chart_places[0]:
            _heading("Alone", "The marginal: a good forgery leaves it as it was.")
            figure = density_chart(samples.grid, own, samples.marginals, usual=side)
            show_chart(figure, key="marginal", alt="The marginal distributions", config=NO_TOOLBAR)
        with chart_places[1]:
            _heading("Given the others", "The conditional. Filled: model. Dotted: KNN.")
            figure = density_chart(
                samples.grid, own, modelled, looked_up, usual=side, expected=moment["expected"]
            )
            alt = "The conditional distributions"
            show_chart(figure, key="conditional", alt=alt, config=NO_TOOLBAR)
        with chart_places[2]:
            _heading("The rows behind it", "Bold: the nearest rows. Click to move the point.")
            show_chart(
                neighbour_chart(clouds, point[1], across, own, usual=side),
                key="neighbour-chart",
                alt="The sensor against its neighbour",
                config=NO_TOOLBAR,
                on_select=move_point,
                selection_mode="points",
            )


def _point_slider(sensor: Sensor, stops: list[float], key: str) -> float:
    label = f"Conditioning point: {escape(sensor)} reads"
    digits = _digits_to_tell_apart(stops)
    if len(stops) == 1:
        st.markdown(f"{label} {reading(stops[0])} throughout.")
        return stops[0]
    st.session_state.setdefault(key, stops[len(stops) * 7 // 8])
    return st.select_slider(
        label,
        stops,
        format_func=lambda stop: reading(stop, digits=digits),
        key=key,
        help="The other given sensors take the values that they had at that moment.",
    )


def _digits_to_tell_apart(values: list[float]) -> int:
    enough = (
        digits
        for digits in range(5, _MOST_DIGITS)
        if len({reading(value, digits=digits) for value in values}) == len(values)
    )
    return next(enough, _MOST_DIGITS)


def _heading(title: str, caption: str) -> None:
    with st.container(gap=None):
        st.markdown(f"**{title}**")
        st.caption(caption)


def _sentence(
    workspace: Workspace,
    names: list[Sensor],
    point: Floats,
    row: int,
    moment: pd.Series,
) -> str:
    units, name = workspace.record.units, escape(names[0])
    conditions = [
        f"{sensor} reads {reading(value, units.get(sensor, ''))}"
        for sensor, value in zip(names[1:], point[1:], strict=True)
        if np.isfinite(value)
    ]
    unit = units.get(names[0], "")
    observed, expected = (escape(reading(moment[part], unit)) for part in ("observed", "expected"))
    when = f"When {escape(listed(conditions))} ({workspace.axis.label(row)}), {name}"
    if not np.isfinite(moment[["expected", "low", "high"]]).all():
        return f"{when} reports **{observed}**. The scan has no expected value for that moment."
    band = ""
    if moment["low"] < moment["high"]:
        band = f" (usual range {escape(reading_range(moment['low'], moment['high'], unit))})"
    return f"{when} should read **{expected}**{band}, and reports **{observed}**."
