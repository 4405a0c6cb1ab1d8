"""From simulated days to money and metrics."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from perish_core.model import Account, Array, Numbers
from perish_core.models.daily_shelf.parameters import WEEK, ShelfParameters
from perish_core.models.daily_shelf.runs import Run, reporting_run
from perish_core.models.daily_shelf.shoppers import Counts, Shoppers, draw_shoppers
from perish_core.models.daily_shelf.simulator import Day, Rule, simulate

_SHELVES_AT_ONCE = 12_000  # so that a day's arrays stay in the processor's cache


class Flows(NamedTuple):
    """Units per day, with independent shops along the last axis."""

    sold_to_regulars: Array
    sold_to_hunters: Array
    sold_marked_down: Array
    wasted: Array
    kept: Array
    demand: Array

    @property
    def sold(self) -> Array:
        return self.sold_to_regulars + self.sold_to_hunters

    @property
    def waste_share(self) -> Array:
        return _ratio(self.wasted, self.sold + self.wasted)

    @property
    def fill_rate(self) -> Array:
        return 1 - _ratio(self.demand - self.sold_to_regulars, self.demand)

    @property
    def markdown_share(self) -> Array:
        return _ratio(self.sold_marked_down, self.sold)

    def breakdown(self, model: ShelfParameters, markdown: Numbers) -> dict[str, Array]:
        # A unit is paid for when it leaves the shelf. In the long run that is the same, and it is far less noisy.
        return {
            "revenue": model.price * (self.sold - markdown * self.sold_marked_down),
            "purchases": -model.unit_cost * (self.sold + self.wasted),
            "storage": -model.holding_cost * self.kept,
            "salvage" if model.disposal_cost < 0 else "disposal": -model.disposal_cost * self.wasted,
            "lost_goodwill": -model.shortage_cost * (self.demand - self.sold_to_regulars),
        }

    def profits(self, model: ShelfParameters, rules: Sequence[Rule]) -> Array:
        """By plan and shop."""
        return Account(self.breakdown(model, np.array([[rule.markdown] for rule in rules])), {}).profit


class Report(NamedTuple):
    account: Account
    profit_by_shop: Array


def standard_error(by_shop: Array) -> Numbers:
    """Days in one shop depend on each other, but shops do not."""
    return by_shop.std(axis=-1, ddof=1) / np.sqrt(by_shop.shape[-1])


def tally(model: ShelfParameters, run: Run, rules: Sequence[Rule]) -> Flows:
    """The flows by plan and shop, on common random numbers."""
    shoppers = _shoppers_for(model, run, rules)
    size = max(1, _SHELVES_AT_ONCE // run.shops)
    batches = (rules[start : start + size] for start in range(0, len(rules), size))
    totals = np.concatenate([_totals(simulate(model, run, batch, shoppers)) for batch in batches], axis=1)
    return Flows._make(units / run.counted for units in (*totals, _demand(run, shoppers).sum(axis=0)))


@lru_cache(maxsize=256)
def report(model: ShelfParameters, rule: Rule) -> Report:
    """Everything about one plan, from the reporting run."""
    daily, life_sold = _diary(model, rule)
    flows = Flows(*(by_day.mean(axis=0) for by_day in daily))
    profit_by_shop = flows.profits(model, [rule])[0]
    metrics = {
        "order_quantity": (flows.sold + flows.wasted).mean(),
        "units_sold": flows.sold.mean(),
        "units_wasted": flows.wasted.mean(),
        "waste_share": flows.waste_share,
        "fill_rate": flows.fill_rate,
        "markdown_share": flows.markdown_share,
        "life_left_at_sale": _ratio(life_sold.mean(axis=0), flows.sold),
        "profit_standard_error": standard_error(profit_by_shop),
    }
    breakdown = {name: amounts.mean() for name, amounts in flows.breakdown(model, rule.markdown).items()}
    return Report(Account(breakdown, metrics), profit_by_shop)


def weekly_profits(model: ShelfParameters, rule: Rule) -> Array:
    """The profit of every week in the reporting run."""
    by_day = _diary(model, rule)[0].profits(model, [rule])
    return by_day.reshape(-1, WEEK, by_day.shape[-1]).sum(axis=1).ravel()


def sample_shelf(model: ShelfParameters, rule: Rule, days: int) -> Counts:
    """One shop's opening stock from a Monday on, by day and by days left."""
    run = reporting_run(model)._replace(counted=days, shops=1)
    played = simulate(model, run, [rule], _shoppers_for(model, run, [rule]))
    return np.array([day.opening_stock().ravel() for day in played])


def _diary(model: ShelfParameters, rule: Rule) -> tuple[Flows, Array]:
    """One plan's flows and the life that it sells, by day and shop."""
    run = reporting_run(model)
    shoppers = _shoppers_for(model, run, [rule])
    days = [np.concatenate([*_moved(day), day.life_sold()]) for day in simulate(model, run, [rule], shoppers)]
    *moved, life_sold = np.stack(days, axis=1, dtype=float)
    return Flows._make([*moved, _demand(run, shoppers)]), life_sold


def _shoppers_for(model: ShelfParameters, run: Run, rules: Sequence[Rule]) -> Shoppers:
    return draw_shoppers(model, run, np.array([rule.effective.markdown for rule in rules]))


def _moved(day: Day) -> tuple[Counts, ...]:
    return day.sold_to_regulars, day.sold_to_hunters, day.sold_marked_down, day.wasted, day.kept


def _totals(days: Iterable[Day]) -> Counts:
    moves = map(_moved, days)
    totals = np.array(next(moves))
    for moved in moves:
        for total, units in zip(totals, moved, strict=True):
            total += units
    return totals


def _demand(run: Run, shoppers: Shoppers) -> Array:
    return (shoppers.oldest_first + shoppers.freshest_first)[run.warm_up :].astype(float)


def _ratio(part: Array, whole: Array) -> Array:
    """Over all the shops together; 0 where there is nothing to take a share of."""
    return part.sum(axis=-1) / np.maximum(whole.sum(axis=-1), np.finfo(float).tiny)
