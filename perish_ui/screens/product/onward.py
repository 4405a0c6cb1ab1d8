"""Where a manager may go next with the product: My prices, Closing time and the other models."""

import streamlit as st

from perish_core.models.closing_time import ClosingTime
from perish_core.planning.advice import Advice
from perish_core.planning.advice.advice import with_elasticity
from perish_core.planning.advice.tonight import scenario_in
from perish_core.quantity import InputError
from perish_core.registry import STORIES
from perish_core.sharing.links import scenario_query
from perish_ui.runtime import cache
from perish_ui.screens.prices.entry import open_prices_with
from perish_ui.shell import page_file
from perish_ui.text import plain, without_code

_scenario_in = cache.remembered(128)(scenario_in)


def show_closing_time_link(advice: Advice) -> None:
    if _show_link(advice, ClosingTime.name, "Too many left? Ask Closing time") and advice.rule.settings.stickers:
        st.caption("It works from tonight's exact count, so where its sticker differs, use that.")


def show_prices_link(advice: Advice) -> None:
    if st.button("Weigh this price beside your others in My prices", icon=":material/arrow_forward:", type="tertiary"):
        open_prices_with(with_elasticity(advice.product))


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
