import pytest

from fsviz.wording import counted, duration, listed, reading, reading_range


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (0.02, "20 milliseconds"),
        (1, "1 second"),
        (90, "90 seconds"),
        (150, "2.5 minutes"),
        (3_600, "1 hour"),
        (108_000, "30 hours"),
        (86_400 * 1_500, "1,500 days"),
    ],
)
def test_a_duration_is_in_the_unit_that_a_person_would_choose(seconds, words):
    assert duration(seconds) == words


def test_counts_and_lists():
    assert [counted(1, "row"), counted(1_000_000, "row")] == ["1 row", "1,000,000 rows"]
    assert [listed("a"), listed("abc")] == ["a", "a, b and c"]
    assert listed("abcde", most=3) == "a, b and 3 others"


def test_readings_are_rounded_without_an_exponent():
    assert reading(711_364.2, "Pa") == "711,360 Pa"
    assert reading_range(-0.001, 1.26, "bar") == "0.0 to 1.3 bar"
    assert reading_range(1e9, 1e9 + 0.5, "") == "1,000,000,000.00 to 1,000,000,000.50"
