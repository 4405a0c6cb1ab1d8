"""A price list, and what other prices and costs would earn. The equations are in `market`."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from perish_core.elasticities import LASTING, SWITCHING, lasting_elasticity
from perish_core.pricing.item import COST, FIELDS, PRICE, Item, item_from
from perish_core.pricing.market import Array, Market
from perish_core.pricing.rebalancing import best_ratios
from perish_core.quantity import InputError, Quantity, quoted
from perish_core.units import SHARE

Amounts = Mapping[str, float]  # by product
Margin = Literal["money", "percent"]

LARGEST_STEP = Quantity("Largest step", SHARE, "No price moves further than this.", high=1, below_high=True)
_SWITCHING = Quantity("Switching", high=1, below_high=True)
_MARGIN = Quantity("Margin to keep", kind="choice", choices={"money": "", "percent": ""})


class Row(NamedTuple):
    """One product in a week of a trial. Prices include tax; margins, takings and profit do not."""

    name: str
    category: str
    old_price: float
    price: float
    old_unit_cost: float
    unit_cost: float
    old_margin: float  # the price less the cost, as a share of the price
    margin: float
    break_even: float | None  # as the list's, for this product alone
    old_units: float
    units: float
    waste: float
    takings: float
    switched: float  # takings won from the rest of its category, at today's prices
    old_profit: float
    profit: float


@dataclass(frozen=True)
class Tried:
    """A week at the prices and costs that were tried.

    Attributes:
        profit: After waste and without tax.
        today: The profit at today's prices and costs.
        doing_nothing: The profit at today's prices and the new costs.
        break_even: The fall in units, equal for all and at today's waste share, at which the new prices earn
            `doing_nothing`. It is negative if sales must rise, and None if the new prices earn nothing on a sale.
        bridge: From `today` to `profit`: the change due to `cost`, `price`, `lost_sales`, `switching` and `waste`.
        rows: One for each product, in the list's order.
    """

    profit: float
    today: float
    doing_nothing: float
    break_even: float | None
    bridge: Mapping[str, float]
    rows: tuple[Row, ...] = field(repr=False)

    @property
    def gain(self) -> float:
        """Over doing nothing."""
        return self.profit - self.doing_nothing

    def to_frame(self) -> Any:
        """The rows as a pandas DataFrame."""
        import pandas as pd

        return pd.DataFrame(self.rows)


@dataclass(frozen=True, init=False)
class PriceList:
    """A shop's products as they sell today, and how its shoppers answer a lasting change of prices.

    Args:
        products: Mappings, or a DataFrame, with `name`, `price` (with tax), `unit_cost` and `weekly_sales`, and
            optionally `category`, `waste_share`, `tax_rate` and `elasticity`.
        switching: σ, from 0 up to but not including 1: the part of a product's lost sales that its category keeps.
        elasticity: b, that of a small product whose price alone changes. It serves where a product gives none.

    Raises:
        ValueError: Naming the product and the value at fault.
    """

    products: tuple[Item, ...] = field(repr=False)
    switching: float
    elasticity: float
    market: Market = field(compare=False, repr=False)
    positions: Mapping[str, int] = field(compare=False, repr=False)

    def __init__(
        self, products: Iterable[Mapping[str, Any] | Item], switching: float = SWITCHING, elasticity: float = LASTING
    ) -> None:
        rows = products.to_dict("records") if hasattr(products, "to_dict") else products
        if not isinstance(rows, Iterable) or not (items := tuple(map(item_from, rows))):
            raise InputError("A price list needs at least one product (products).", "products")
        name, times = Counter(item.name for item in items).most_common(1)[0]
        if times > 1:
            raise InputError(f"{quoted(name)} is on the list more than once; each name must differ.", "name")
        switching = _SWITCHING.parse("switching", switching)
        elasticity = replace(FIELDS["elasticity"], optional=False).parse("elasticity", elasticity)
        market = Market.of(items)
        own = [
            lasting_elasticity(share if item.category else None, elasticity, switching)
            if item.elasticity is None
            else item.elasticity
            for item, share in zip(items, market.share.tolist(), strict=True)
        ]
        vars(self).update(
            products=items,
            switching=switching,
            elasticity=elasticity,
            market=market.with_shoppers(np.array(own), switching),
            positions={item.name: position for position, item in enumerate(items)},
        )

    @property
    def elasticities(self) -> dict[str, float]:
        """Each product's own elasticity, given or assumed."""
        return self._by_name(self.market.elasticity)

    def try_prices(self, prices: Amounts | None = None, unit_costs: Amounts | None = None) -> Tried:
        """Work out a week at other prices and costs. A product that is not named keeps today's."""
        market, shelf_prices, cost = self.market, self._prices(prices), self._costs(unit_costs)
        ratios, sales = shelf_prices / market.shelf_price, market.sales
        price, units = market.price * ratios, market.units(ratios)
        waste, old_waste = market.waste(units), market.waste(sales)
        profits, old_profits = market.profits(ratios, units, cost), market.profits(np.ones(1), sales, market.cost)
        # What each would sell if its category's loss, valued at today's prices, fell on all its products alike.
        unswitched = sales * market.over_category(market.share * units / np.where(sales > 0, sales, np.inf))
        bridge = {
            "cost": (market.cost - cost) @ (sales + old_waste),
            "price": (price - market.price) @ sales,
            "lost_sales": (price - cost) @ (unswitched - sales),
            "switching": (price - cost) @ (units - unswitched),
            "waste": cost @ (old_waste - waste),
        }
        before, after = (each - cost / (1 - market.waste_share) for each in (market.price, price))
        prices_and_costs = (market.shelf_price, shelf_prices, market.cost, cost)
        margins = (1 - market.cost / market.price, 1 - cost / price)
        week = (sales, units, waste, price * units, market.price * (units - unswitched), old_profits, profits)
        rows = zip(
            self.positions,
            (item.category for item in self.products),
            *(column.tolist() for column in (*prices_and_costs, *margins)),
            map(break_even, before.tolist(), after.tolist()),
            *(column.tolist() for column in week),
            strict=True,
        )
        return Tried(
            float(profits.sum()),
            float(old_profits.sum()),
            float(market.profits(np.ones(1), sales, cost).sum()),
            break_even(float(before @ sales), float(after @ sales)),
            {name: float(amount) for name, amount in bridge.items()},
            tuple(map(Row._make, rows)),
        )

    def keep_margins(self, unit_costs: Amounts | None = None, margin: Margin = "money") -> dict[str, float]:
        """Return the prices that keep each product's margin at new costs, in "money" or in "percent" of the price."""
        market, cost = self.market, self._costs(unit_costs)
        ratios = 1 + (cost - market.cost) / market.price
        if _MARGIN.parse("margin", margin) == "percent":  # what cost nothing has no such margin to keep
            ratios = np.divide(cost, market.cost, out=ratios, where=(market.cost > 0) & (cost > 0))
        return self._by_name(np.maximum(market.shelf_price * ratios, PRICE.low))

    def rebalance(
        self,
        largest_step: float = 0.05,
        *,
        hold: Iterable[str] = (),
        unit_costs: Amounts | None = None,
        around: Amounts | None = None,
    ) -> dict[str, float]:
        """Return the most profitable prices, unrounded, with the same mean of p/p⁰ weighted by today's takings.

        Args:
            largest_step: How far any price may move, as a share of it.
            hold: Products whose price stays.
            unit_costs: New costs, if any.
            around: Prices to start from in place of today's. Their mean is then the one that is kept.
        """
        market, start = self.market, self._prices(around)
        steps = np.full(len(start), LARGEST_STEP.parse("largest_step", largest_step))
        steps[self._places([hold] if isinstance(hold, str) else hold)] = 0
        centre = start / market.shelf_price
        return self._by_name(start * (best_ratios(market, self._costs(unit_costs), centre, steps) / centre))

    def _by_name(self, values: Array) -> dict[str, float]:
        return dict(zip(self.positions, values.tolist(), strict=True))

    def _places(self, names: Iterable[str]) -> list[int]:
        try:
            return [self.positions[name] for name in names]
        except KeyError as error:
            raise InputError(f"{quoted(error.args[0])} is not on the price list.") from None

    def _prices(self, prices: Amounts | None) -> Array:
        return self._changed(self.market.shelf_price, prices, "price", PRICE)

    def _costs(self, costs: Amounts | None) -> Array:
        return self._changed(self.market.cost, costs, "unit_cost", COST)

    def _changed(self, today: Array, changes: Amounts | None, key: str, quantity: Quantity) -> Array:
        if changes is not None and not hasattr(changes, "items"):
            raise InputError(f"Give each {key} by its product's name, not as {quoted(changes)}.", key)
        given, values = dict(() if changes is None else changes.items()), today.copy()
        values[self._places(given)] = _checked(given, key, quantity)
        return values


def break_even(before: float, after: float) -> float | None:
    """The share of units that can be lost when a sale's earnings go from `before` to `after`."""
    return 0.0 if before == after else 1 - before / after if after > 0 else None


def _checked(amounts: Amounts, key: str, quantity: Quantity) -> Sequence[float]:
    values = list(amounts.values())
    for position, (name, value) in enumerate(amounts.items()):
        if type(value) is not float or not quantity.low <= value <= quantity.high:
            try:
                values[position] = quantity.parse(key, value)
            except InputError as error:
                raise InputError(f"{quoted(name)}: {error}", key) from None
    return values
