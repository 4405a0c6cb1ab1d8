"""One turn: what happened, the stock by date, and a button for each choice. It shows only what a shop could see."""

import streamlit as st

from perish_core.game import wording
from perish_core.game.play import Game, Move, Playthrough, Turn
from perish_core.game.setting import DAYS, Setting
from perish_ui.screens.classroom.game import state
from perish_ui.screens.classroom.game.briefing import show_briefing
from perish_ui.screens.classroom.game.diary import diary_table
from perish_ui.tables import cell_texts
from perish_ui.text import plain
from perish_ui.widgets.exhibits import show_grid


def show_turn(game: Game, played: Playthrough, turn: Turn) -> None:
    setting = game.setting
    deciding, records = st.columns(2, gap="large")
    with deciding, st.container(key="game-turn", gap="xsmall"):
        st.progress(turn.day / DAYS, f"**{wording.date_of(turn.day)}** · day {turn.day + 1} of {DAYS}")
        with st.container(key="game-news"):
            st.markdown(plain(wording.news(setting, played)))
        st.markdown(_shelf(turn), unsafe_allow_html=True)
        question, hint = wording.question(setting, turn)
        st.subheader(plain(question), anchor=False)
        st.caption(plain(hint))
        _show_choices(len(game.moves), turn)
    with records:
        _show_records(setting, played)
        with st.expander("The shop's facts"):
            show_briefing(setting)
        with st.expander("Start again"):
            st.button("Drop this game and choose a shop", on_click=state.start_again)


def _shelf(turn: Turn) -> str:
    """A tile for each date on the shelf and for each delivery on its way. It holds no text of the user's."""
    last_day, *fresher = turn.stock
    tiles = [("last", last_day, "last day" if fresher else "on the shelf")]
    tiles += [("fresh", units, f"{left} days left") for left, units in enumerate(fresher, 2)]
    tiles += [
        ("coming", units, f"due {wording.weekday_of(turn.day + wait)[:3]}")
        for wait, units in enumerate(turn.on_order, 1)
        if units
    ]
    items = "".join(
        f'<li class="{kind if units else "none"}"><b>{units}</b> {text}</li>' for kind, units, text in tiles
    )
    return f'<ul class="game-shelf" aria-label="Stock by date">{items}</ul>'


def _show_choices(moves_made: int, turn: Turn) -> None:
    with st.container(horizontal=True, key=f"game-choices-{turn.kind}"):
        for amount in turn.choices:
            label = str(amount) if turn.kind == "order" else f"{amount}%" if amount else "None"
            move = moves_made, Move(turn.kind, amount)
            st.button(label, key=f"move-{moves_made}-{amount}", on_click=state.make_move, args=move, width="stretch")


def _show_records(setting: Setting, played: Playthrough) -> None:
    if not played.seen:
        return
    total = setting.units.money(wording.as_score(setting, sum(day.profit for day in played.seen)))
    st.markdown(f"**{wording.score_name(setting)} so far: {plain(total)}**")
    if setting.shop.costs.shortage_cost:
        st.caption("Without the cost of shoppers who found the shelf empty. You learn their number at the end.")
    table = diary_table(setting, played)
    rows = [[plain(cell) for cell in row] for row in reversed(cell_texts(table, setting.units))]
    show_grid("game-diary", [column.label for column in table.columns], rows, [True] + [False] * (len(rows[0]) - 1))
