"""What a manager may go on to ask: about the price, about tonight, and in the other models."""

import streamlit as st

from perish_core.models.closing_time import ClosingTime
from perish_core.planning.advice import Advice
from perish_core.planning.exploring import WEEKLY_PROFIT, differs_from_closing_time, scenario_in
from perish_core.planning.price import PriceCurve, elasticity_interval, price_curve
from perish_core.progress import Progress, no_progress
from perish_core.quantity import InputError, Quantity
from perish_core.registry import STORIES
from perish_core.sharing.links import scenario_query
from perish_core.story import Chart, Series
from perish_core.units import MONEY, percent
from perish_ui.runtime import cache, workers
from perish_ui.runtime.progress import progress_bar
from perish_ui.screens.product import wording
from perish_ui.shell import page_file
from perish_ui.text import plain, without_code
from perish_ui.widgets.exhibits import show_exhibit

_scenario_in = cache.remembered(128)(scenario_in)
_differs_from_closing_time = cache.remembered(64)(differs_from_closing_time)


@cache.remembered(32)
def _price_curve(advice: Advice, *, progress: Progress = no_progress) -> PriceCurve:
    return workers.run(price_curve, advice, progress=progress)


def show_price(advice: Advice) -> None:
    product, curve = advice.product, None
    st.markdown(f"**{plain(wording.price_break_even(product))}** {wording.BASKET}")
    if product.elasticity_reliable and product.price_range:
        with progress_bar("Finding the best rule at each price…") as progress:
            curve = _price_curve(advice, progress=progress)
    st.markdown(plain(wording.price_test(product, curve)))
    if curve:
        show_exhibit("price", _price_chart(advice, curve), product.units)


def _price_chart(advice: Advice, curve: PriceCurve) -> Chart:
    low, high = (percent(round(end / 10, 2)) for end in elasticity_interval(advice.product))
    band = Series("If price matters less, or more", curve.prices, [curve.if_insensitive, curve.if_sensitive], "band")
    return Chart(
        "Profit against price",
        "The orders and stickers are worked out afresh at each price. "
        f"In the band, 10% dearer loses from {low} to {high} of sales.",
        Quantity("Price", MONEY),
        WEEKLY_PROFIT,
        [Series("Likely profit", curve.prices, curve.likely), band],
        [("Today's price", advice.product.price)],
    )


def show_closing_time_link(advice: Advice) -> None:
    if _show_link(advice, ClosingTime.name, "Too many left? Ask Closing time") and _differs_from_closing_time(advice):
        st.caption(wording.WHY_CLOSING_TIME_DIFFERS)


def show_model_links(advice: Advice) -> None:
    st.caption(
        "Each asks a narrower question, with assumptions of its own. They are for exploring, not further advice."
    )
    for name, story in STORIES.items():
        if name != ClosingTime.name:
            _show_link(advice, name, f"**{story.title}**: {story.question}")


def _show_link(advice: Advice, model_name: str, label: str) -> bool:
    try:
        query = scenario_query(_scenario_in(advice, model_name))
    except InputError as error:
        st.caption(plain(f"This product is beyond {STORIES[model_name].title}. {without_code(error)}"))
        return False
    st.page_link(page_file(model_name), label=label, icon=":material/arrow_forward:", query_params=query)
    return True
