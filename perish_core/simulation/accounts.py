"""From simulated days to units and money: per day in the long run, or day by day."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple, TypeVar

import numpy as np

from perish_core.simulation.demand import Shoppers
from perish_core.simulation.engine import EMPTY_ON_MONDAY, Day, Opening, Policy, simulate
from perish_core.simulation.shop import Array, Costs, Shop

Plan = TypeVar("Plan")

_SHELVES_AT_ONCE = 24_000  # so that a day's arrays stay in the processor's cache


class Flows(NamedTuple):
    """Units, with independent shops along the last axis. The other axes are plans, days or both."""

    sold_to_regulars: Array
    sold_to_hunters: Array
    sold_marked_down: Array
    discounts: Array  # in full prices: ten units at 30% off make 3
    stickered: Array
    deliveries: Array  # orders above zero
    wasted: Array
    kept: Array  # overnight
    demand: Array  # of the regulars

    @property
    def sold(self) -> Array:
        return self.sold_to_regulars + self.sold_to_hunters

    @property
    def lost_sales(self) -> Array:
        return self.demand - self.sold_to_regulars

    @property
    def waste_share(self) -> Array:
        return _ratio(self.wasted, self.sold + self.wasted)

    @property
    def fill_rate(self) -> Array:
        return 1 - _ratio(self.lost_sales, self.demand)

    @property
    def markdown_share(self) -> Array:
        return _ratio(self.sold_marked_down, self.sold)

    def each(self, change: Callable[[Array], Array]) -> "Flows":
        """The same change made to every flow, such as a mean over days."""
        return Flows._make(map(change, self))

    def breakdown(self, costs: Costs) -> dict[str, Array]:
        """Revenue and costs. A unit is paid for when it leaves, which in the long run is the same and less noisy."""
        money = {
            "revenue": costs.price * (self.sold - self.discounts),
            "purchases": -costs.unit_cost * (self.sold + self.wasted),
            "storage": -costs.holding_cost * self.kept,
            "salvage" if costs.disposal_cost < 0 else "disposal": -costs.disposal_cost * self.wasted,
            "lost_goodwill": -costs.shortage_cost * self.lost_sales,
        }
        if costs.order_cost:
            money["deliveries"] = -costs.order_cost * self.deliveries
        if costs.sticker_cost:
            money["stickers"] = -costs.sticker_cost * self.stickered
        return money

    def profits(self, costs: Costs) -> Array:
        return np.asarray(sum(self.breakdown(costs).values()))

    def life_sold(self, shelf_life: int) -> Array:
        """In the long run. A unit is bought with a whole life, loses a day each night, and leaves with the rest."""
        return shelf_life * (self.sold + self.wasted) - self.kept - self.wasted

    def metrics(self, life_sold: Array) -> dict[str, Any]:
        """The figures of a result, from one plan's flows per day and the days of life that they sold."""
        return {
            "order_quantity": (self.sold + self.wasted).mean(),
            "units_sold": self.sold.mean(),
            "units_wasted": self.wasted.mean(),
            "waste_share": self.waste_share,
            "fill_rate": self.fill_rate,
            "markdown_share": self.markdown_share,
            "life_left_at_sale": _ratio(life_sold, self.sold),
        }


class Diary(NamedTuple):
    """Every day of a simulation. Arrays are by day, plan and shop."""

    flows: Flows
    ordered: Array
    delivered: Array
    life_sold: Array


def standard_error(by_shop: Array) -> Any:
    """Of the mean over the last axis. Days in one shop depend on each other, but shops do not."""
    return by_shop.std(axis=-1, ddof=1) / np.sqrt(by_shop.shape[-1])


def keep_diary(days: Iterable[Day], markdowns: Array, shoppers: Shoppers) -> Diary:
    """`markdowns` is by depth and plan, as a policy has them."""
    numbers, rows = [], []
    for day in days:
        numbers.append(day.number)
        marked, discounts = _marked_down(day.sold_marked_down, markdowns, day.kept.shape)
        moved = day.sold_to_regulars, day.sold_to_hunters, marked, discounts, day.stickered, day.delivered > 0
        rows.append([*moved, day.wasted, day.kept, day.ordered, day.delivered, day.life_sold()])
    *flows, ordered, delivered, life_sold = np.array(rows, dtype=float).swapaxes(0, 1)
    demand = np.broadcast_to(shoppers.regulars[numbers][:, None].astype(float), ordered.shape)
    return Diary(Flows._make([*flows, demand]), ordered, delivered, life_sold)


def diary_of(
    shop: Shop, policy: Policy, shoppers: Shoppers, warm_up: int = 0, opening: Opening = EMPTY_ON_MONDAY
) -> Diary:
    """The days after the warm-up, under a policy."""
    return keep_diary(
        islice(simulate(shop.supply, policy, shoppers, opening), warm_up, None), policy.markdowns, shoppers
    )


def race(
    shop: Shop,
    family: Callable[[Shop, Sequence[Plan]], Policy],
    plans: Sequence[Plan],
    shoppers: Shoppers,
    warm_up: int,
) -> Flows:
    """Flows per day by plan and shop, for any family of policies, all on the same shoppers."""
    demand = shoppers.regulars[warm_up:].astype(float)
    size = max(1, _SHELVES_AT_ONCE // demand.shape[1])
    batches = (family(shop, plans[start : start + size]) for start in range(0, len(plans), size))
    totals = np.concatenate([_totals(shop, policy, shoppers, warm_up) for policy in batches], axis=1)
    return Flows._make(units / len(demand) for units in (*totals, demand.sum(axis=0)))


def _totals(shop: Shop, policy: Policy, shoppers: Shoppers, warm_up: int) -> Array:
    """All flows but demand. Stickers and deliveries are counted only where they cost something."""
    days = islice(simulate(shop.supply, policy, shoppers), warm_up, None)
    first = next(days)
    shape, whole = first.kept.shape, first.kept.dtype
    totals, marked = np.zeros((5, *shape), whole), np.zeros((len(policy.markdowns), *shape), whole)
    # A unit is kept on many nights, so this sum alone can outgrow the shelf's integers.
    kept = np.zeros(shape, np.int32 if whole == np.int16 else np.int64)
    for day in chain([first], days):
        totals[0] += day.sold_to_regulars
        totals[1] += day.wasted
        kept += day.kept
        if shop.costs.order_cost:
            totals[2] += day.delivered > 0
        if day.sold_marked_down:
            totals[3] += day.sold_to_hunters
            for total, units in zip(marked, day.sold_marked_down, strict=True):
                total += units
            if shop.costs.sticker_cost:
                totals[4] += day.stickered
    regulars, wasted, deliveries, hunters, stickered = totals
    by_sticker = _marked_down(list(marked), policy.markdowns, kept.shape)
    return np.array([regulars, hunters, *by_sticker, stickered, deliveries, wasted, kept], dtype=float)


def _marked_down(by_depth: Sequence[Any], markdowns: Array, shape: tuple[int, ...]) -> tuple[Array, Array]:
    """The units sold with a sticker, and the discounts given on them."""
    units, discounts = np.zeros((2, *shape))
    for sold, markdown in zip(by_depth, markdowns, strict=False):
        units += sold
        discounts += markdown[:, None] * sold
    return units, discounts


def _ratio(part: Array, whole: Array) -> Array:
    """Over all the shops together; 0 where there is nothing to take a share of."""
    return part.sum(axis=-1) / np.maximum(whole.sum(axis=-1), np.finfo(float).tiny)
