"""Is anything lying now, and is the feed healthy?"""

import os
from pathlib import Path

import streamlit as st

from fsviz.feeds import LIVE_VARIABLE
from fsviz.ui.live import panels, player

if folder := os.environ.get(LIVE_VARIABLE):  # set by the command line, never by a visitor
    st.title("Live", anchor=False)
    panels.following(Path(folder))
else:
    player.show()
