"""All that fsviz needs of Streamlit and has no public way to get. Read it before any upgrade."""

from collections.abc import Mapping
from operator import attrgetter
from typing import Any

import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit import config, runtime
from streamlit.delta_generator import DeltaGenerator as Place
from streamlit.runtime.pages_manager import PagesManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.state.session_state import SessionState

__all__ = ["Place"]

# Streamlit adds to the browser's history for the page, and again for each write to the address.
# Back would then lead through half-written addresses, so all but a gesture's first replace it.
ONE_STEP_BACK = """<script>
if (!Object.hasOwn(history, "pushState")) {
  let isFirst = false;
  for (const gesture of ["pointerup", "click", "keydown", "change", "drop"])
    addEventListener(gesture, () => { isFirst = true; }, true);
  history.pushState = (...entry) => {
    History.prototype[isFirst ? "pushState" : "replaceState"].apply(history, entry);
    isFirst = false;
  };
}
</script>"""

_RELIED_ON = (
    "_session_mgr._storage_lock",
    "_session_mgr._session_storage._cache.expire",
    "uploaded_file_mgr.remove_file",
)


def adjust(options: Mapping[str, Any]) -> None:
    """Fix some options, and change the habits that have none. Raises if any of it fails."""
    _fix(options)
    # Whenever any config.toml changes, Streamlit reads files, variables and flags anew.
    config.on_config_parsed(lambda: _fix(options), force_connect=True)
    # An upload past this size would move to a temporary file; 0 means never.
    _replace(MultiPartParser, "spool_max_size", 0)
    # Seeing a folder named pages/, a fresh server would answer a deep link without app.py.
    _replace(PagesManager, "uses_pages_directory", False)


def check_runtime() -> None:
    """Raises unless the running server has all that the functions below reach for."""
    attrgetter(*_RELIED_ON)(runtime.get_instance())


def end_expired_sessions() -> bool:
    """Streamlit frees a closed tab's session only when another tab closes. True if any ended."""
    sessions: Any = runtime.get_instance()._session_mgr
    with sessions._storage_lock:
        expired = sessions._session_storage._cache.expire()
    for _, stored in expired:
        session = stored.session
        session.shutdown()
        # The server's loop goes on holding the last session that it served.
        session._session_state = SessionState()
        session._fragment_storage.clear()
    return bool(expired)


def release_upload(file_id: str) -> None:
    """Streamlit would keep every file of a session, however many, until the session ends."""
    context: Any = get_script_run_ctx()
    context.uploaded_file_mgr.remove_file(context.session_id, file_id)


def _fix(options: Mapping[str, Any]) -> None:
    for name, value in options.items():
        config.set_option(name, value)
        if st.get_option(name) != value:
            raise RuntimeError(f"{name} cannot be set")


def _replace(owner: object, name: str, value: object) -> None:
    getattr(owner, name)  # or a renamed attribute would be set to no effect
    setattr(owner, name, value)
