"""What the sales say about one product, and the way on to its advice."""

from contextlib import suppress

import numpy as np
import streamlit as st

from perish_core.planning.closing import closing_time
from perish_core.planning.product_plan import Job, lacking, lacks_tax_rate, product_of
from perish_core.planning.reasons import PassedOverError
from perish_core.planning.shop_demand import Jobs
from perish_core.product import lift_from_elasticity
from perish_core.quantity import InputError, Quantity
from perish_core.sales import ProductFit, SalesHistory
from perish_core.sales.fitting.reliability import period_name
from perish_core.sales.reading.summary import best_sellers
from perish_core.scenario import LABELS, Scenario
from perish_core.sharing.links import product_query, scenario_query
from perish_core.simulation.week import WEEKDAYS
from perish_core.story import Chart, Series
from perish_core.units import MONEY, SHARE, Units, count, number, percent, precise
from perish_ui.exports.reasons import reason_in_words
from perish_ui.runtime import session
from perish_ui.screens.sales.facts_form import ask_for
from perish_ui.screens.sales.forecast_chart import forecast_chart
from perish_ui.screens.sales.upload import Upload
from perish_ui.shell import page_file
from perish_ui.text import plain, without_code
from perish_ui.widgets.answer import show_sentence
from perish_ui.widgets.exhibits import show_exhibits

_MOST_POINTS = 1500


def show_one_product(upload: Upload, history: SalesHistory) -> None:
    name, widget = session.choice("sales-product", history.products, best_sellers(history)[0])
    st.selectbox("Product", history.products, **widget)
    with st.spinner("Fitting its demand…"):
        fit = upload.fit(history, name)
    units = Units(upload.currency)
    show_sentence(name, _finding(fit))
    _show_figures(fit, units)
    if not fit.reliable:
        doubts = " ".join([*fit.reasons, fit.price_test or ""])
        st.warning(plain(doubts), title="Not reliable, so no price advice is built on it", icon=":material/warning:")
    st.caption(plain(" ".join([*fit.cautions, _hold_out(fit)])))
    _show_way_on(upload, history, fit)
    charts = _charts(fit)
    with suppress(ValueError):  # what is wrong with the typed figures is said just above
        if forecast := forecast_chart(_job(upload, history, name), fit):
            charts.insert(0, forecast)
    show_exhibits("fit", charts, units)


def _job(upload: Upload, history: SalesHistory, name: str) -> Job:
    return Jobs(upload.range(history), upload.demand(history))(name)


def _finding(fit: ProductFit) -> str:
    if not fit.reliable or fit.elasticity is None or fit.elasticity_low is None or fit.elasticity_high is None:
        return "These sales cannot tell how much price matters."
    middle, low, high = (
        percent(lift_from_elasticity(each)) for each in (fit.elasticity, fit.elasticity_low, fit.elasticity_high)
    )
    return f"10% off lifts sales by about {middle}, most likely between {low} and {high}."


def _show_figures(fit: ProductFit, units: Units) -> None:
    period, demand = period_name(fit.period_days), fit.demand
    price = (
        "–"
        if fit.mean_price is None
        else percent(fit.mean_price)
        if fit.price_is_ratio
        else units.money(fit.mean_price)
    )
    interval = (
        None if fit.elasticity is None else f"95% interval: {fit.elasticity_low:.2f} to {fit.elasticity_high:.2f}"
    )
    figures = [
        (
            "Sold in all",
            (precise if fit.sold_by_weight else count)(fit.total_units),
            f"{fit.periods:,} {period}s fitted",
        ),
        (
            f"Sales per {'day' if fit.period_days else 'row'}",
            count(demand.mean) if demand else "–",
            f"give or take {count(demand.sd)}" if demand and demand.sd else None,
        ),
        ("Average price", price, "of the full price" if fit.price_is_ratio else "weighted by units"),
        ("Sales lost per 1% on the price", "–" if fit.elasticity is None else f"{fit.elasticity:.2f}%", interval),
    ]
    with st.container(horizontal=True, key="figures"):
        for label, value, detail in figures:
            st.metric(label, plain(value), detail, delta_color="off", delta_arrow="off", border=True)


