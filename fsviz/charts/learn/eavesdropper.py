"""Which sensors the attacker forges, and which it reads."""

import numpy as np
import plotly.graph_objects as go

from fsviz.charts import theme
from fsviz.charts.learn.slide import curve, dots, slide
from fsviz.evaluation.lessons.eavesdropper import TARGET, Eavesdropping


def reach_chart(attack: Eavesdropping) -> go.Figure:
    places, names = attack.network.positions, np.array(attack.network.names)
    ties = np.concatenate([[*places[list(edge)], [np.nan] * 2] for edge in attack.network.edges])
    traces = [curve(ties[:, 0], ties[:, 1], "", theme.NEUTRAL, width=2).update(showlegend=False)]
    unread = [column for column in range(len(names)) if column not in (TARGET, *attack.read)]
    for role, colour, columns in (
        ("Forged", theme.TRUTH, [TARGET]),
        ("Read", theme.ALARM, attack.read),
        ("Unread", theme.NEUTRAL, unread),
    ):
        nodes = dots(places[columns, 0], places[columns, 1], role, colour, size=46, opacity=1)
        labels = {"text": names[columns], "textfont": {"color": "white", "size": 16}}
        traces.append(nodes.update(labels, mode="markers+text"))
    chart = slide(traces, "", "").update_xaxes(visible=False)
    return chart.update_yaxes(visible=False, scaleanchor="x")
