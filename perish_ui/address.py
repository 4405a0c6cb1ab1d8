"""The address bar, which always holds what the page shows. The server stores nothing else."""

import json
from collections.abc import Callable
from typing import TypeVar

import streamlit as st

from perish_core.sharing.query import Pairs, Query, Reading, to_link
from perish_ui.text import plain

Content = TypeVar("Content")

_WRITTEN, _EDITED, _PROBLEMS = "address_written", "address_edited", "address_problems"


def mark_edited() -> None:
    """Called by whatever changes the page's content. The browser's address is then behind, and is not read."""
    st.session_state[_EDITED] = True


def opened(kept: Content, read: Callable[[Pairs], Reading[Content]]) -> Content:
    """What the page should show: a newly opened address if there is one, else what the session kept."""
    state, address = st.session_state, st.query_params.to_dict()
    if state.get(_EDITED) or _arriving():
        state[_PROBLEMS] = ()
    if address and not state.get(_EDITED) and (_arriving() or address != state.get(_WRITTEN)):
        reading = read([(key, value) for key in address for value in st.query_params.get_all(key)])
        kept, state[_PROBLEMS] = reading.content, reading.problems
    return kept


def write(query: Query) -> None:
    if query != st.query_params.to_dict():
        if st.session_state.get(_EDITED) or _arriving():
            st.query_params.from_dict(query)
        else:
            _replace_in_place(query)
    st.session_state[_WRITTEN], st.session_state[_EDITED] = query, False


def _arriving() -> bool:
    return st.session_state["page"] != st.session_state["previous_page"]


def _replace_in_place(query: Query) -> None:
    """After Back, a new history entry would trap the visitor on this page."""
    address = json.dumps(to_link("", query).lstrip("/"))
    st.bottom.html(f"<script>history.replaceState(null, '', {address})</script>", unsafe_allow_javascript=True)


def show_problems() -> None:
    """What was passed over in the link that opened this page. It stays up until the next change."""
    if problems := st.session_state.get(_PROBLEMS):
        lines = "\n".join(f"- {plain(problem)}" for problem in problems)
        st.warning(f"Part of the link could not be used; the rest is loaded.\n{lines}", icon=":material/link_off:")


def site() -> str:
    """The dashboard's address as the visitor's browser knows it, with any proxy's prefix."""
    return (st.context.url or "").rstrip("/").removesuffix(f"/{st.session_state['page']}")