def _hold_out(fit: ProductFit) -> str:
    if not fit.hold_out:
        return ""
    period, average = period_name(fit.period_days), "weekday" if fit.period_days == 1 else "plain"
    return (
        f"On the last {fit.hold_out.periods} {period}s, which it was not shown, the fit was out by "
        f"{number(fit.hold_out.model_error)} units a {period}, and a {average} average by "
        f"{number(fit.hold_out.weekday_average_error)}."
    )


def _show_way_on(upload: Upload, history: SalesHistory, fit: ProductFit) -> None:
    job, entered = _job(upload, history, fit.product), upload.typed.own.setdefault(fit.product, {})
    if missing := lacking(job.demand, job.in_file):
        st.markdown("For advice on this product, add what the file does not say:")
    ask_for("one", [*missing, *["tax_rate"] * lacks_tax_rate(job.sales)], entered, upload)
    sales, product = job.sales, None
    try:
        product = product_of(job)
    except PassedOverError as error:
        if not error.reason.lacks:
            st.error(plain(reason_in_words(error.reason)))
    except InputError as error:
        st.error(plain(without_code(error)))
    if product:
        start = (
            f"{count(product.daily_sales)} {'packs ' * fit.sold_by_weight}a day at {product.units.money(product.price)}"
        )
        basis = "today's price and the forecast for the coming weeks" if fit.period_days else "the whole file"
        st.caption(plain(f"The advice starts from {start}, going by {basis}."))
    with st.container(horizontal=True):
        if (
            st.button("Use as My product", type="primary", icon=":material/arrow_forward:", disabled=not product)
            and product
        ):
            st.switch_page(page_file("product"), query_params=product_query(product.values))
        tonight = closing_time(product, sales, history) if product else None
        hint = "Opens Closing time with this product's sales hour by hour."
        if product and tonight and st.button("Price tonight's leftovers", icon=":material/schedule:", help=hint):
            scenario = Scenario.of(tonight, units=product.units, name=product.name[: LABELS["name"].max_length])
            st.switch_page(page_file(tonight.name), query_params=scenario_query(scenario))


def _charts(fit: ProductFit) -> list[Chart]:
    history, sold = fit.history, Quantity("Sold", f"units per {period_name(fit.period_days)}")
    when = history.index.astype(str).to_numpy(dtype=str) if fit.period_days else np.arange(1, len(history) + 1)
    lines = [Series("Sold", when, history["units"].to_numpy(), "points")]
    if fit.elasticity is not None:
        lines.append(Series("Fitted", when, history["fitted"].to_numpy()))
    charts = [
        Chart(
            "Sales over time",
            "Closed days are left out." * (fit.period_days == 1),
            Quantity("Date" if fit.period_days else "Row"),
            sold,
            lines,
        )
    ]
    priced = history.dropna(subset=["price", "adjusted_units"])
    if len(priced):
        shown = priced.iloc[:: len(priced) // _MOST_POINTS + 1]
        series = [Series("Sold", shown["price"].to_numpy(), shown["adjusted_units"].to_numpy(), "points")]
        if len(fit.curve):
            series.append(Series("Fitted curve", fit.curve["price"].to_numpy(), fit.curve["units"].to_numpy()))
        caption = "With the weekday and the season taken out of each point." if len(fit.curve) else ""
        charts.insert(
            0,
            Chart(
                "Sales against price", caption, Quantity("Price", SHARE if fit.price_is_ratio else MONEY), sold, series
            ),
        )
    if fit.period_days == 1:
        bars = [Series("Sales", [day[:3] for day in WEEKDAYS], fit.weekday_factors, "bar")]
        charts.append(
            Chart("The week", "An average trading day is 100%.", Quantity("Weekday"), Quantity("Sales", SHARE), bars)
        )
    return charts
