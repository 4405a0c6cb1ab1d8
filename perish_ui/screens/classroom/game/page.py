"""The game's page, which is the briefing, a turn or the review, according to the moves made."""

import streamlit as st

from perish_core.game.links import game_link
from perish_ui.runtime import address
from perish_ui.screens.classroom.game import state
from perish_ui.screens.classroom.game.briefing import show_start
from perish_ui.screens.classroom.game.review import show_review
from perish_ui.screens.classroom.game.teacher import show_teacher
from perish_ui.screens.classroom.game.turn import show_turn
from perish_ui.shell import enter_page
from perish_ui.widgets.toolbar import page_header, share_tool


def show_game() -> None:
    enter_page()
    tools = page_header("Run the shelf", "Order and sticker for four weeks. Can you match the best rule?")
    game = state.open_game()
    address.show_problems()
    with tools:
        share_tool(game_link(game, address.site()))
    played = game.replay()
    if played.turn and state.has_begun(game):
        show_turn(game, played, played.turn)
        return
    player, teacher = st.tabs(["Play", "For the teacher"], key="game-tabs", on_change="rerun")
    if teacher.open:
        with teacher:
            show_teacher(game)
    elif played.turn:
        with player:
            show_start(game)
    else:
        with player:
            show_review(game, played)
