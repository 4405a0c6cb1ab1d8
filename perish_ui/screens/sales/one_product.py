"""What the sales say about one product, and the way on to its advice."""

from dataclasses import astuple

import streamlit as st

from perish_core.planning.closing import closing_time
from perish_core.planning.product_plan import Job, lacking, lacks_tax_rate, product_of
from perish_core.planning.reasons import PassedOverError
from perish_core.planning.shop_demand import Jobs
from perish_core.product import lift_from_elasticity
from perish_core.quantity import InputError, Quantity
from perish_core.sales import SalesHistory
from perish_core.sales.demand import ProductDemand, Sensitivity
from perish_core.sales.fitting.fit import NOT_AN_EXPERIMENT, fit_of
from perish_core.sales.reading.summary import best_sellers
from perish_core.scenario import LABELS, Scenario
from perish_core.sharing.links import product_query, scenario_query
from perish_core.story import DataTable
from perish_core.units import Units, count, precise
from perish_ui.exports.reasons import reason_in_words
from perish_ui.runtime import session
from perish_ui.screens.prices.entry import open_prices
from perish_ui.screens.sales.facts_form import ask_for
from perish_ui.screens.sales.product_charts import product_charts
from perish_ui.screens.sales.upload import Upload
from perish_ui.shell import page_file
from perish_ui.text import plain, plain_label, without_code
from perish_ui.widgets.answer import show_sentence
from perish_ui.widgets.exhibits import show_exhibit, show_exhibits

_SOURCES = {
    "product": "its own sales",
    "category": "its category's sales",
    "shop": "your whole shop's sales",
    "published": "published figures",
}
_RISE = 1.1


def show_one_product(upload: Upload, history: SalesHistory) -> None:
    name, widget = session.choice("sales-product", history.products, best_sellers(history)[0])
    st.selectbox("Product", history.products, **widget)
    fitted, whole, units = upload.demand(history), upload.range(history), Units(upload.currency)
    job = upload.kept("job", (fitted, whole.shop, name), lambda: Jobs(whole, fitted)(name))
    lasting, offer = job.demand.lasting, job.demand.offer
    show_sentence(
        name,
        f"A lasting 10% rise would cut its sales by {_loss(lasting)}. An offer of 10% off would add {_lift(offer)}.",
    )
    st.markdown(plain(_sources(job.demand)))
    if test := upload.kept("price test", (fitted, name), lambda: fit_of(fitted.product(name)).price_test):
        st.info(plain(test), title="A test of prices would tell you more", icon=":material/science:")
    _show_figures(job, units)
    _show_way_on(upload, history, job)
    show_exhibits("fit", product_charts(job.demand), units)
    every = st.expander("How price moves every product", key="every-sensitivity", on_change="rerun")
    if every.open:
        with every:
            show_exhibit("sensitivities", _every_product(upload, history), units)


def _with_range(middle: float, low: float, high: float) -> str:
    return f"about {max(middle, 0):.0%} ({max(low, 0):.0%} to {max(high, 0):.0%})"


def _loss(lasting: Sensitivity) -> str:
    return _with_range(*(1 - _RISE**-each for each in astuple(lasting)[:3]))


def _lift(offer: Sensitivity) -> str:
    return _with_range(*map(lift_from_elasticity, astuple(offer)[:3]))


def _sources(demand: ProductDemand) -> str:
    lasting, offer = _SOURCES[demand.lasting.source], _SOURCES[demand.offer.source]
    rests = (
        f"Both rest mostly on {lasting}."
        if lasting == offer
        else f"The first rests mostly on {lasting}, and the second on {offer}."
    )
    is_learnt = {demand.lasting.source, demand.offer.source} != {"published"}
    return f"{rests} About four such ranges in five hold the truth. {NOT_AN_EXPERIMENT if is_learnt else ''}".rstrip()


def _every_product(upload: Upload, history: SalesHistory) -> DataTable:
    fitted = upload.demand(history)
    rows = [
        (each.name, _loss(each.lasting), _SOURCES[each.lasting.source], _lift(each.offer), _SOURCES[each.offer.source])
        for each in map(fitted.product, history.products)
    ]
    titles = ("Product", "A lasting 10% rise loses", "Going by", "An offer of 10% off adds", "Going by ")
    return DataTable("", "", [*map(Quantity, titles)], rows)


def _show_figures(job: Job, units: Units) -> None:
    sales, week = job.sales, job.demand.usual_week()
    if sales.period_days in (1, None):
        span, mean, spread = "day" if sales.period_days else "row", count(week.mean), f"give or take {count(week.sd)}"
    else:
        span, mean, spread = "week", count(week.mean * sum(week.weekday_factors)), ""
    figures = [
        ("Sold in all", (precise if sales.sold_by_weight else count)(sales.total_units), ""),
        (f"Demand in a usual {span}", *(("–", "it has stopped selling") if job.demand.stopped else (mean, spread))),
        ("Usual price", units.money(job.prices.today) if job.prices else "–", ""),
    ]
    with st.container(horizontal=True, key="figures"):
        for label, value, detail in figures:
            st.metric(label, plain_label(value), detail or None, delta_color="off", delta_arrow="off", border=True)


def _show_way_on(upload: Upload, history: SalesHistory, job: Job) -> None:
    sales, product = job.sales, None
    if missing := lacking(job.demand, job.in_file):
        st.markdown("For advice on this product, add what the file does not say:")
    asked = [*missing, "tax_rate"] if lacks_tax_rate(sales) else missing
    ask_for("one", asked, upload.typed.own.setdefault(sales.name, {}), upload)
    try:
        product = product_of(job)
    except PassedOverError as error:
        if not error.reason.lacks:
            st.info(plain(reason_in_words(error.reason)))
    except InputError as error:
        st.error(plain(without_code(error)))
    with st.container(horizontal=True):
        is_chosen = st.button(
            "Use as My product", type="primary", icon=":material/arrow_forward:", disabled=not product
        )
        if product and is_chosen:
            st.switch_page(page_file("product"), query_params=product_query(product.values))
        if job.prices and not job.demand.stopped and st.button("Plan an offer", icon=":material/percent:"):
            open_prices(offer=[sales.name])
        tonight = closing_time(product, sales, history) if product else None
        hint = "Opens Closing time with this product's sales hour by hour."
        if product and tonight and st.button("Price tonight's leftovers", icon=":material/schedule:", help=hint):
            scenario = Scenario.of(tonight, units=product.units, name=product.name[: LABELS["name"].max_length])
            st.switch_page(page_file(tonight.name), query_params=scenario_query(scenario))
