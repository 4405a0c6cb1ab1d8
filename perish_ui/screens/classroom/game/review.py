"""The end of a game: the score beside the rules', luck told from judgement, and the link to hand in."""

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from perish_core.game import wording
from perish_core.game.play import Game, Playthrough
from perish_core.game.review import HALF_A_CENT, Score, game_scores
from perish_core.game.setting import Setting
from perish_ui.runtime import cache, workers
from perish_ui.screens.classroom.game import exhibits, state
from perish_ui.screens.classroom.game.diary import diary_table
from perish_ui.screens.classroom.game.hand_in import show_hand_in
from perish_ui.text import plain
from perish_ui.widgets.answer import show_sentence
from perish_ui.widgets.exhibits import show_exhibit, show_table

_COSTLIEST = 3


@cache.remembered(64)
def _scores(game: Game) -> tuple[Score, Mapping[str, Score]]:
    return workers.run(game_scores, game)


def show_review(game: Game, played: Playthrough) -> None:
    setting, units = game.setting, game.setting.units
    with st.spinner("The three rules are playing your days…"):
        mine, rules = _scores(replace(game, player=""))
    scores = {"You": mine, **rules}
    show_sentence(wording.subject(setting, game.player), wording.headline(setting, mine, rules))
    st.markdown(plain(wording.luck_and_judgement(setting, mine, rules)))

    table, race = st.columns(2, gap="large")
    with table:
        show_exhibit("game-scores", exhibits.scores_table(setting, scores), units)
        show_hand_in(game)
    with race:
        show_exhibit("game-race", exhibits.race_chart(scores), units)
    decisions, chasing = st.columns(2, gap="large")
    with decisions:
        _show_mistakes(setting, mine)
    with chasing:
        st.markdown("#### Did you chase yesterday's demand?", anchors=False)
        st.markdown(plain(wording.chasing_in_words(mine.chasing)))
        if mine.chasing.slope is not None:
            show_exhibit("game-chasing", exhibits.chasing_chart(mine.chasing), units)

    with st.expander("Day by day, with the shoppers you did not see"):
        show_table("game-days", diary_table(setting, played), units)
    st.button("Play again", icon=":material/replay:", on_click=state.start_again)


def _show_mistakes(setting: Setting, mine: Score) -> None:
    st.markdown("#### The decisions that cost most", anchors=False)
    costliest = [mistake for mistake in mine.mistakes[:_COSTLIEST] if mistake.cost >= HALF_A_CENT]
    for mistake in costliest:
        title, text = wording.mistake_in_words(setting, mistake)
        with st.container(border=True):
            st.markdown(f"**{plain(title)}**  \n{plain(text)}")
    if costliest:
        st.caption("Each amount is the average over all the shoppers who might have come, not over those who did.")
    else:
        st.markdown("None of them cost anything.")
