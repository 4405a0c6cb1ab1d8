"""The visitor's game. The address holds all of it, so a reload or a restarted server loses nothing."""

from dataclasses import replace
from typing import Any

import streamlit as st

from perish_core.game.links import FIRST_SHOP, game_query, read_game
from perish_core.game.play import Game, Move
from perish_ui.runtime import address

_GAME, _BRIEFED = "game", "game_briefed"


def _kept() -> Game:
    return st.session_state.get(_GAME) or Game(FIRST_SHOP)


def open_game() -> Game:
    """The game for this run: that of a newly opened link, or else the one kept."""
    game = st.session_state[_GAME] = address.opened(_kept(), read_game)
    address.write(game_query(game))
    return game


def edit(**changes: Any) -> None:
    st.session_state[_GAME] = replace(_kept(), **changes)
    address.mark_edited()


def edit_setting(**changes: Any) -> None:
    edit(setting=replace(_kept().setting, **changes), moves=())


def make_move(number: int, move: Move) -> None:
    """`number` counts the moves before this one. A second tap on the same turn changes nothing."""
    if len(moves := _kept().moves) == number:
        edit(moves=(*moves, move))


def begin() -> None:
    st.session_state[_BRIEFED] = _kept().setting


def start_again() -> None:
    st.session_state[_BRIEFED] = None
    edit(moves=())


def has_begun(game: Game) -> bool:
    return bool(game.moves) or st.session_state.get(_BRIEFED) == game.setting
