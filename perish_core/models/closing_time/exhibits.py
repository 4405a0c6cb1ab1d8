"""The rule as a picture, what reacting is worth, and the stickers side by side."""

import math

import numpy as np

from perish_core.models.closing_time.accounts import stock_path
from perish_core.models.closing_time.model import ClosingTime
from perish_core.models.closing_time.parameters import HOURS, METRICS, PROFIT
from perish_core.models.closing_time.rule import whole_rule, with_room
from perish_core.models.closing_time.solver import best_policy
from perish_core.models.closing_time.wording import clock_names, is_change, sticker_name
from perish_core.quantity import Quantity
from perish_core.result import Result
from perish_core.story import Chart, DataTable, Exhibit, HeatMap, Series
from perish_core.units import MONEY, SHARE, UNITS, Units

_LEFT = Quantity("Packs left")
_SOLD, _WASTED = METRICS["units_sold"], METRICS["units_wasted"]
_GAIN = Quantity("Better off by", MONEY)
_MOST_ROWS = 120  # of the picture; more would be thinner than its lines
_USUAL_ROUNDS = 3


def rule_picture(model: ClosingTime, result: Result, _units: Units) -> list[Exhibit]:
    markdown = result.decision["markdown"]
    rule = whole_rule(model, after=markdown)
    step = math.ceil(len(rule.markdowns) / _MOST_ROWS)
    counts = list(range(model.stock % step or step, len(rule.markdowns), step))  # through the count now
    hours = clock_names(rule.hours)
    if model.rounds > 1:
        reading = (
            f"Each column is a round. The later ones are for packs that by then still have {sticker_name(markdown)}."
        )
    else:
        reading = "Each column is your one round, made at that time."
    return [
        HeatMap(
            "The whole rule",
            f"The best sticker for packs with {sticker_name(model.current_markdown)} so far. {reading} "
            "“Print”, at the top, makes it a card for the back room.",
            Quantity("Time to closing"),
            _LEFT,
            Quantity("Sticker", SHARE),
            hours,
            counts,
            rule.markdowns[counts],
            discrete=True,
            mark=("Now", hours[0], model.stock) if model.stock else None,
        )
    ]


def worth_of_reacting(model: ClosingTime, _result: Result, _units: Units) -> list[Exhibit]:
    once = model.replace(rounds=1)
    reacting = model if model.rounds > 1 else model.replace(rounds=_USUAL_ROUNDS)
    alone, fixed = model.leave_alone(), once.solve()
    markdown = fixed.decision["markdown"]
    names = (
        "Keep today's sticker" if model.current_markdown else "No sticker",
        f"One fixed sticker: {sticker_name(markdown) if is_change(model, markdown) else 'none pays'}",
        f"Following the count, {reacting.rounds} rounds",
    )
    rows = [
        (name, each.metrics["units_sold"], each.metrics["units_wasted"], each.profit, each.profit - alone.profit)
        for name, each in zip(names, (alone, fixed, reacting.solve()), strict=True)
    ]
    single, several = best_policy(with_room(once)), best_policy(with_room(reacting))
    curves = single.values[0], single.values[single.place(markdown)], several.values.max(axis=0)
    counts = np.arange(len(curves[0]))
    return [
        Chart(
            "What reacting is worth",
            "A fixed sticker gives money away when few are left, and is too small when many are.",
            _LEFT,
            PROFIT,
            [Series(name, counts, curve) for name, curve in zip(names, curves, strict=True)],
            [("Now", model.stock)],
        ),
        DataTable(
            "With the count now",
            "Stickers are paid for; the time that it takes to walk a round is not.",
            [Quantity("Way of working"), _SOLD, _WASTED, PROFIT, _GAIN],
            rows,
        ),
    ]


def stickers_side_by_side(model: ClosingTime, _result: Result, _units: Units) -> list[Chart | DataTable]:
    alone = model.leave_alone()
    rows = []
    for markdown in model.stickers:
        result, needed = model.evaluate(markdown=markdown), model.break_even(markdown)
        must_sell = None if needed is None or needed > model.stock else needed
        sold, gain = result.metrics["units_sold"], result.profit - alone.profit
        rows.append((markdown, model.price * (1 - markdown), must_sell, sold, gain))
    columns = [Quantity("Sticker now", SHARE), Quantity("Price", MONEY), Quantity("Must sell", UNITS)]
    caption = (
        "“Must sell” is the break-even for a sticker kept until closing; a dash means that selling every pack would "
        "not be enough. The last two columns rest on the bargain hunters, and include any later rounds."
    )
    return [DataTable("Sticker by sticker", caption, [*columns, Quantity("Should sell", UNITS), _GAIN], rows)]


def stock_chart(model: ClosingTime, result: Result, _units: Units) -> Chart:
    series = Series("Left", *stock_path(model, result.decision["markdown"]), "area")
    caption = "On an average evening. Any one evening will be faster or slower."
    return Chart("Stock until closing", caption, Quantity("Time from now", HOURS), _LEFT, [series])
