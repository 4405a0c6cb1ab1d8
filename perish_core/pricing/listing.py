"""A shop's list as a page holds it: the products, their shoppers, and the other shoppers who are plausible too."""

import math
import statistics
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from perish_core.elasticities import LASTING, LASTING_HIGH, LASTING_LOW, lasting_elasticity
from perish_core.pricing.item import Item
from perish_core.pricing.market import Market
from perish_core.pricing.price_list import PriceList
from perish_core.quantity import Quantity
from perish_core.units import SHARE, Units

MOST_PRODUCTS = 500  # on a page and in its link; `PriceList` has no limit
ASSUMED_COST_SHARE = 0.4  # of the price without tax, until the manager says
MINDING = {"little": LASTING_LOW / LASTING, "usual": 1.0, "much": LASTING_HIGH / LASTING}
_DEARER = 1.1


def loss_at(elasticity: float) -> float:
    """The share of sales that 10% dearer loses."""
    return 1 - _DEARER**-elasticity


def elasticity_at(loss: float) -> float:
    return -math.log1p(-loss) / math.log(_DEARER)


COST_SHARE = Quantity("Costs today, of the price", SHARE, "For the products whose own cost is not known.", high=1)
_LOSS = Quantity("", SHARE, low=0.001, high=0.5, step=0.005)
LOSS_ALONE = replace(
    _LOSS,
    label="On one product alone",
    help="Of that product's sales. Many of those shoppers buy something else of yours.",
    slider=(0.01, 0.3),
)
LOSS_CATEGORY = replace(
    _LOSS,
    label="On a whole category",
    help="Of that category's sales. It cannot be more than one product alone loses.",
    slider=(0.005, 0.2),
)


@dataclass(frozen=True)
class Shoppers:
    """Two elasticities: b, of a small product whose price alone changes, and b·(1 − σ), of a whole category."""

    alone: float = LASTING
    category: float = lasting_elasticity(1)

    @property
    def switching(self) -> float:
        return max(0.0, 1 - self.category / self.alone)


@dataclass(frozen=True)
class Listing:
    """A list with its name and currency. Without `use_learnt`, the shoppers stand in for what the sales showed."""

    items: tuple[Item, ...]
    name: str = "My list"
    currency: str = "$"
    shoppers: Shoppers = Shoppers()
    use_learnt: bool = True

    @property
    def units(self) -> Units:
        return Units(self.currency, "week")

    @property
    def categories(self) -> list[str]:
        """The largest first."""
        takings: dict[str, float] = {}
        for item in self.items:
            takings[item.category] = takings.get(item.category, 0) + item.takings
        return sorted(filter(None, takings), key=lambda name: -takings[name])

    @property
    def cost_share(self) -> float | None:
        """Of the price, for the products whose cost is only assumed; None if there are none."""
        shares = [item.unit_cost / item.net_price for item in self.items if item.cost_assumed]
        return round(statistics.median(shares), 3) if shares else None

    def with_cost_share(self, share: float) -> "Listing":
        def costed(item: Item) -> Item:
            return replace(item, unit_cost=float(f"{share * item.net_price:.5g}")) if item.cost_assumed else item

        return replace(self, items=tuple(map(costed, self.items)))

    def renewed(self, before: "Listing", now: "Listing") -> "Listing":
        """This list was `before` until it was edited. Returns `now`, with each edit whose figure is still as it was."""
        edited, old = ({item.name: vars(item) for item in each.items} for each in (self, before))

        def with_edits(item: Item) -> Item:
            mine, was = edited.get(item.name, {}), old.get(item.name, {})
            return replace(item, **{key: mine[key] for key in mine.keys() & was if was[key] == getattr(item, key)})

        known = old.keys() | {item.name for item in now.items}
        added = [item for item in self.items if item.name not in known]
        return replace(self, items=(*added, *map(with_edits, now.items))[:MOST_PRODUCTS])

    def source(self, item: Item) -> str:
        """Where a product's elasticity comes from: "sales", "typed" or "shoppers"."""
        if item.is_learnt:
            return "sales" if self.use_learnt else "shoppers"
        return "shoppers" if item.elasticity is None else "typed"


@lru_cache(32)
def price_list(listing: Listing) -> PriceList:
    items = [replace(item, elasticity=None) if listing.source(item) == "shoppers" else item for item in listing.items]
    return PriceList(items, listing.shoppers.switching, listing.shoppers.alone)


@lru_cache(32)
def plausible_markets(listing: Listing) -> dict[tuple[str, str], Market]:
    """The list's market with one assumption at each end of its range, by (assumption, "little" or "much").

    The assumptions are "alone", "category" and "own" (the products' own figures), or "all" of them at once.
    """
    usual, now = price_list(listing).market, listing.shoppers
    is_assumed = np.array([listing.source(item) == "shoppers" for item in listing.items])
    shares = [share if item.category else None for item, share in zip(listing.items, usual.share.tolist(), strict=True)]

    def market(shoppers: Shoppers, minding: str) -> Market:
        assumed = [lasting_elasticity(share, shoppers.alone, shoppers.switching) for share in shares]
        own = [_own_elasticity(item, minding) for item in listing.items]
        return usual.with_shoppers(np.where(is_assumed, assumed, own), shoppers.switching)

    markets = {}
    for minding in ("little", "much"):
        alone, category = MINDING[minding] * now.alone, MINDING[minding] * now.category
        markets["all", minding] = market(Shoppers(alone, category), minding)
        markets["alone", minding] = market(Shoppers(max(alone, now.category), now.category), "usual")
        markets["category", minding] = market(Shoppers(now.alone, min(category, now.alone)), "usual")
        if not is_assumed.all():
            markets["own", minding] = market(now, minding)
    return markets


def _own_elasticity(item: Item, minding: str) -> float:
    learnt = {"little": item.elasticity_low, "much": item.elasticity_high}.get(minding)
    return MINDING[minding] * (item.elasticity or 0) if learnt is None else learnt
