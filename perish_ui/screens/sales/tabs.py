"""The tabs of My sales, which lead to one another."""

import streamlit as st

KEY = "tabs-sales"
OVERVIEW, PAYOFFS, ONE_PRODUCT = "My shop", "Did it pay?", "One product"
ORDERS, BACKTEST = "Order sheet", "Would it have worked?"


def open_tab(title: str) -> None:
    """For a callback, or another page."""
    st.session_state[KEY] = title
