"""Describe, make and pack the pictures that a stage shows. Nothing here needs Streamlit or a server."""
