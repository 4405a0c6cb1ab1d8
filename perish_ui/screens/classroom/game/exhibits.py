"""The tables and charts of a finished game, and of a class."""

from collections.abc import Mapping

import numpy as np

from perish_core.game.chasing import Chasing
from perish_core.game.ranking import Ranking
from perish_core.game.review import EXACT_RULE, Score
from perish_core.game.setting import DAYS, Setting
from perish_core.game.wording import as_score, score_name
from perish_core.quantity import Quantity
from perish_core.story import Chart, DataTable, Series
from perish_core.units import MONEY, SHARE, UNITS, Units
from perish_ui.charts.series import chart_figure
from perish_ui.charts.style import Figure, literal

_JUDGEMENT = Quantity("Expected cost of mistakes", MONEY)
_RULES = (
    "The single level tops the stock up to a set number and always uses one sticker. The shop rule counts old stock "
    "for less and stickers by the count. The exact rule is the best possible on average, though not on every run of "
    "days. None of them knows who will come."
)


def scores_table(setting: Setting, scores: Mapping[str, Score]) -> DataTable:
    columns = [Quantity("Who"), Quantity(score_name(setting), MONEY), Quantity("Wasted"), Quantity("Turned away")]
    rows: list[list[float | str]] = [
        [name, as_score(setting, each.profit), each.wasted, each.lost_sales, each.expected_cost]
        for name, each in scores.items()
    ]
    return DataTable("On the same days", _RULES, [*columns, _JUDGEMENT], rows)


def race_chart(scores: Mapping[str, Score]) -> Chart:
    exact, days = scores[EXACT_RULE].running_profit, np.arange(DAYS + 1)
    return Chart(
        "Ahead of the exact rule, or behind",
        "The running total, less the exact rule's. Above zero is ahead.",
        Quantity("Day"),
        Quantity("Lead", MONEY),
        [
            Series(name, days, [0, *np.subtract(each.running_profit, exact).round(6)])
            for name, each in scores.items()
            if name != EXACT_RULE
        ],
    )


def chasing_chart(chasing: Chasing) -> Chart:
    series = [Series("Your orders", chasing.surprises, chasing.excesses, "points")]
    if chasing.slope is not None:
        ends = np.array([min(chasing.surprises), max(chasing.surprises)])
        trend = np.mean(chasing.excesses) + chasing.slope * (ends - np.mean(chasing.surprises))
        series.append(Series("Trend", ends, trend))
    return Chart(
        "",
        "Each dot is an order, against the exact rule's for the same stock. Chasing makes the line rise.",
        Quantity("Shoppers above usual, the day before"),
        Quantity("Order above the best", UNITS),
        series,
    )


def ranking_table(setting: Setting, ranking: Ranking, rules: Mapping[str, Score]) -> DataTable:
    """The players in order, with each rule at the place that it would have taken."""
    lines = list(rules.items())[::-1]
    lines += [(f"{entry.rank}. {entry.game.player}", entry.score) for entry in ranking.entries]
    rows: list[list[float | str]] = [
        [name, as_score(setting, each.profit), each.expected_cost, each.waste_share, _chased(each.chasing)]
        for name, each in sorted(lines, key=lambda line: -round(line[1].profit, 2))
    ]
    columns = [Quantity("Player"), Quantity(score_name(setting), MONEY), _JUDGEMENT]
    return DataTable(
        "Ranking",
        "The expected cost of mistakes leaves luck out: it is what the decisions would lose on average days. "
        "A player chased if their orders followed the demand of the day before.",
        [*columns, Quantity("Wasted", SHARE), Quantity("Chased")],
        rows,
    )


def _chased(chasing: Chasing) -> str:
    return "–" if chasing.slope is None else "yes" if chasing.chased else "no"


def class_figure(setting: Setting, ranking: Ranking, rules: Mapping[str, Score], units: Units) -> Figure:
    """Each player's result against their judgement, with the name on hovering."""
    groups = {"Players": [entry.score for entry in ranking.entries]} | {name: [each] for name, each in rules.items()}
    series = [
        Series(
            name, [each.expected_cost for each in group], [as_score(setting, each.profit) for each in group], "points"
        )
        for name, group in groups.items()
    ]
    figure = chart_figure(Chart("", "", _JUDGEMENT, Quantity(score_name(setting), MONEY), series), units, height=420)
    ranks = {"mode": "markers+text", "text": [entry.rank for entry in ranking.entries], "textposition": "top center"}
    names = {"hovertext": [literal(entry.game.player) for entry in ranking.entries], "hoverinfo": "text"}
    figure["data"][0] |= ranks | names | {"cliponaxis": False}
    return figure
