"""The least that a Streamlit page with a slider and a chart can be."""

import plotly.graph_objects as go
import streamlit as st

rate = st.select_slider("Rate", [step / 200 for step in range(201)], 0.13)
st.plotly_chart(go.Figure(go.Scatter(y=[(1 - rate / 10) ** step for step in range(50)], mode="lines")))
