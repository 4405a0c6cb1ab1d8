"""Order sheet: what to order on a day or in a week, by supplier."""

import datetime as dt
from functools import partial

import streamlit as st

from perish_core.planning.ordering.basis import OrderBasis
from perish_core.planning.ordering.daily_forecast import ORDER_DAYS, day_after
from perish_core.planning.ordering.sheet import first_order_day, order_bases, order_sheet
from perish_core.sales import SalesHistory
from perish_core.simulation.week import WEEK
from perish_core.story import WRITE_IN, DataTable
from perish_ui.exports.document import file_name
from perish_ui.exports.order_rows import order_document, order_table
from perish_ui.exports.order_sheet import SheetReport
from perish_ui.exports.order_words import day_in_words
from perish_ui.exports.reasons import grouped_reasons
from perish_ui.exports.sheets import XLSX, table_csv, workbook
from perish_ui.runtime import address, session
from perish_ui.screens.sales.counts_form import show_counts
from perish_ui.screens.sales.shop_form import show_shop_form
from perish_ui.screens.sales.upload import Upload
from perish_ui.text import plain
from perish_ui.widgets.answer import show_sentence
from perish_ui.widgets.exhibits import quiet_download, show_grid
from perish_ui.widgets.printing import print_button

_SPANS = {1: "One day", WEEK: "A week"}
_ROWS_UNDER_A_HEADING = 25
_MESSAGE_LINES, _MESSAGE_HEIGHT = 12, 300
_TEXT_COLUMNS = ("Product", "Sticker", "By the count", "First order is for", "Units for standing orders")


def show_orders(upload: Upload, history: SalesHistory) -> None:
    if (whole := show_shop_form(upload, history, "perish order")) is None:
        return
    demand = upload.demand(history)
    work = partial(upload.bases.done, button="Make the order sheet", doing="Working out each product's orders…")
    bases: list[OrderBasis] | None = work(lambda bench: order_bases(whole, demand, bench, history.products))
    if bases is None:
        return
    first, days = _choose_days(bases, day_after(history))
    counts = show_counts(upload.typed, bases, first)
    sheet = work(
        lambda bench: order_sheet(history, whole.shop, days, first=first, counts=counts, demand=demand, bench=bench)
    )
    if sheet:
        _show_sheet(SheetReport(sheet, address.site()))


def _show_sheet(report: SheetReport) -> None:
    lines = report.sheet.lines
    show_sentence(report.basis, report.headline)
    with st.container():
        if report.warnings:
            st.warning("\n".join(f"- {plain(warning)}" for warning in report.warnings), title="Check first")
        if lacking := grouped_reasons(
            (line.basis.name, line.reason) for line in lines if line.reason and line.reason.lacks
        ):
            st.warning(plain(" ".join(lacking)), title="Not ordered until you add a figure above")
        if report.special_days:
            st.markdown(plain(" ".join(report.special_days)))
    _show_ways_out(report)
    links = {line.basis.name: report.link(line) for group in report.groups for line in group.lines}
    for place, group in enumerate(report.groups):
        st.markdown(f"#### {plain(group.title)}", anchors=False)
        for number, table in enumerate(report.tables(group)):
            _show_table(f"orders-{place}-{number}", table, links)
    st.caption(plain(" ".join([*report.how_to_use, "A product's name opens it on My product."])))
    for title, notes in (("Worth knowing", report.remarks), ("Not ordered", report.not_ordered)):
        if notes:
            st.markdown(f"**{title}**\n\n" + "\n".join(f"- {plain(note)}" for note in notes))


def _choose_days(bases: list[OrderBasis], earliest: dt.date) -> tuple[dt.date, int]:
    with st.container(horizontal=True, vertical_alignment="bottom", key="order-days"):
        days, widget = session.choice("order-span", list(_SPANS), WEEK)
        st.segmented_control("Orders for", list(_SPANS), format_func=_SPANS.__getitem__, required=True, **widget)
        dates = [earliest + dt.timedelta(days=day) for day in range(ORDER_DAYS - WEEK + 1)]
        first, widget = session.choice("order-first", dates, first_order_day(bases, WEEK) or earliest)
        st.selectbox("Placed from" if days > 1 else "Placed on", dates, format_func=day_in_words, **widget)
    return first, days


def _show_ways_out(report: SheetReport) -> None:
    name, units = partial(file_name, f"orders {report.sheet.first}"), report.units
    with st.container(horizontal=True, vertical_alignment="center"):
        print_button("orders", "Print", report.printable, units, type="primary")
        quiet_download(
            "orders-csv", "Download as CSV", lambda: table_csv(order_table(report), units), name("csv"), "text/csv"
        )
        quiet_download(
            "orders-workbook", "Download as a workbook", lambda: workbook(order_document(report)), name("xlsx"), XLSX
        )
    if suppliers := report.suppliers:
        with st.expander("Copy a supplier's order, for a message", key="order-message"):
            supplier, widget = session.choice("order-supplier", suppliers, suppliers[0])
            if len(suppliers) > 1:
                st.selectbox("Supplier", suppliers, format_func=lambda each: each or "No supplier named", **widget)
            text = report.message(supplier)
            st.code(text, language=None, height=_MESSAGE_HEIGHT if text.count("\n") > _MESSAGE_LINES else "content")


def _show_table(key: str, table: DataTable, links: dict[str, str | None]) -> None:
    """As it is printed, but with links, without boxes to write in, and with each product's measure beside its name."""

    def text(title: str, cell: object) -> str:
        if cell is None or cell == WRITE_IN:
            return "–" if title.startswith("For ") else ""
        return plain(cell) if isinstance(cell, str) else f"**{cell:,}**" if title.startswith("For ") else f"{cell:,}"

    titles = [column.label for column in table.columns]
    columns = {title: [text(title, row[place]) for row in table.rows] for place, title in enumerate(titles)}
    measures = columns.pop("Order in", ["units"] * len(table.rows))
    columns["Product"] = [
        f"[{name}](<{links[str(row[0])]}>)" + ("" if measure == "units" else f" :small[{measure}]")
        for name, measure, row in zip(columns["Product"], measures, table.rows, strict=True)
    ]
    columns = {title: cells for title, cells in columns.items() if any(cells)}
    rows, is_text = list(zip(*columns.values(), strict=True)), [title in _TEXT_COLUMNS for title in columns]
    for start in range(0, len(rows), _ROWS_UNDER_A_HEADING):
        show_grid(f"{key}-{start}", list(columns), rows[start : start + _ROWS_UNDER_A_HEADING], is_text)
