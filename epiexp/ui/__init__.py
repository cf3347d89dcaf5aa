"""The dashboard's parts. Nothing else in the package imports Streamlit."""
