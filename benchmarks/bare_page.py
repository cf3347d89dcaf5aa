"""The least that a Streamlit page with a slider and a chart can be."""

import plotly.graph_objects as go
import streamlit as st

rate = st.slider("Rate", 0.0, 1.0, 0.13, 0.005)
st.plotly_chart(go.Figure(go.Scatter(y=[(1 - rate / 10) ** step for step in range(50)], mode="lines")))
