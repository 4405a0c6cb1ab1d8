"""For the teacher: the link to hand out, and the ranking of the links that come back."""

from collections.abc import Mapping

import streamlit as st

from perish_core.game import wording
from perish_core.game.links import game_link
from perish_core.game.play import Game
from perish_core.game.ranking import Ranking, rank_class
from perish_core.game.review import EXACT_RULE, HALF_A_CENT, Score, rule_scores
from perish_core.game.setting import Setting
from perish_core.quantity import InputError
from perish_ui.charts.plot import plot
from perish_ui.exports.qr import qr_svg
from perish_ui.runtime import address, cache, workers
from perish_ui.runtime.binding import bound
from perish_ui.screens.classroom.game import exhibits
from perish_ui.text import plain
from perish_ui.widgets.answer import show_sentence
from perish_ui.widgets.exhibits import show_exhibit
from perish_ui.widgets.memory import Memory, remember

_PASTED = "pasted_links"
_MEMORY = Memory("class", "these links", "Download the ranking before you leave.")
_CHART = (
    "Each player is marked with their rank. Further left means better judgement. "
    "Of two players who judged equally well, the higher one was luckier."
)


@cache.remembered(8)
def _ranking(links: str) -> tuple[Ranking, Mapping[str, Score]]:
    ranking = workers.run(rank_class, links)
    return ranking, workers.run(rule_scores, ranking.setting) if ranking.setting else {}


def show_teacher(game: Game) -> None:
    handing_out, collecting = st.columns(2, gap="large")
    with handing_out:
        _show_class_link(game.setting)
    with collecting:
        text = _ask_for_links()
    if not text.strip():
        return
    try:
        with st.spinner("Playing every game again…"):
            ranking, rules = _ranking(text)
    except InputError as error:
        st.error(plain(str(error)), icon=":material/error:")
        return
    if ranking.skipped:
        lines = "\n".join(f"- {plain(reason)}" for reason in ranking.skipped)
        st.warning(f"Left out of the ranking:\n{lines}", icon=":material/link_off:")
    if ranking.setting:
        _show_ranking(ranking.setting, ranking, rules)


def _ask_for_links() -> str:
    def keep(text: str) -> None:
        st.session_state[_PASTED] = text

    text: str = st.session_state.get(_PASTED, "")
    st.markdown("#### 2. Paste the links that come back", anchors=False)
    label = "One link on each line. To rename a player, write Ada = before the link."
    st.text_area(label, height=160, **bound("game-links", text, keep))
    st.button("Rank the class", type="primary")  # leaving the box is what sends the links
    remember(_MEMORY, {"text": text} if text.strip() else None, lambda content: keep(str(content["text"])))
    return text


def _show_class_link(setting: Setting) -> None:
    link = game_link(Game(setting), address.site())
    st.markdown("#### 1. Hand out this link", anchors=False)
    st.markdown(
        f"It opens **{plain(wording.subject(setting))}**, so everybody meets the same shoppers. Choose another shop or "
        "game number under **Play**."
    )
    st.code(link, language=None)
    code = st.expander("As a QR code, to project", key="game-code", on_change="rerun")
    if code.open and (picture := qr_svg(link)):
        code.image(picture, width=520, alt="QR code of the class's link")


def _show_ranking(setting: Setting, ranking: Ranking, rules: Mapping[str, Score]) -> None:
    entries, units = ranking.entries, setting.units
    first = [entry.game.player for entry in entries if entry.rank == 1]
    winner = f"{first[0]} comes first" if len(first) == 1 else f"{len(first)} players share first place"
    ahead = sum(entry.score.profit > rules[EXACT_RULE].profit + HALF_A_CENT for entry in entries)
    chased = sum(entry.score.chasing.chased for entry in entries)
    show_sentence(
        wording.subject(setting),
        f"{winner}. Of {len(entries)} ranked, {ahead or 'none'} beat the exact rule and {chased or 'none'} chased "
        "demand.",
    )
    table, chart = st.columns(2, gap="large")
    with table:
        show_exhibit("game-ranking", exhibits.ranking_table(setting, ranking, rules), units)
    with chart:
        st.markdown("#### Judgement and luck", anchors=False)
        plot("game-class", exhibits.class_figure(setting, ranking, rules, units), f"Judgement and luck. {_CHART}")
        st.caption(_CHART)
