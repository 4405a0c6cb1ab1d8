"""Where the money goes, and how the model works."""

import streamlit as st

from perish_core.declared import applies
from perish_core.quantity import Quantity
from perish_core.story import Amount, DataTable
from perish_ui.charts.bars import waterfall_figure
from perish_ui.exports.document import Picture
from perish_ui.screens.model.solved import Solved
from perish_ui.tables import money_table
from perish_ui.text import heading, plain
from perish_ui.widgets.exhibits import csv_button, show_exhibit


def money_picture(solved: Solved) -> Picture:
    figure = waterfall_figure(solved.model, solved.best, solved.units)
    return Picture("From revenue to profit", "What the best plan takes in, less each of its costs.", figure)


def show_money(solved: Solved) -> None:
    show_exhibit("money", money_picture(solved), solved.units)
    csv_button("money", money_table(solved.model, solved.best), solved.units)


def show_explanation(solved: Solved) -> None:
    model, units = solved.model, solved.units
    st.markdown(solved.story.explanation)
    st.caption(plain(f"Source: {solved.story.source}"))
    values = model.values | dict(solved.best.decision)
    rows = [
        (quantity.symbol, heading(quantity, units), name, Amount(values.get(name), quantity))
        for name, quantity in {**model.parameters, **model.decisions}.items()
        if quantity.symbol and applies(quantity, values) and (quantity.is_scalar or name in model.parameters)
    ]
    columns = [Quantity(title) for title in ("Symbol", "On this page", "In links and Python", "Value")]
    show_exhibit("symbols", DataTable("Symbols", "", columns, rows, exact=True), units)
