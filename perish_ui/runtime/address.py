"""The address bar, which always holds what the page shows. The server stores nothing else."""

import json
from collections import deque
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import streamlit as st

from perish_core.sharing.query import Pairs, Query, Reading, to_link
from perish_ui.runtime import connection
from perish_ui.text import plain

Content = TypeVar("Content")

_RECENT, _EDITED, _PROBLEMS, _SENT = "recent_addresses", "address_edited", "address_problems", "address_sent"
_FRAME_PREFIX = "/~/+"  # Community Cloud serves the app here, and shows it in a frame at the public address
# On arrival the browser may still be at the previous page's path, which must not get this page's query.
# A host that frames the app is told as Streamlit tells it of an edit.
_REPLACE = """function replace(page, search, tries) {
    if (!location.pathname.endsWith(page)) return tries && setTimeout(replace, 20, page, search, tries - 1);
    history.replaceState(history.state, "", location.pathname + search + location.hash);
    if (parent !== window) parent.postMessage({stCommVersion: 1, type: "SET_QUERY_PARAM", queryParams: search}, "*");
}"""


class _Sent(NamedTuple):
    """The address of the last edit, kept until the browser sends it back."""

    page: str
    query: Query
    connection: str | None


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
        kept, state[_PROBLEMS], state[_SENT] = reading.content, reading.problems, None
    return kept


def _is_new(address: Query) -> bool:
    """A browser that has yet to hear of an edit still sends an earlier address, which must not pass for Back."""
    return _is_history_navigation() or address not in _recent()


def _is_history_navigation() -> bool:
    """Streamlit has no public way to tell. Without its private one, Back undoes no recent edit, and nothing is lost."""
    try:
        from streamlit.runtime.scriptrunner import get_script_run_ctx
    except ImportError:
        return False
    return bool(getattr(get_script_run_ctx(), "is_history_navigation", False))


def browser_is_behind() -> bool:
    """Whether the browser asked for this run before it heard of the last edit. Ask before `write`."""
    sent: _Sent | None = st.session_state.get(_SENT)
    return sent is not None and sent.page == st.session_state["page"] and sent.query != st.query_params.to_dict()


def browser_has_caught_up() -> bool:
    """Whether the last address written was that of an edit, and the browser has sent it back. Ask before `write`."""
    return st.session_state.get(_SENT) is not None and not browser_is_behind()


def _recent() -> deque[Query]:
    return st.session_state.setdefault(_RECENT, deque(maxlen=16))


def write(query: Query) -> None:
    """An edit is a step in the browser's history. Anything else completes the present entry, so Back works."""
    # Always there, so that what follows it keeps its place on the page.
    st.html(f"<script>{_update(query)}</script>", unsafe_allow_javascript=True)
    st.session_state[_EDITED] = False


def write_edit(query: Query) -> None:
    """As `write`, straight after an edit. That needs no script, and so no place on the page."""
    _update(query)
    st.session_state[_EDITED] = False


def _update(query: Query) -> str:
    """Returns the script that completes the present entry, if one is needed."""
    state, script, address = st.session_state, "", st.query_params.to_dict()
    _recent().extend((address, query))
    behind = browser_is_behind() and not arriving()
    if not behind:
        state[_SENT] = None
    lost = behind and state[_SENT].connection != connection.identity()
    if lost or ((behind or query != address) and (state.get(_EDITED) or not st.context.url)):
        state[_SENT] = _Sent(state["page"], query, connection.identity())
        st.query_params.from_dict(query)
    elif query != address or arriving():
        state["address_replaced"] = state.get("address_replaced", 0) + 1  # a script runs only if its text is new
        page, _, search = to_link(state["page"], query).partition("?")
        arguments = json.dumps([page, f"?{search}" if search else "", 100, state["address_replaced"]])
        script = f"({_REPLACE})(...{arguments})"
    return script


def arriving() -> bool:
    """Whether this is the first run on this page."""
    return st.session_state["page"] != st.session_state["previous_page"]


def stay_on_page() -> None:
    """Call before a run that draws only parts of the page, which is never the first on it."""
    st.session_state["previous_page"] = st.session_state["page"]


def show_problems() -> None:
    """What was passed over in the link that opened this page. It stays up until the next change."""
    if problems := st.session_state.get(_PROBLEMS):
        lines = "\n".join(f"- {plain(problem)}" for problem in problems)
        st.warning(f"Part of the link could not be used; the rest is loaded.\n{lines}", icon=":material/link_off:")


def site() -> str:
    """The dashboard's address as the visitor's browser knows it, with a proxy's prefix but not a frame's."""
    return (st.context.url or "").rstrip("/").removesuffix(f"/{st.session_state['page']}").removesuffix(_FRAME_PREFIX)
