"""Before the first turn: the choice of shop and shoppers, the player's name, and the facts of the shop."""

from dataclasses import replace

import streamlit as st

from perish_core.game import wording
from perish_core.game.links import PLAYER, SEED
from perish_core.game.play import Game
from perish_core.game.setting import READY_SHOPS, Setting
from perish_core.units import Units
from perish_ui.runtime.binding import bound, bound_as_default
from perish_ui.screens.classroom.game import state
from perish_ui.text import plain
from perish_ui.widgets.inputs import box_input

_LINKED = "linked"
_SHORT_NAMES = {"bread": "One-day bread", "sandwiches": "Sandwiches", "de-moor": "De Moor's shop"}


def show_start(game: Game) -> None:
    with st.container(key="game-start"):
        choose_shop(game.setting)
        show_briefing(game.setting)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            ask_name(game)
            st.button("Open the shop", type="primary", icon=":material/storefront:", on_click=state.begin)


def choose_shop(setting: Setting) -> None:
    """A link's own shop is one more choice, for as long as it is the chosen one."""
    ready = {name: replace(each, seed=setting.seed) for name, each in READY_SHOPS.items()}
    chosen = next((name for name, each in ready.items() if _is_same(each, setting)), _LINKED)
    labels = _SHORT_NAMES | ({_LINKED: "This link's shop"} if chosen == _LINKED else {})

    def choose(name: str) -> None:
        state.edit(setting=ready.get(name, setting), moves=())

    with st.container(horizontal=True, vertical_alignment="bottom"):
        widget = bound("game-shop", chosen, choose)
        st.pills("Shop", list(labels), format_func=labels.__getitem__, required=True, **widget)
        box_input("game-seed", SEED, setting.seed, Units(), lambda seed: state.edit_setting(seed=seed), width=170)


def _is_same(one: Setting, other: Setting) -> bool:
    return (one.days_played, one.name, one.currency) == (other.days_played, other.name, other.currency)


def show_briefing(setting: Setting) -> None:
    if setting.name:
        st.caption(plain(setting.name))
    st.markdown("\n".join(f"- **{heading}.** {plain(text)}" for heading, text in wording.briefing(setting)))


def ask_name(game: Game) -> None:
    def rename(name: str) -> None:
        state.edit(player=" ".join("".join(filter(str.isprintable, name)).split()))

    widget = bound_as_default("game-player", game.player, rename)
    st.text_input(f"{PLAYER.label}, for the ranking", max_chars=PLAYER.max_length, width=200, **widget)
