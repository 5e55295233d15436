"""The pages without a browser, for what need not be seen or clicked."""

from pathlib import Path
from unittest.mock import Mock

import pytest
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from fsviz.records import File
from fsviz.simulation import demo_plant
from fsviz.ui.state import Visit
from fsviz.ui.uploads import Upload

APP = Path(__file__).resolve().parents[2] / "app.py"


@pytest.fixture(autouse=True)
def no_components(monkeypatch):
    """fsviz has none, and each `AppTest` would search every installed package for them."""
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", Mock())


@pytest.fixture
def plant():
    """A week of the demo plant, with nothing wrong."""
    return demo_plant(attacked=False).frame.iloc[:1008].copy()


@pytest.fixture
def uploaded():
    """Makes a visit in which tables were uploaded, by role."""

    def upload(**tables):
        visit = Visit()
        files = {
            role: Upload((File(f"{role}.csv", one.to_csv().encode()),))
            for role, one in tables.items()
        }
        visit.use_files({role: file.read() for role, file in files.items()})
        return visit

    return upload


@pytest.fixture
def view():
    """Runs a page, without its frame, for a visit, and requires that it raise nothing."""

    def run(page, visit):
        app = AppTest.from_file(APP, default_timeout=120)
        app.session_state["visit"] = visit
        app.switch_page(f"pages/{page}.py").run()
        assert not app.exception
        return app

    return run


@pytest.fixture
def words():
    """Gives all the running text of a page."""

    def of(app):
        kinds = (app.markdown, app.caption, app.info, app.warning, app.error, app.success)
        return "\n".join(element.value for kind in kinds for element in kind)

    return of
