"""Records and results as Plotly figures. Nothing here imports Streamlit."""
