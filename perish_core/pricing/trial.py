"""A trial: the changes that a manager is trying on a list, and the costs and prices that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from perish_core.pricing.endings import rounded
from perish_core.pricing.item import COST, PRICE
from perish_core.pricing.listing import Listing, price_list
from perish_core.pricing.price_list import LARGEST_STEP
from perish_core.quantity import Quantity
from perish_core.result import FrozenDict
from perish_core.units import SHARE

Lever = Literal["cost", "price"]

_CHANGE = Quantity("", SHARE, low=-0.9, high=5)
SETTINGS = {
    "name": Quantity("Name", kind="text", max_length=60),
    "cost": replace(
        _CHANGE, label="Costs change by", help="Such as 12 if they rise by 12%.", slider=(-0.2, 0.4), step=0.01
    ),
    "price": replace(
        _CHANGE,
        label="Prices change by",
        help="On top of any rise that keeps your margins.",
        slider=(-0.2, 0.3),
        step=0.005,
    ),
    "keep": Quantity(
        "Keep my margins",
        help="In money: each price moves by as much as its cost. In per cent: by the same percentage as its cost.",
        kind="choice",
        choices={"none": "No", "money": "In money", "percent": "In per cent"},
    ),
    "endings": Quantity(
        "Round to my endings",
        help="Each price that changes goes to the nearest such ending. With no other change, all of them do.",
        kind="choice",
        choices={"none": "No", "5": "5", "10": "10", "99": ".49 and .99"},
    ),
    "rebalance": Quantity(
        "Rebalance",
        help="Raises some prices and lowers others to earn more, at the same average price.",
        kind="flag",
    ),
    "largest_step": replace(LARGEST_STEP, high=0.5, below_high=False),
}


@dataclass(frozen=True)
class Trial:
    """The changes apply in this order, so moving a cost moves the prices that follow from it.

    Attributes:
        cost: The change in all costs, as a share; `category_costs` has the categories that differ.
        typed_costs: Single products' new costs, in place of that.
        keep: Which margin the prices keep at the new costs.
        price: A further change in all prices; `category_prices` has the categories that differ.
        rebalance: Whether prices then move by up to `largest_step` at the same mean, apart from those `held`.
        endings: What they are rounded to.
        typed_prices: Single products' new prices, which nothing above alters.
    """

    name: str = ""
    cost: float = 0.0
    category_costs: Mapping[str, float] = field(default_factory=dict)
    typed_costs: Mapping[str, float] = field(default_factory=dict)
    keep: str = "none"
    price: float = 0.0
    category_prices: Mapping[str, float] = field(default_factory=dict)
    rebalance: bool = False
    largest_step: float = 0.05
    held: tuple[str, ...] = ()
    endings: str = "none"
    typed_prices: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in ("category_costs", "typed_costs", "category_prices", "typed_prices"):
            object.__setattr__(self, name, FrozenDict(getattr(self, name)))

    def change(self, lever: Lever, category: str = "") -> float:
        """That of a category, or with none of the shop."""
        if lever == "cost":
            return self.category_costs.get(category, self.cost)
        return self.category_prices.get(category, self.price)

    def with_change(self, lever: Lever, category: str, value: float) -> "Trial":
        """A category that is put back to the shop's change follows the shop again."""
        if not category:
            return replace(self, cost=value) if lever == "cost" else replace(self, price=value)
        own = {**(self.category_costs if lever == "cost" else self.category_prices), category: value}
        if value == self.change(lever):
            del own[category]
        return replace(self, category_costs=own) if lever == "cost" else replace(self, category_prices=own)

    def fitted_to(self, listing: Listing) -> "Trial":
        """Without what it says of products and categories that the list does not have."""
        names, categories = {item.name for item in listing.items}, set(listing.categories)

        def among(known: set[str], values: Mapping[str, float]) -> dict[str, float]:
            return {name: value for name, value in values.items() if name in known}

        return replace(
            self,
            category_costs=among(categories, self.category_costs),
            category_prices=among(categories, self.category_prices),
            typed_costs=among(names, self.typed_costs),
            typed_prices=among(names, self.typed_prices),
            held=tuple(name for name in self.held if name in names),
        )

    def new_costs(self, listing: Listing) -> dict[str, float]:
        costs = {
            item.name: min(item.unit_cost * (1 + self.change("cost", item.category)), COST.high)
            for item in listing.items
        }
        return costs | dict(self.typed_costs)

    def new_prices(self, listing: Listing) -> dict[str, float]:
        """As they would go on the labels, so never finer than the smallest coin unless typed so."""
        listed, costs = price_list(listing), self.new_costs(listing)
        kept = {} if self.keep == "none" else listed.keep_margins(costs, "money" if self.keep == "money" else "percent")
        prices = {
            item.name: _allowed(kept.get(item.name, item.price) * (1 + self.change("price", item.category)))
            for item in listing.items
        } | dict(self.typed_prices)
        if self.rebalance:
            hold = [*self.held, *self.typed_prices]
            prices = listed.rebalance(self.largest_step, hold=hold, unit_costs=costs, around=prices)
        labels = rounded(np.array(list(prices.values())), listed.market.shelf_price, self.endings)
        return dict(zip(prices, map(_allowed, labels.tolist()), strict=True)) | dict(self.typed_prices)


def _allowed(price: float) -> float:
    return min(max(price, PRICE.low), PRICE.high)
