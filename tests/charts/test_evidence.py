from dataclasses import replace

import numpy as np
import pandas as pd

from fsviz.charts.evidence import MOST_LINKS, link_chart, loop_chart, share_outside
from fsviz.detection.results import Loop


def test_a_missing_reading_is_neither_inside_the_range_nor_outside():
    observed = np.array([0, 5, np.nan, 5, np.nan, np.nan])
    shares = share_outside(observed, np.full(6, -1.0), np.full(6, 1.0), buckets=3)
    np.testing.assert_equal(shares, [0.5, 1, np.nan])


def test_a_broken_link_is_drawn_however_weak_it_was():
    links = pd.DataFrame({"reference": np.linspace(0.9, 0.1, 30), "query": 0.0, "broken": False})
    links.loc[25, "broken"] = True
    names = link_chart(links).layout.yaxis.ticktext
    assert names == (*map(str, range(MOST_LINKS)), "25")


def test_a_short_loop_is_laid_over_each_of_its_repeats(scan_result):
    result = scan_result({"a": [1.0] * 10}, blamed=[("a", 50, 100)])
    result.data["a"] = np.r_[np.arange(50.0), np.resize(np.arange(30.0, 50), 50)]
    loop = Loop(source="data", start_row=30, stop_row=50, start=None, end=None)
    incident = replace(result.incidents[0], loop=loop)
    copied, reported = loop_chart(result, incident, view=(65, 200)).data
    assert len(reported.y) == 35
    assert copied.y.tolist() == reported.y.tolist()
