"""A page with one text that the browser remembers."""

import streamlit as st

from perish_ui.runtime.binding import bound_afresh
from perish_ui.shell import run_page
from perish_ui.widgets.memory import Memory, remember


def keep(text):
    st.session_state["kept"] = text


def notes():
    st.title("Notes")
    text = st.session_state.get("kept", "")
    st.text_input("Note", **bound_afresh("note", text, keep))
    memory = Memory("note", "your note", "Write it down.")
    remember(memory, {"text": text} if text else None, lambda content: keep(content["text"]))


run_page(st.navigation([st.Page(notes)]))
