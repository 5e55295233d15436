"""What one visitor is working on. It lives in their session, so nobody else can reach it."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from fsviz.records import Record
from fsviz.settings import Settings
from fsviz.simulation import DEMO_REFERENCE_ROWS, demo_plant


@dataclass
class Workspace:
    record: Record
    reference: Record | None
    settings: Settings


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        settings = Settings(reference_rows=DEMO_REFERENCE_ROWS)
        st.session_state.workspace = Workspace(demo_plant(), None, settings)
    return st.session_state.workspace


def record() -> Record:
    """The readings under suspicion."""
    return workspace().record


def trusted_rows() -> pd.DataFrame:
    """The clean readings, from the reference file or the reference stretch, less those excluded."""
    current = workspace()
    chosen = current.settings
    if current.reference is not None:
        rows = current.reference.frame
    else:
        rows = current.record.frame.iloc[chosen.reference_start :].iloc[: chosen.reference_rows]
    return rows.drop(columns=list(chosen.exclude), errors="ignore")


def settings() -> Settings:
    return workspace().settings


def update_settings(**changes: Any) -> None:
    """Change options for the next scan. Invalid ones raise `InputError` and change nothing."""
    workspace().settings = replace(settings(), **changes)
