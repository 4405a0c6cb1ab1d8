"""Order sheet: what to order on a day or in a week, by supplier."""

import datetime as dt
from functools import partial

import streamlit as st

from perish_core.planning.ordering.basis import ORDER_DAYS, OrderBasis, order_basis
from perish_core.planning.ordering.orders import Count, OrderLine, day_after, first_order_day, order_line
from perish_core.sales import SalesHistory
from perish_core.simulation.week import WEEK
from perish_ui.exports.document import file_name
from perish_ui.exports.order_sheet import Group, OrderSheet
from perish_ui.exports.order_words import cases_for, day_headings, day_in_words, measure
from perish_ui.exports.reasons import grouped_notes
from perish_ui.exports.sheets import XLSX, table_csv, workbook
from perish_ui.runtime import address, session
from perish_ui.runtime.progress import progress_bar
from perish_ui.screens.sales.counts_form import show_counts
from perish_ui.screens.sales.shop_form import show_shop_form
from perish_ui.screens.sales.upload import Upload
from perish_ui.text import plain
from perish_ui.widgets.answer import show_sentence
from perish_ui.widgets.exhibits import quiet_download, show_grid
from perish_ui.widgets.printing import print_button

_SPANS = {1: "One day", WEEK: "A week"}
_ROWS_UNDER_A_HEADING = 25


def show_orders(upload: Upload, history: SalesHistory) -> None:
    if (whole := show_shop_form(upload, history, "perish order")) is None:
        return
    earlier = upload.bases.results
    bases = upload.bases.up_to_date(
        {name: (whole.settings(name), day_after(history)) for name in history.products},
        lambda name: partial(order_basis, whole.job(name), earlier[name][1] if name in earlier else None),
        "Make the order sheet",
        "Forecasting each product and finding its rule…",
    )
    if bases is None:
        return
    first, days = _choose_days(bases, day_after(history))
    counts = show_counts(upload.typed, bases, first)
    sheet = OrderSheet(_lines(bases, first, days, counts), first, days, whole, address.site())
    show_sentence(sheet.basis, " ".join([sheet.headline, *sheet.special_days]))
    if lacking := grouped_notes((basis.name, basis.note) for basis in bases if basis.lacks):
        st.warning(plain(" ".join(lacking)), title="Not ordered until you add a figure above")
    with st.container(horizontal=True, vertical_alignment="center"):
        print_button("orders", "Print", sheet.printable, sheet.units, type="primary")
        name = partial(file_name, f"orders {first}")
        quiet_download(
            "orders-csv", "Download as CSV", lambda: table_csv(sheet.table(), sheet.units), name("csv"), "text/csv"
        )
        quiet_download(
            "orders-workbook", "Download as a workbook", lambda: workbook(sheet.document()), name("xlsx"), XLSX
        )
    for place, group in enumerate(sheet.groups):
        _show_group(f"orders-{place}", sheet, group)
    st.caption(plain(" ".join([*sheet.how_to_use, "A product's name opens it on My product."])))
    for title, notes in (("Worth knowing", sheet.remarks), ("Not ordered", sheet.not_ordered)):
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


def _lines(bases: list[OrderBasis], first: dt.date, days: int, counts: dict[str, Count]) -> list[OrderLine]:
    """Only the lines whose basis, days or count have changed are worked out again."""
    kept: dict[str, tuple[object, OrderLine]] = st.session_state.setdefault("order-lines", {})
    with progress_bar("Working out the orders…") as progress:
        for done, basis in enumerate(bases):
            asked, known = (first, days, counts.get(basis.name)), kept.get(basis.name)
            if known is None or known[0] != asked or known[1].basis is not basis:
                kept[basis.name] = asked, order_line(basis, *asked)
                progress(done / len(bases))
    return [kept[basis.name][1] for basis in bases]


def _show_group(key: str, sheet: OrderSheet, group: Group) -> None:
    def product(line: OrderLine) -> str:
        unit = "" if measure(line) == "units" else f" :small[{plain(measure(line))}]"
        return f"[{plain(line.basis.name)}](<{sheet.link(line)}>){unit}"

    def stock(line: OrderLine) -> str:
        if line.count:
            return f"{line.count.on_shelf:,} counted"
        return "–" if line.expected is None else f"{line.expected:,}"

    def cases(line: OrderLine, day: dt.date) -> str:
        return "–" if (number := cases_for(line, day)) is None else f"**{number:,}**"

    columns = {"Product": [*map(product, group.lines)]}
    columns |= {title: [cases(line, day) for line in group.lines] for title, day in day_headings(group.days).items()}
    if any(line.expected is not None for line in group.lines):
        columns["Expected stock"] = [*map(stock, group.lines)]
    beside, apart = sheet.stickers(group)
    if any(beside):
        columns["Sticker"] = [*map(plain, beside)]
    st.markdown(f"#### {plain(group.title)}", anchors=False)
    rows, is_text = list(zip(*columns.values(), strict=True)), [title in ("Product", "Sticker") for title in columns]
    for start in range(0, len(rows), _ROWS_UNDER_A_HEADING):
        show_grid(f"{key}-{start}", list(columns), rows[start : start + _ROWS_UNDER_A_HEADING], is_text)
    if apart:
        rules = [(plain(name), plain(rule)) for name, rule in apart.items()]
        show_grid(f"{key}-stickers", ["Product", "Sticker"], rules, [True, True])
