"""The address bar, which always holds what the page shows. The server stores nothing else."""

import json
from collections import deque
from collections.abc import Callable
from typing import TypeVar

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from perish_core.sharing.query import Pairs, Query, Reading, to_link
from perish_ui.text import plain

Content = TypeVar("Content")

_RECENT, _EDITED, _PROBLEMS = "recent_addresses", "address_edited", "address_problems"
# On arrival the browser may still be at the previous page's path, which must not get this page's query.
_REPLACE = """function replace(page, search, tries) {
    if (location.pathname.endsWith(page)) history.replaceState(history.state, "", "?" + search);
    else if (tries) setTimeout(replace, 20, page, search, tries - 1);
}"""


def mark_edited() -> None:
    """Called by whatever changes the page's content. The browser's address is then behind, and is not read."""
    st.session_state[_EDITED] = True


def opened(kept: Content, read: Callable[[Pairs], Reading[Content]]) -> Content:
    """What the page should show: a newly opened address if there is one, else what the session kept."""
    state, address = st.session_state, st.query_params.to_dict()
    if state.get(_EDITED) or arriving():
        state[_PROBLEMS] = ()
    if address and not state.get(_EDITED) and (arriving() or _is_new(address)):
        reading = read([(key, value) for key in address for value in st.query_params.get_all(key)])
        kept, state[_PROBLEMS] = reading.content, reading.problems
    return kept


def _is_new(address: Query) -> bool:
    """A browser that has yet to hear of an edit still sends an earlier address, which must not pass for Back."""
    run = get_script_run_ctx()
    return bool(run and run.is_history_navigation) or address not in _recent()


def _recent() -> deque[Query]:
    return st.session_state.setdefault(_RECENT, deque(maxlen=16))


def write(query: Query) -> None:
    """An edit is a step in the browser's history. Anything else completes the present entry, so Back works."""
    state, script, address = st.session_state, "", st.query_params.to_dict()
    _recent().extend((address, query))
    if query != address:
        if state.get(_EDITED) or not st.context.url:
            st.query_params.from_dict(query)
        else:
            state["address_replaced"] = state.get("address_replaced", 0) + 1  # a script runs only if its text is new
            page, _, search = to_link(state["page"], query).partition("?")
            script = f"({_REPLACE})({json.dumps(page)}, {json.dumps(search)}, 100, {state['address_replaced']})"
    # Always there, so that what follows it keeps its place on the page.
    st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)
    state[_EDITED] = False


def arriving() -> bool:
    """Whether this is the first run on this page."""
    return st.session_state["page"] != st.session_state["previous_page"]


def show_problems() -> None:
    """What was passed over in the link that opened this page. It stays up until the next change."""
    if problems := st.session_state.get(_PROBLEMS):
        lines = "\n".join(f"- {plain(problem)}" for problem in problems)
        st.warning(f"Part of the link could not be used; the rest is loaded.\n{lines}", icon=":material/link_off:")


def site() -> str:
    """The dashboard's address as the visitor's browser knows it, with any proxy's prefix."""
    return (st.context.url or "").rstrip("/").removesuffix(f"/{st.session_state['page']}")
