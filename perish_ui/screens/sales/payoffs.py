"""Did it pay? Each offer and lasting change of price in the file, against what would have sold without it."""

import pandas as pd
import streamlit as st

from perish_core.planning.earnings import Books
from perish_core.planning.payoffs import Verdict, change_payoffs, offer_payoffs
from perish_core.sales import SalesHistory, ShopDemand
from perish_core.units import Units
from perish_ui.exports.payoff_report import CHANGES, OFFERS, Kind, by_product, chart, full_table, story, summary, table
from perish_ui.runtime import session
from perish_ui.runtime.binding import bound
from perish_ui.screens.prices.entry import open_prices
from perish_ui.screens.sales.facts_form import ask_for_costs
from perish_ui.screens.sales.hand_over import ONE_CATEGORY
from perish_ui.screens.sales.upload import Upload
from perish_ui.text import plain
from perish_ui.widgets.answer import show_sentence
from perish_ui.widgets.exhibits import csv_button, show_cells, show_exhibit

_ALL = ""
_FEWEST = 10  # units; less is more often a discount at the till than an offer
_LATEST = 12  # rows on the page; the download has all


def show_payoffs(upload: Upload, history: SalesHistory) -> None:
    if history.period_days is None:
        st.info("The file has no dates, so no offer can be found in it.")
        return
    demand, whole, units = upload.demand(history), upload.range(history), Units(upload.currency)
    with st.spinner("Looking for offers and changes of price…"):
        past = upload.kept("past", demand, lambda: (demand.past_offers(), demand.past_price_changes()))

        def judged() -> dict[Kind, pd.DataFrame]:
            books = Books(whole)
            return {OFFERS: offer_payoffs(past[0], demand, books), CHANGES: change_payoffs(past[1], books)}

        every = upload.kept("payoffs", (demand, whole.shop), judged)
    found = {
        kind: rows[rows[["units", "units_without"]].max(axis="columns") >= _FEWEST] for kind, rows in every.items()
    }
    if not (kinds := [kind for kind, rows in found.items() if len(rows)]):
        _show_none(history)
        return
    kind, rows, product = _choose(kinds, found)
    is_alone = kind is OFFERS and len(history.products) > 1 and not rows["neighbours_units"].any()
    alone = (
        " That is before any sales taken from your other products." if is_alone and rows["gain"].notna().any() else ""
    )
    show_sentence(product or "The whole shop", summary(kind, rows, units) + alone)
    ask_for_costs("payoffs", upload, is_needed=bool((rows["verdict"] == Verdict.NO_COST).any()))
    if kind is OFFERS and len(history.products) > 1 and not history.categories:
        _ask_for_a_category(upload)
    latest = rows.sort_values("start", ascending=False, kind="stable")
    _show_one(kind, latest, demand, units)
    st.markdown(f"#### {'The latest' if len(rows) > _LATEST else 'Each one'}", anchors=False)
    show_cells("payoffs", table(kind, latest.head(_LATEST), units), units)
    small = len(every[kind]) - len(found[kind])
    st.caption(
        kind.method + (f" Left out as too small to judge, at under {_FEWEST} units: {small:,}." if small else "")
    )
    csv_button("payoffs", full_table(kind, latest), units)
    if len(rows) > _LATEST and not product:
        show_exhibit("payoffs-by-product", by_product(rows, units), units)


def _ask_for_a_category(upload: Upload) -> None:
    fallback = upload.typed.fallback

    def choose(is_one: bool) -> None:
        fallback["category"] = ONE_CATEGORY if is_one else None

    st.checkbox(
        "Shoppers choose between these products, so count what an offer takes from the others",
        help="The file has no categories. If you sell several kinds of thing, give each its own on the Order sheet.",
        **bound("one-category", bool(fallback.get("category")), choose),
    )


def _show_none(history: SalesHistory) -> None:
    if history.totals["price"].isna().all():
        st.info("The file has no prices, so no offer can be found in it.")
        return
    show_sentence(
        "The whole shop", "These sales show no offer or lasting change of price that is large enough to judge."
    )
    st.caption("An offer is a cut that ends. A price that moves every day, as for vegetables, is neither.")
    if st.button("Plan an offer", type="primary", icon=":material/percent:"):
        open_prices(offer=[])


def _choose(kinds: list[Kind], found: dict[Kind, pd.DataFrame]) -> tuple[Kind, pd.DataFrame, str]:
    with st.container(horizontal=True, vertical_alignment="bottom", key="payoff-choices"):
        labels = {f"{each.title} ({len(found[each]):,})": each for each in kinds}
        label, widget = session.choice("payoff-kind", list(labels), next(iter(labels)))
        if len(kinds) > 1:
            st.segmented_control("Look at", list(labels), required=True, **widget)
        rows = found[labels[label]]
        products = [_ALL, *sorted(set(rows["product"]), key=str.casefold)]
        product, widget = session.choice("payoff-product", products, _ALL)
        st.selectbox("Product", products, format_func=lambda name: name or "All products", **widget)
    return labels[label], rows[rows["product"] == product] if product else rows, product


def _show_one(kind: Kind, rows: pd.DataFrame, demand: ShopDemand, units: Units) -> None:
    names = {kind.name(row, units): row for row in rows.itertuples()}
    largest = rows["gain"].abs().fillna(0).to_numpy()[:_LATEST].argmax()
    name, widget = session.choice("payoff-one", list(names), list(names)[largest])
    st.selectbox("Look closer at", list(names), **widget)
    row = names[name]
    st.markdown(plain(story(kind, row, units)))
    sales = demand.product(str(row.product)).sales
    show_exhibit("payoff", chart(kind, row, sales.periods["units"], sales.period_days), units)
    if st.button(
        "Plan the next offer" if kind is OFFERS else "Try new prices", type="primary", icon=":material/arrow_forward:"
    ):
        open_prices(offer=[str(row.product)] if kind is OFFERS else None)
