from dataclasses import asdict, replace

import pytest

import fsviz
from fsviz.case import Case, Investigation
from fsviz.settings import Settings
from fsviz.simulation import DEMO_REFERENCE_ROWS, demo_plant


@pytest.fixture(scope="session")
def investigate():
    """Scans a record whose first rows are clean, and puts a note on the first incident."""

    def investigation(record, note="", **options):
        settings = Settings(**{"reference_rows": DEMO_REFERENCE_ROWS} | options)
        result = fsviz.scan(record, **asdict(settings))
        case = Case(settings=settings).for_inputs(record, None)
        if note:
            case = case.with_note(result.incidents[0], note)
        return Investigation(case=case, record=record, reference=None, result=result)

    return investigation


@pytest.fixture(scope="session")
def demo(investigate):
    return investigate(demo_plant(), "Ticket 7\nThe valve was not touched.")


@pytest.fixture(scope="session")
def worded(investigate):
    """The demo, with one text as the liar's name and unit, as the file's name and as a note."""

    def investigation(text):
        plant = demo_plant()
        frame = plant.frame.rename(columns={"FT-204": text, "AT-401": f"{text} 2"})
        return investigate(replace(plant, frame=frame, units={text: text}, name=text), text)

    return investigation


@pytest.fixture(scope="session")
def by_the_paper(investigate):
    return investigate(demo_plant(), model="gaussian", bootstrap="simple")
