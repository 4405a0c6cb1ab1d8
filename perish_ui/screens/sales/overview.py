"""My shop: takings and profit by week, the best and worst earners, and the ways on."""

from functools import partial

import pandas as pd
import streamlit as st

from perish_core.planning.earnings import Books, Earnings, earnings
from perish_core.quantity import Quantity
from perish_core.sales import SalesHistory
from perish_core.sales.fitting.reliability import period_name
from perish_core.sales.reading.values.dates import date_in_words
from perish_core.sales.reading.values.text import counted
from perish_core.simulation.week import WEEK
from perish_core.story import Chart, DataTable, Series
from perish_core.units import MONEY, UNITS, Units, count, percent
from perish_ui.screens.prices.entry import open_prices
from perish_ui.screens.sales import tabs
from perish_ui.screens.sales.facts_form import ask_for_costs
from perish_ui.screens.sales.reading import show_reading
from perish_ui.screens.sales.upload import Upload
from perish_ui.text import plain, plain_label
from perish_ui.widgets.answer import show_sentence
from perish_ui.widgets.exhibits import show_cells, show_exhibit

_LISTED = 5  # at each end
_NEARLY_ALL = 0.995


def show_overview(upload: Upload, history: SalesHistory) -> None:
    whole, units = upload.range(history), Units(upload.currency)
    found = upload.kept("earnings", (whole.shop.products, whole.shop.defaults), lambda: earnings(Books(whole)))
    recent = found.recent.sum(min_count=1)
    show_sentence(_subject(upload, history), _sentence(found, recent, history, units))
    _show_figures(found, recent, units)
    if pd.notna(recent["takings"]):
        ask_for_costs("overview", upload, is_needed=not recent["costed_takings"] >= _NEARLY_ALL * recent["takings"])
    _show_ways_on(history, has_prices=pd.notna(recent["takings"]))
    if len(found.by_week) > 1:
        show_exhibit("by-week", _chart(found, history), units)
    _show_earners(found, units)
    st.markdown("#### How the file was read")
    show_reading(upload)


def _subject(upload: Upload, history: SalesHistory) -> str:
    source = counted(len(upload.files), "file") if upload.more_files else upload.name
    check = f"{counted(len(history.notes), 'note')} on how it was read" if history.notes else "How it was read"
    return f"{source}, {counted(len(history.products), 'product')}. {check}: see the foot of this page."


def _weeks(found: Earnings) -> float:
    """What to divide the sums by. A file of less than a week, or without dates, is shown whole."""
    return max((found.days or 0) / WEEK, 1)


def _span(found: Earnings) -> str:
    if found.days is None:
        return "the whole file"
    weeks, days = divmod(found.days, WEEK)
    return "the last " + (counted(found.days, "day") if days else counted(weeks, "week")).removeprefix("1 ")


def _a_week(found: Earnings) -> str:
    return " a week" if (found.days or 0) >= WEEK else ""


def _sentence(found: Earnings, recent: pd.Series, history: SalesHistory, units: Units) -> str:
    weekly, each = recent / _weeks(found), _a_week(found)
    when = f"In {_span(found)}" + (
        f", to {date_in_words(found.last)}," if history.period_days == 1 and found.last else ""
    )
    if pd.isna(weekly["takings"]):
        return f"{when} you sold {count(weekly['units'])} units{each}. The file has no prices in money."
    took = f"{when} you took {units.round_money(weekly['takings'])}{each}"
    if pd.isna(weekly["profit"]):
        return f"{took}."
    verb = "kept" if weekly["profit"] >= 0 else "lost"
    kept = f"{verb} {units.round_money(abs(weekly['profit']))} after the cost of the goods"
    if weekly["takings"] and (share := weekly["costed_takings"] / weekly["takings"]) < _NEARLY_ALL:
        return f"{took}. On the {percent(share)} of it with a known cost, you {kept}."
    return f"{took}, and {kept}."


