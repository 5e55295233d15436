import html
import re

from hypothesis import given
from hypothesis import strategies as st

from fsviz.charts.text import literal, visible, wrapped


@given(st.text() | st.text("<>&%$#{}x;b/"))
def test_literal_text_holds_no_markup_and_decodes_to_itself(text):
    assert html.unescape(literal(text)) == visible(text)
    assert not set("<>&%$#") & set(re.sub(r"&#\d+;", "", literal(text)))


def test_control_and_direction_characters_are_spelled_out():
    assert visible("a\x1b[31m\u202eb°") == r"a\x1b[31m\u202eb°"


def test_a_long_name_keeps_both_ends():
    assert literal("Plant/Area 7/Pump 12/Flow", 11) == "Plant…/Flow"


def test_a_logger_s_long_name_is_wrapped_and_loses_nothing():
    name = "Temp, °C (LGR S/N: 10914497, SEN S/N: 10914497)"
    assert wrapped(name).split("<br>") == ["Temp, °C (LGR S/N:", "10914497, SEN S/N:", "10914497)"]
