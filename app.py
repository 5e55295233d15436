"""The dashboard: `streamlit run app.py`."""

import streamlit as st

from fsviz import server
from fsviz.ui import frame

if __name__ == "__main__":  # Streamlit runs this file afresh for each view
    frame.show(
        [
            st.Page("pages/data.py", title="Data", icon=":material/table:", default=True),
            st.Page("pages/scan.py", title="Scan", icon=":material/radar:"),
            st.Page("pages/explain.py", title="Explain", icon=":material/troubleshoot:"),
            st.Page("pages/tune.py", title="Tune", icon=":material/tune:"),
            st.Page("pages/learn.py", title="Learn", icon=":material/school:"),
            st.Page("pages/live.py", title="Live", icon=":material/sensors:"),
        ]
    )
else:  # the server imports it once, on start
    app = st.App(__file__, **server.safeguards(__file__))
