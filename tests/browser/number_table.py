"""A page with a table of one name and one number."""

import pandas as pd
import streamlit as st

from perish_core.quantity import Quantity
from perish_ui.shell import run_page
from perish_ui.widgets.cells import cell_value, number_column


def table():
    st.title("Table")
    frame = pd.DataFrame({"name": ["Rye"], "price": ["2"]})
    edited = st.data_editor(frame, column_config={"price": number_column("Price")}, hide_index=True)
    st.code(repr(cell_value(Quantity("Price"), edited["price"][0])))


run_page(st.navigation([st.Page(table)]))
