from types import SimpleNamespace

import pytest
import streamlit as st
from streamlit.runtime import scriptrunner

from perish_ui.runtime import address


@pytest.mark.parametrize(
    ("url", "page", "site"),
    [
        ("https://shop.example/product", "product", "https://shop.example"),
        ("https://shop.example/perish/product/", "product", "https://shop.example/perish"),
        ("https://shop.example/~/+/product", "product", "https://shop.example"),
        ("https://shop.example/~/+/", "", "https://shop.example"),
        (None, "product", ""),
    ],
)
def test_links_keep_a_proxys_prefix_and_drop_a_frames(monkeypatch, url, page, site):
    monkeypatch.setattr(st, "context", SimpleNamespace(url=url))
    monkeypatch.setattr(st, "session_state", {"page": page})
    assert address.site() == site


@pytest.mark.parametrize(
    ("run", "shown"),
    [(SimpleNamespace(is_history_navigation=True), "earlier"), (SimpleNamespace(), "edited"), (None, "edited")],
    ids=["as now", "no such flag", "no such function"],
)
def test_a_streamlit_that_does_not_tell_of_back_keeps_the_scenario(monkeypatch, run, shown):
    if run:
        monkeypatch.setattr(scriptrunner, "get_script_run_ctx", lambda: run)
    else:
        monkeypatch.delattr(scriptrunner, "get_script_run_ctx")
    earlier = {"name": "earlier"}
    monkeypatch.setattr(st, "query_params", SimpleNamespace(to_dict=earlier.copy, get_all=lambda key: [earlier[key]]))
    monkeypatch.setattr(st, "session_state", {"page": "a", "previous_page": "a", "recent_addresses": [earlier]})
    assert address.opened("edited", lambda pairs: SimpleNamespace(content=dict(pairs)["name"], problems=())) == shown
