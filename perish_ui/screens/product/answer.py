"""The answer on the page: the week's orders, the sticker rule, the figures and two pictures."""

import re
from dataclasses import replace

import streamlit as st

from perish_core.models.daily_shelf.charts import four_weeks
from perish_core.planning.advice import Advice
from perish_core.planning.exploring import WEEKLY_PROFIT, profit_against_waste
from perish_core.quantity import Quantity
from perish_core.result import Result
from perish_core.simulation.week import WEEK
from perish_core.story import Chart, DataTable
from perish_core.units import SHARE
from perish_ui.runtime import cache
from perish_ui.screens.product import wording
from perish_ui.screens.product.what_ifs import show_closing_time_link
from perish_ui.text import plain
from perish_ui.widgets.answer import show_figure, show_sentence, show_warnings
from perish_ui.widgets.exhibits import show_exhibits, show_grid

_BAND = re.compile(r"\S+ left: \S+( ·)?")
_FIGURES = (
    (WEEKLY_PROFIT, 1),
    (Quantity("Sold a day"), 0),
    (Quantity("Thrown away", SHARE), -1),
    (Quantity("Shoppers served", SHARE), 0),
)


def show_rule(advice: Advice) -> None:
    told = advice.instructions
    show_sentence(advice.product.name, told.headline)
    show_warnings(advice.warnings, advice.product.units)
    if not told.order_days:
        return
    orders, stickers = st.columns([3, 2], gap="medium")
    with orders:
        _show_words("week", told.order_table)
        if told.how_to_correct:
            st.markdown(plain(told.how_to_correct))
    with stickers, st.container(key="sticker-rule", gap="xsmall"):
        st.markdown(f"**{plain(told.sticker_sentence)}**")
        if table := told.sticker_table:
            _show_words("stickers", table)
        st.markdown(plain(wording.sticker_reasoning(advice)))
        show_closing_time_link(advice)


def _unbroken(band: re.Match[str]) -> str:
    """A line may break between two counts with their orders, but not inside one."""
    return band[0].replace(" ", "\u00a0").replace("–", "–\u2060")


def _show_words(key: str, table: DataTable) -> None:
    rows = [[_BAND.sub(_unbroken, plain(str(cell))) for cell in row] for row in table.rows]
    show_grid(key, [column.label for column in table.columns], rows, [True] * len(table.columns))


def _figures(advice: Advice, result: Result) -> list[float]:
    sold = advice.per_open_day(result.metrics["units_sold"])
    return [
        WEEK * result.profit,
        round(sold, 1 if sold < 10 else 0),
        result.metrics["waste_share"],
        result.metrics["fill_rate"],
    ]


def figures_table(advice: Advice) -> DataTable:
    results = {name: each for name, each in (("Our advice", advice.rule.result), ("Today", advice.today)) if each}
    rows: list[list[float | str]] = [[name, *_figures(advice, result)] for name, result in results.items()]
    return DataTable("What it earns", "", [Quantity("Plan"), *(quantity for quantity, _ in _FIGURES)], rows)


def show_figures(advice: Advice) -> None:
    today = _figures(advice, advice.today) if advice.today else [None] * len(_FIGURES)
    if outcome := wording.outcome(advice):
        st.markdown(plain(outcome))
    with st.container(horizontal=True, key="figures"):
        for (quantity, better), value, before in zip(
            _FIGURES, _figures(advice, advice.rule.result), today, strict=True
        ):
            show_figure(quantity, value, before, advice.product.units, better)


@cache.remembered(64)
def pictures(advice: Advice) -> list[Chart]:
    return [replace(four_weeks(advice.model, advice.rule.policy()), caption=""), profit_against_waste(advice)]


def show_pictures(advice: Advice) -> None:
    show_exhibits("picture", pictures(advice), advice.product.units)
