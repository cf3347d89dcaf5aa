"""Plotly figures in general. Nothing here knows a model."""