def _show_figures(found: Earnings, recent: pd.Series, units: Units) -> None:
    each, before = _a_week(found), f"on the {_span(found).removeprefix('the last ')} before"
    figures = {"takings": f"Takings{each}", "profit": f"Profit on the goods{each}", "units": f"Units sold{each}"}
    with st.container(horizontal=True, key="figures"):
        for name, label in figures.items():
            if pd.isna(value := recent[name] / _weeks(found)):
                continue
            change = None
            if found.earlier is not None and found.earlier[name] > 0:
                rise = recent[name] / found.earlier[name] - 1
                change = f"{'+' if rise >= 0 else '-'}{percent(abs(rise))} {before}"
            shown = count(value) if name == "units" else units.round_money(value)
            st.metric(label, plain_label(shown), change, border=True)


def _show_ways_on(history: SalesHistory, has_prices: bool) -> None:
    with st.container(horizontal=True, key="ways-on"):
        if has_prices and st.button("Try new prices", type="primary", icon=":material/sell:"):
            open_prices()
        if has_prices and st.button("Plan an offer", icon=":material/percent:"):
            open_prices(offer=[])
        if has_prices and history.period_days:
            st.button(
                "See what past offers earned", icon=":material/history:", on_click=partial(tabs.open_tab, tabs.PAYOFFS)
            )
        st.button("Next week's orders", icon=":material/list_alt:", on_click=partial(tabs.open_tab, tabs.ORDERS))


def _chart(found: Earnings, history: SalesHistory) -> Chart:
    period = period_name(max(history.period_days or 0, WEEK))
    dates = found.by_week.index.astype(str).to_numpy(dtype=str)
    names = {
        name: label
        for name, label in (("takings", "Takings"), ("profit", "Profit on the goods"))
        if found.by_week[name].notna().any()
    }
    series = [
        Series(label, dates, found.by_week[name].to_numpy()) for name, label in (names or {"units": "Sold"}).items()
    ]
    caption = (
        "Profit is net of tax and of any waste in the file. Wages and rent are not in it." if "profit" in names else ""
    )
    amount = Quantity(f"In the {period}", MONEY if names else UNITS)
    return Chart(f"{period.title()} by {period}", caption, Quantity(f"Start of the {period}"), amount, series)


def _show_earners(found: Earnings, units: Units) -> None:
    sold = found.recent[found.recent["units"] > 0] / _weeks(found)
    measure = next((name for name in ("profit", "takings") if sold[name].notna().mean() > 0.5), "units")
    ranked = sold.dropna(subset=measure).sort_values(measure, ascending=False)
    best = min(_LISTED, (len(ranked) + 1) // 2)
    rest = ranked.iloc[best:][::-1]
    rest = rest[(rest["units"] >= 1) | (rest[measure] < 0)]  # what sold once or twice says nothing
    noun = "sellers" if measure == "units" else "earners"
    ends = {f"Best {noun}": ranked.iloc[:best], f"Worst {noun}": rest.iloc[:_LISTED]}
    for column, (title, rows) in zip(st.columns(2, gap="medium"), ends.items(), strict=True):
        if len(rows):
            with column:
                st.markdown(f"#### {title}", anchors=False)
                show_cells(title.replace(" ", "-"), _earners(rows), units)
    st.caption(plain(f"{'For an average week of' if _a_week(found) else 'Over'} {_span(found)}."))


def _earners(rows: pd.DataFrame) -> DataTable:
    columns = {
        Quantity("Sold", UNITS): rows["units"],
        Quantity("Price paid", MONEY): rows["takings"] / rows["units"],
        Quantity("Takings", MONEY): rows["takings"],
        Quantity("Profit", MONEY): rows["profit"],
    }
    known = {quantity: values for quantity, values in columns.items() if values.notna().any()}
    return DataTable("", "", [Quantity("Product"), *known], list(zip(rows.index, *known.values(), strict=True)))
