"""The single level, the shop rule and the exact rule side by side, and the exact order as a map."""

import numpy as np

from perish_core.models.daily_shelf.instructions import Instructions
from perish_core.models.daily_shelf.model import DailyShelf
from perish_core.models.daily_shelf.parameters import METRICS, PROFIT
from perish_core.models.daily_shelf.rules import ExactRule
from perish_core.quantity import Quantity
from perish_core.result import Result
from perish_core.simulation.exact.states import MAX_STATES, States
from perish_core.simulation.shelf import StockCount
from perish_core.simulation.week import WEEK, WEEKDAYS
from perish_core.story import Chart, DataTable, Exhibit, HeatMap, Series
from perish_core.units import UNITS, Units

_PAGE_WORK = 4e7  # a few seconds; a longer wait is for Python
_ORDER = Quantity("Order", UNITS)
_MAP_CELLS = 12  # along each side


def _exact_rule(model: DailyShelf) -> ExactRule | str:
    """The rule, or else why the page does not show it."""
    states = States.of(model.shop)
    if states.is_solvable and states.work <= _PAGE_WORK:
        return model.exact_rule()
    if states.is_solvable:
        return f"The exact rule has {states.count:,} states here, too slow for a page: use exact_rule() in Python."
    return (
        f"This shop is too large for the exact rule, which takes up to {MAX_STATES:,} states. "
        "Try a few units a day and a life of two or three days."
    )


def three_rules(model: DailyShelf, result: Result, units: Units) -> list[Exhibit]:
    told, exact = Instructions(model.best_rule()), _exact_rule(model)
    rules = [
        ("Single level", result, _asked_by_level(result)),
        ("Shop rule", told.rule.result, _asked_by_shop_rule(told)),
    ]
    caption = (
        f"The first two are simulated, to within about {units.money(2 * result.metrics['profit_standard_error'])}. "
    )
    if isinstance(exact, ExactRule):
        rules.append(
            ("Exact rule", exact.result, f"Count every date, and look up a table of {exact.states.count:,} rows.")
        )
    caption += (
        exact
        if isinstance(exact, str)
        else " ".join(each for each in exact.result.warnings if each not in result.warnings)
    )
    shown = ("waste_share", "fill_rate")
    comparison = DataTable(
        "Three rules for this shop",
        caption.strip(),
        [Quantity("Rule"), PROFIT, *(METRICS[name] for name in shown), Quantity("What it asks of the staff")],
        [(name, each.profit, *(each.metrics[metric] for metric in shown), asked) for name, each, asked in rules],
    )
    orders, stickers = told.order_table, told.sticker_table
    evening = "An order at closing the evening before is the same." * (not model.lead_time and told.needs_a_count)
    said = f"{told.headline} {told.how_to_correct} {evening} {'' if stickers else told.sticker_sentence}"
    tables = [comparison, DataTable("The shop rule", " ".join(said.split()), orders.columns, orders.rows)]
    if stickers:
        tables.append(DataTable(told.sticker_sentence.removesuffix(":"), "", stickers.columns, stickers.rows))
    return list(tables)


def _asked_by_level(result: Result) -> str:
    sticker = result.decision["markdown"] and result.decision["markdown_days"]
    return "Count all the stock and top it up." + " Sticker every pack near its date." * bool(sticker)


def _asked_by_shop_rule(told: Instructions) -> str:
    days = [day for day in told.order_days if day.correction]
    by_date = any(weight < 4 for day in days for _, weight in day.by_date)
    counting = "Count old stock apart, and correct a usual order." if by_date else "Count, and correct a usual order."
    stickers = f" Sticker a surplus: about {told.rule.report.stickers_per_week:,.0f} packs a week."
    return (counting if days else "Place a standing order.") + stickers * bool(told.rule.settings.stickers)


def order_days(model: DailyShelf) -> list[str]:
    shop = model.shop
    return [WEEKDAYS[day] for day in shop.supply.order_days[: 1 if shop.days_are_alike else WEEK]]


def order_maps(model: DailyShelf, result: Result, units: Units, day_name: str) -> list[Exhibit]:
    """The exact order over the oldest and the freshest stock of one morning, beside the single level's."""
    exact, supply, day = _exact_rule(model), model.shop.supply, WEEKDAYS.index(day_name)
    if isinstance(exact, str):
        return [DataTable("", exact, [], [])]
    piles = supply.days_left_on(day)
    if not piles:
        orders = (
            exact.order(day, *_split([0] * supply.cycle, model)),
            _topped_up(model, result, day, [0] * supply.cycle),
        )
        caption = "The shelf is always empty on this morning, so there is nothing to count."
        return [
            DataTable(
                "", caption, [Quantity(f"{rule} orders", UNITS) for rule in ("Exact rule", "Single level")], [orders]
            )
        ]
    old, fresh = piles[0], piles[-1]
    x, y = _counts(exact, day, fresh), _counts(exact, day, old) if old < fresh else [0]

    def morning(across: int, up: int) -> list[int]:
        return [up * (left == old) + across * (left == fresh) for left in range(1, supply.cycle + 1)]

    cells = {
        "Exact rule": [[exact.order(day, *_split(morning(across, up), model)) for across in x] for up in y],
        "Single level": [[_topped_up(model, result, day, morning(across, up)) for across in x] for up in y],
    }
    if old == fresh:
        bars = [Series(rule, x, orders[0], "bar") for rule, orders in cells.items()]
        return [
            Chart(f"{day_name}'s order", "On this morning all the stock has one date.", _pile(model, old), _ORDER, bars)
        ]
    captions = {
        "Exact rule": "Where the order hardly changes going up, old stock counts for little.",
        "Single level": "It counts every unit alike, whatever its date.",
    }
    between = " Stock of the ages between is taken to be zero." * (len(piles) > 2)
    levels = np.unique(list(cells.values())).tolist()
    axes = _pile(model, fresh), _pile(model, old), _ORDER
    return [
        HeatMap(
            f"{rule}: {day_name}'s order",
            captions[rule] + between,
            *axes,
            x,
            y,
            cells[rule],
            discrete=True,
            levels=levels,
        )
        for rule in cells
    ]


def _counts(exact: ExactRule, day: int, days_left: int) -> list[int]:
    """Up to the largest order that the rule places."""
    supply = exact.states.shop.supply
    step = supply.case_size if days_left >= supply.shelf_life else 1
    most = min(
        step * (exact.states.morning_shape(day)[days_left - 1] - 1),
        supply.case_size * max(int(each.max()) for each in exact.orders),
    )
    return list(range(0, max(most, step) + 1, step * (1 + most // step // _MAP_CELLS)))


def _split(counts: list[int], model: DailyShelf) -> tuple[list[int], list[int]]:
    return counts[: model.shelf_life], counts[model.shelf_life : model.cycle - 1]


def _topped_up(model: DailyShelf, result: Result, day: int, counts: list[int]) -> int:
    short = max(model.weekday_levels(result.decision["order_up_to"])[day] - sum(counts), 0)
    count = StockCount(*_split(counts, model), model.shelf_life, model.lead_time)
    return int(model.shop.supply.within_space(np.array(-(-short // model.case_size) * model.case_size), day, count))


def _pile(model: DailyShelf, days_left: int) -> Quantity:
    if days_left > model.shelf_life:
        return Quantity("On its way", UNITS)
    return Quantity("On its last day" if days_left == 1 else f"With {days_left} days left", UNITS)
