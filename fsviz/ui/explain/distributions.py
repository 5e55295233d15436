"""KNN against a model: a sensor's conditional distribution, at a moment that the visitor moves."""

import numpy as np
import pandas as pd
import streamlit as st

from fsviz.case.plant import expected_within
from fsviz.charts.distributions import Cloud, conditional_chart, marginal_chart, neighbour_chart
from fsviz.charts.text import with_unit
from fsviz.models import MODELS
from fsviz.models.base import spread_rows
from fsviz.models.conditionals import nearest_rows, shared_area
from fsviz.settings import Settings
from fsviz.types import Floats, Sensor
from fsviz.ui import state
from fsviz.ui.explain.slices import Samples
from fsviz.ui.kept import kept
from fsviz.ui.sight import Focus
from fsviz.ui.text import escape
from fsviz.ui.widgets import NO_TOOLBAR, bound, show_chart
from fsviz.ui.workspace import Workspace
from fsviz.wording import listed, reading, reading_range

_USUALLY_GIVEN = 3
_FEW_NEIGHBOURS = 15
_MOST_NEIGHBOURS = 500
_LEAST_ROWS = 4
_MOST_MOMENTS = 300
_RIVALS_OF_KNN = [name for name in MODELS if name != "knn"]


def distributions(workspace: Workspace, focus: Focus, neighbours: list[Sensor]) -> None:
    """`neighbours` are the other sensors, the most closely tied first."""
    answer = st.container(gap="xxsmall", key="conditional-answer")
    places = st.columns([4, 3, 3, 5], gap="medium")
    given = places[3].multiselect(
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

    with places[0]:
        place = _moment(workspace, samples)
    with places[1]:
        count = _neighbour_count(workspace.settings, samples)
    with places[2]:
        model = _model(workspace.settings)
    names = [focus.sensor, *given]
    point, row = samples.stretch[place], int(samples.rows[place])
    modelled = samples.densities(point, Settings(model=model, layers=workspace.settings.layers))
    looked_up = samples.densities(point, Settings(model="knn", neighbors=count))
    moment = expected_within(workspace.investigation.result, focus.sensor, row, row + 1).iloc[row]
    side = "Reference" if samples.is_reference else "Outside incidents"
    answer.markdown(_sentence(workspace, names, point, row, moment))
    overlap = shared_area(modelled[0], looked_up[0], samples.grid)
    answer.caption(
        f"This stretch is {workspace.axis.describe(*focus[1:])}. The blue curves of KNN and the "
        f"model overlap by {overlap:.0%}. Both know only the sensors under **Given**; the expected "
        "value is the scan's own."
    )

    def move_to_the_click() -> None:
        for clicked in st.session_state["neighbour-chart"].selection.points:
            state.sight().moment = int(samples.rows[samples.nearest(clicked["x"])])

    own, across = (with_unit(name, workspace.record.units.get(name, "")) for name in names[:2])
    clouds = [
        Cloud(rows[:, 1], rows[:, 0], nearest_rows(rows, 0, point, count)) for rows in samples.sides
    ]
    left, middle, right = st.columns([5, 4, 3])
    with left:
        _heading("Given the others", "The conditional distribution, which a forgery moves.")
        curves = {MODELS[model].label: modelled, "KNN": looked_up}
        figure = conditional_chart(
            samples.grid, own, curves, usual=side, expected=moment["expected"], reported=point[0]
        )
        show_chart(figure, key="conditional", alt="KNN against the model", config=NO_TOOLBAR)
    with middle:
        _heading("The rows behind it", "Bold: the k nearest. Click to move the moment.")
        show_chart(
            neighbour_chart(clouds, point[1], across, own, usual=side),
            key="neighbour-chart",
            alt="The sensor against its neighbour",
            config=NO_TOOLBAR,
            on_select=move_to_the_click,
            selection_mode="points",
        )
    with right:
        _heading("Alone", "The marginal, which a good forgery keeps.")
        figure = marginal_chart(samples.grid, own, samples.marginals, usual=side)
        show_chart(figure, key="marginal", alt="The marginal distributions", config=NO_TOOLBAR)


def _moment(workspace: Workspace, samples: Samples) -> int:
    """As a place in the stretch: real, because sensors that move together can't be set apart."""
    rows = samples.rows
    place = samples.place_of(state.sight().moment)
    stops = [*spread_rows(rows, _MOST_MOMENTS).tolist(), int(rows[place])]
    by_label = {workspace.axis.label(row): row for row in stops}  # rows may share a time
    bound(
        st.select_slider,
        "Moment",
        key="moment-slider",
        current=workspace.axis.label(int(rows[place])),
        on_change=lambda label: state.sight().change(moment=by_label.get(label)),
        options=sorted(by_label, key=by_label.__getitem__) * (1 + (len(by_label) == 1)),
        help="The given sensors take the values that they had at this moment.",
    )
    return place


def _neighbour_count(settings: Settings, samples: Samples) -> int:
    most = min(_MOST_NEIGHBOURS, *map(len, samples.sides))
    usual = max(min(settings.neighbors, most // 8), min(most // 2, _FEW_NEIGHBOURS))
    meaning = "How many similar rows KNN looks up. Few follow the moment; many are steadier."
    return st.slider("Neighbours k", 2, most, usual, help=meaning, **kept("neighbours-k", most))


def _model(settings: Settings) -> str:
    scanned = settings.paper_model
    return st.selectbox(
        "Model",
        _RIVALS_OF_KNN,
        _RIVALS_OF_KNN.index(scanned) if scanned in _RIVALS_OF_KNN else 0,
        lambda name: MODELS[name].label,
        help="It draws the filled curves, and KNN the dotted ones.",
        **kept("conditional-model", scanned),
    )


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
