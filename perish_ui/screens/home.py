"""The home page: the questions that the dashboard answers, each leading to its page."""

import streamlit as st

from perish_core.registry import STORIES
from perish_ui.shell import enter_page, page_file
from perish_ui.widgets.toolbar import page_header


def show_home() -> None:
    enter_page()
    page_header(
        "Perish", "What to charge, order and mark down for goods that go off, and what happens if things change."
    )
    with st.container(horizontal=True, key="cards-start"):
        _start(
            "product",
            "My product",
            "Get advice for my product",
            "Give its price, cost, sales and shelf life. Get an order level and a sticker rule in a minute.",
            first=True,
        )
        _start(
            "sales",
            "My sales",
            "Open a sales file",
            "Have a till export? Learn how price moves your sales, and plan the whole range.",
        )

    st.subheader("Or explore one question", anchor=False)
    show_questions()

    st.subheader("For the classroom", anchor=False)
    with st.container(horizontal=True, key="cards-classroom"):
        _card("lessons", "Lessons", "Questions to put to a class, each with its scenario and an answer to reveal.")
        _card("published", "Published results", "Every number in five papers, recomputed now, and why some differ.")


def show_questions() -> None:
    with st.container(horizontal=True, key="cards-questions"):
        for name, story in STORIES.items():
            _card(name, story.title, story.question)


def _start(page: str, title: str, action: str, text: str, first: bool = False) -> None:
    with st.container(border=True, height="stretch"):
        st.subheader(title, anchor=False)
        st.markdown(text)
        if st.button(action, type="primary" if first else "secondary", icon=":material/arrow_forward:"):
            st.switch_page(page_file(page))


def _card(page: str, title: str, text: str) -> None:
    with st.container(border=True, height="stretch", gap="xsmall"):
        st.page_link(page_file(page), label=f"**{title}**", icon=":material/arrow_forward:", icon_position="right")
        st.markdown(text)
