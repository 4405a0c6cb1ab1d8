"""The daily shelf in charts and tables."""

from itertools import pairwise

import numpy as np

from perish_core.models.daily_shelf.levels import level_serving, lowest_level, whole_numbers
from perish_core.models.daily_shelf.model import DailyShelf
from perish_core.models.daily_shelf.parameters import DECISIONS, METRICS, MONEY_PER_DAY, PROFIT, UNITS_PER_DAY
from perish_core.models.daily_shelf.reporting import (
    report,
    reporting_run,
    sample_shelf,
    tally,
)
from perish_core.quantity import Quantity
from perish_core.result import Result
from perish_core.simulation.base_stock import BaseStock, BaseStockPolicy, days_covered
from perish_core.simulation.engine import Policy
from perish_core.simulation.week import WEEK, WEEKDAYS
from perish_core.story import Chart, DataTable, Series
from perish_core.units import SHARE, UNITS, Units, percent

_DAYS_SHOWN = 4 * WEEK
_AGE_BANDS = 6
_PROFIT_BANDS = 25
_CURVE_POINTS = 15
_GOOD_SERVICE = 0.98


def stock_by_age(model: DailyShelf, result: Result, units: Units) -> Chart:
    plan = BaseStock(**result.decision).effective
    return four_weeks(model, BaseStockPolicy(model.shop, [plan]), plan.markdown_days)


def four_weeks(model: DailyShelf, policy: Policy, markdown_days: int = 0) -> Chart:
    """`markdown_days` is that of a standing sticker."""
    stock = sample_shelf(model, policy, _DAYS_SHOWN)
    days = np.arange(1, _DAYS_SHOWN + 1)
    series = [
        Series(_band_name(start + 1, end, markdown_days), days, stock[:, start:end].sum(axis=1), "bar")
        for start, end in pairwise(_age_bands(model.shelf_life, markdown_days))
    ]
    return Chart(
        "Four weeks on the shelf",
        "Stock at opening time in one simulated shop, by the days that it has left.",
        Quantity("Day, starting on a Monday"),
        Quantity("On the shelf", UNITS),
        series[::-1],
        stacked=True,
        ordered=True,
    )


def _age_bands(shelf_life: int, markdown_days: int) -> list[int]:
    """Edges in days left. No band mixes units with and without a sticker."""
    return whole_numbers(np.append(np.linspace(0, shelf_life, _AGE_BANDS + 1), markdown_days))


def _band_name(fewest: int, most: int, markdown_days: int) -> str:
    span = f"{most} days left" if fewest == most else f"{fewest} to {most} days left"
    return ("Last day" if most == 1 else span) + (", marked down" if most <= markdown_days else "")


def details(model: DailyShelf, result: Result, units: Units) -> list[Chart | DataTable]:
    rule = BaseStock(**result.decision).effective
    options = _options(model, rule, result)
    return [
        _weekday_table(model, rule),
        _weekly_profit(model, rule, units),
        _trade_off(model, rule, options),
        _options_table(model, result, options),
    ]


def _weekday_table(model: DailyShelf, rule: BaseStock) -> DataTable:
    demand = (model.shop.trade.daily_means).tolist()
    return DataTable(
        "Order level by weekday",
        "Order this level less what is on the shelf and on its way. It is 0 on a day when no order can be placed.",
        [Quantity("Day", kind="text"), Quantity("Expected demand", UNITS_PER_DAY), DECISIONS["order_up_to"]],
        list(zip(WEEKDAYS, demand, model.weekday_levels(rule.order_up_to), strict=True)),
    )


def _weekly_profit(model: DailyShelf, rule: BaseStock, units: Units) -> Chart:
    profits = report(model, rule).weekly_profits
    poor, good = np.quantile(profits, [0.1, 0.9])
    # Sales come in whole units, so profit may take few values; bands that split them unevenly would look ragged.
    step = max(np.ptp(profits) / _PROFIT_BANDS, 1e-9 * np.abs(profits).max(), 1e-9)
    margin = abs(model.price - model.unit_cost)
    width = margin * np.ceil(step / margin) if 0 < margin < 4 * step else step
    bands, weeks = np.unique(np.floor((profits - profits.min()) / width + 1e-6), return_counts=True)
    return Chart(
        "Good weeks and bad weeks",
        f"Eight weeks in ten bring between {units.money(poor)} and {units.money(good)}.",
        Quantity("Profit", "{money} per week"),
        Quantity("Share of weeks", SHARE),
        [Series("Simulated weeks", profits.min() + width * (bands + 0.5), weeks / len(profits), "bar")],
        [("Average", float(profits.mean()))],
    )


def _options(model: DailyShelf, rule: BaseStock, result: Result) -> dict[str, Result]:
    """This plan, and the nearest levels that halve its waste or serve nearly everybody, where it falls short."""
    levels: dict[str, int | None] = {"This plan": rule.order_up_to}
    if half := result.metrics["units_wasted"] / 2:
        too_wasteful = lowest_level(model, rule, lambda flows: flows.wasted.mean(axis=-1) > half, rule.order_up_to)
        levels["Halve the waste"] = None if too_wasteful is None else too_wasteful - 1
    if result.metrics["fill_rate"] < _GOOD_SERVICE:
        levels[f"Serve {percent(_GOOD_SERVICE)} of demand"] = level_serving(model, rule, _GOOD_SERVICE)
    return {
        name: model.evaluate(**rule._replace(order_up_to=level)._asdict())
        for name, level in levels.items()
        if level is not None
    }


def _trade_off(model: DailyShelf, rule: BaseStock, options: dict[str, Result]) -> Chart:
    levels = [option.decision["order_up_to"] for option in options.values()]
    highest = 1.2 * max(*levels, model.shop.trade.mean * days_covered(model.shop)) + 2
    tried = whole_numbers(np.append(np.linspace(0.8 * min(levels), highest, _CURVE_POINTS), levels))
    flows = tally(model, reporting_run(model), [rule._replace(order_up_to=level) for level in tried])
    points = [
        Series(name, [1 - option.metrics["fill_rate"]], [option.metrics["waste_share"]], "points")
        for name, option in options.items()
    ]
    return Chart(
        "Waste against empty shelves",
        "Each point on the line is an order level. Ordering more turns fewer shoppers away and throws more out.",
        Quantity("Shoppers who find nothing", SHARE),
        METRICS["waste_share"],
        [Series("Other order levels", 1 - flows.fill_rate, flows.waste_share), *points],
    )


def _options_table(model: DailyShelf, result: Result, options: dict[str, Result]) -> DataTable:
    shown = ("units_wasted", "fill_rate")
    rows = [
        (
            name
            + (" (over the markdown limit)" if option.metrics["markdown_share"] > model.max_markdown_share else ""),
            option.decision["order_up_to"],
            *(option.metrics[metric] for metric in shown),
            option.profit,
            result.profit - option.profit,
        )
        for name, option in options.items()
    ]
    caption = "Only the order level changes."
    if not result.metrics["units_wasted"]:
        caption += " This plan already wastes nothing."
    if result.metrics["fill_rate"] >= _GOOD_SERVICE:
        caption += f" This plan already serves at least {percent(_GOOD_SERVICE)} of demand."
    columns = [Quantity("Aim", kind="text"), DECISIONS["order_up_to"], *(METRICS[metric] for metric in shown), PROFIT]
    return DataTable(
        "What less waste or fuller shelves cost", caption, [*columns, Quantity("Cost", MONEY_PER_DAY)], rows
    )
