"""The trivial page to measure against: a slider with a number."""

import streamlit as st

st.set_page_config(layout="wide")
st.title("Floor")
st.metric("Position", st.sidebar.slider("Position", 0, 100, key="slider-floor"))
