"""Widgets and session state shared by the pages: the only Streamlit in the package."""
