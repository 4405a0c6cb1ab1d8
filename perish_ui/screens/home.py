"""The home page: a manager's four jobs, then the questions and the classroom, each leading to its page."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from perish_core.registry import STORIES
from perish_core.scenario import Scenario
from perish_ui.charts.thumbnail import thumbnail_svg
from perish_ui.runtime import cache
from perish_ui.shell import enter_page, page_file
from perish_ui.text import lower_first
from perish_ui.widgets.toolbar import page_header


def show_home() -> None:
    enter_page()
    page_header("Perish", "What to charge, order and mark down for goods that go off.")
    with st.container(horizontal=True, key="cards-start"):
        _job(
            "prices",
            ":material/price_change: My prices",
            "Costs went up? See what a new price list, or next week's offer, would earn.",
            "Try new prices",
            first=True,
        )
        _job(
            "product",
            ":material/bakery_dining: One product",
            "Give its price, cost, sales and shelf life. Get each day's order and a sticker rule.",
            "Get advice for my product",
        )
        _job(
            "closing_time",
            ":material/sell: Tonight's sticker",
            "Say how many are left and when you close. See how much to take off now.",
            "Choose tonight's sticker",
        )
        _job(
            "sales",
            ":material/receipt_long: The week's orders",
            "Open the sales file from your till. Get orders for the whole range.",
            "Plan the week's orders",
        )

    st.subheader("Or explore one question", anchor=False)
    st.caption("Each picture is the stock over time under the best plan, for the example that the page opens on.")
    places = _question_cards()

    st.subheader("For the classroom", anchor=False)
    with st.container(horizontal=True, key="cards-classroom"):
        _card("game", "Run the shelf", "A game: order and sticker for four weeks, then see how the best rule did.")
        _card("lessons", "Lessons", "Questions to put to a class, each with its scenario and an answer to reveal.")
        _card("published", "Published results", "The papers' own numbers, recomputed now, and why some differ.")
    _draw_pictures(places)


def show_questions() -> None:
    _draw_pictures(_question_cards())


def _question_cards() -> dict[str, DeltaGenerator]:
    """Returns the place for each model's picture."""
    with st.container(horizontal=True, key="cards-questions"):
        return {name: _card(name, story.title, story.question).empty() for name, story in STORIES.items()}


def _draw_pictures(places: dict[str, DeltaGenerator]) -> None:
    """Last, since a server's first visitor has to wait for the models to be solved. The cards keep room for them."""
    for name, place in places.items():
        svg, description = _picture(name)
        place.image(svg, width="stretch", alt=description)


@cache.remembered(len(STORIES))
def _picture(name: str) -> tuple[str, str]:
    scenario = Scenario.opening(STORIES[name].model)
    model = scenario.build()
    chart = cache.stock(model, cache.solve(model, scenario.held), scenario.units)
    return thumbnail_svg(chart), f"{chart.title}, for {lower_first(scenario.title)}"


def _job(page: str, title: str, text: str, action: str, first: bool = False) -> None:
    with st.container(border=True, height="stretch"):
        st.subheader(title, anchor=False)
        st.markdown(text)
        if st.button(action, type="primary" if first else "secondary", icon=":material/arrow_forward:"):
            st.switch_page(page_file(page))


def _card(page: str, title: str, text: str) -> DeltaGenerator:
    with (card := st.container(border=True, height="stretch", gap="xsmall")):
        st.page_link(page_file(page), label=f"**{title}**", icon=":material/arrow_forward:", icon_position="right")
        st.markdown(text)
    return card
