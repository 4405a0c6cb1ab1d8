"""The player's name, and the link to hand in with it."""

from dataclasses import replace
from pathlib import Path

import streamlit as st

from perish_core.game.links import game_link
from perish_core.game.play import Game
from perish_ui.runtime import address
from perish_ui.runtime.scripts import read_script
from perish_ui.screens.classroom.game.briefing import ask_name

_SCRIPT = read_script(Path(__file__).with_suffix(".js"))
_HTML = '<div class="hand-in"><button aria-live="polite"></button><input readonly aria-label="Your link"></div>'


def show_hand_in(game: Game) -> None:
    st.markdown("#### Hand it in", anchors=False)
    ask_name(game)
    component = st.components.v2.component("perish_hand_in", html=_HTML, js=_SCRIPT, isolate_styles=False)
    component(key="game-link", data={"link": game_link(replace(game, player=""), address.site())})
    st.caption("Send this link to your teacher. It holds your name and every move.")
