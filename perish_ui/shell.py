"""What every page has around it: the page set-up, the style and the navigation."""

import gc
import sys
from copy import copy
from functools import cache
from pathlib import Path

import streamlit as st

from perish_core.registry import STORIES
from perish_ui.runtime import binding
from perish_ui.runtime.connection import rerun_on_reconnecting
from perish_ui.runtime.locations import APP
from perish_ui.runtime.message_batching import batch_messages
from perish_ui.widgets.scripts import equip_widgets

SIDEBAR_WIDTH = 340
_CSS = "".join(sheet.read_text(encoding="utf-8") for sheet in sorted(Path(__file__).with_name("styles").glob("*.css")))
_STYLE = f"<style>:root {{ --sidebar-width: {SIDEBAR_WIDTH}px; }} {_CSS}</style>"
_SECTIONS = "sections"
_MODULES_WORTH_FREEZING = 300


def page_file(name: str) -> Path:
    return APP.parent / "pages" / f"{name}.py"


def run_dashboard() -> None:
    if _SECTIONS not in st.session_state:  # making a page object touches the disk
        st.session_state[_SECTIONS] = _sections()
    # Copies, since a page object may run only once and a quick visitor's runs overlap.
    sections = {title: list(map(copy, pages)) for title, pages in st.session_state[_SECTIONS].items()}
    run_page(st.navigation(sections, position="top", expanded=True))


def run_page(page: st.Page) -> None:
    """Run the chosen page, with the style before it and the browser's scripts after it."""
    st.html(_STYLE)
    st.session_state["previous_page"] = st.session_state.get("page")
    st.session_state["page"] = page.url_path
    if binding.start_run():  # the set-up lasts, and each repeat makes the browser render the whole page
        icon = Path(__file__).with_name("icon.svg")
        st.set_page_config(page_icon=icon, layout="wide", initial_sidebar_state=SIDEBAR_WIDTH)
    page.run()
    batch_messages()
    rerun_on_reconnecting()
    equip_widgets()
    binding.finish_run()
    _freeze_libraries(len(sys.modules) // _MODULES_WORTH_FREEZING)


@cache
def _freeze_libraries(_batch: int) -> None:
    """Once for each batch of imports. Each full collection would otherwise walk through all that has been imported."""
    gc.freeze()


def enter_page() -> None:
    """The first call of every page. A cold server runs a deep link's file without `app.py`; this puts it back."""
    if _SECTIONS not in st.session_state:
        run_dashboard()
        st.stop()


def _sections() -> dict[str, list[st.Page]]:
    return {
        "": [
            st.Page(page_file("home"), title="Perish", default=True),
            *_pages(prices="My prices", product="My product", sales="My sales", compare="Compare"),
        ],
        "Questions": _pages(**{name: story.title for name, story in STORIES.items()}),
        "Classroom": _pages(lessons="Lessons", game="Run the shelf", published="Published results"),
    }


def _pages(**titles: str) -> list[st.Page]:
    return [st.Page(page_file(name), title=title, url_path=name) for name, title in titles.items()]
