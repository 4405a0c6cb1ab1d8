"""The terms of an offer, and the check that they make one."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from perish_core.pricing.item import PRICE, Item
from perish_core.pricing.listing import Listing
from perish_core.quantity import InputError, Quantity, quoted
from perish_core.result import FrozenDict
from perish_core.units import MONEY, SHARE

LONGEST_OFFER = 42  # days; any longer, and shoppers take it for the price
DAYS = (dt.date(1900, 1, 1), dt.date(2200, 1, 1))  # the first and the last that an offer may have
_PACK = Quantity("", low=1, high=24, kind="whole")
TERMS = {
    "deal": Quantity("The deal", kind="choice", choices={"cut": "% off", "price": "A price", "multibuy": "3 for 2"}),
    "cut": Quantity("Price cut", SHARE, high=0.9, slider=(0, 0.6), step=0.01),
    "price": replace(PRICE, label="Offer price", optional=True),
    "take": replace(_PACK, label="Shoppers take", low=2),
    "pay": replace(_PACK, label="And pay for"),
    "take_up": Quantity(
        "Sold in the deal", SHARE, "Of the units sold. Lower it if many shoppers will still buy just one.", high=1
    ),
    "advertised": Quantity("Advertised", help="In a leaflet, in the window or on a display.", kind="flag"),
    "advert_cost": Quantity("Cost of advertising", MONEY, "For the whole offer.", high=1e9),
    "funding": Quantity("Supplier pays, a unit", MONEY, "For each unit sold during the offer.", high=1e8),
    "lump_sum": Quantity("Supplier pays, in all", MONEY, "Once, for running the offer.", high=1e9),
}


class Response(NamedTuple):
    """How one product's sales over the offer's days answer it, with the ends of the likely range."""

    normal: float
    lift: float  # from the advertisement
    elasticity: float
    low: float
    high: float
    dip: float = 0.0  # the units lost after the offer, for each unit of −ln x


@dataclass(frozen=True)
class OfferPlan:
    """An offer's terms, as `TERMS` describes them. `forecast` is the demand model's, by product, if there is one."""

    products: tuple[str, ...]
    start: dt.date
    end: dt.date
    deal: str = "cut"
    cut: float = 0.2
    price: float | None = None
    take: int = 3
    pay: int = 2
    take_up: float = 1.0
    advertised: bool = False
    advert_cost: float = 0.0
    funding: float = 0.0
    lump_sum: float = 0.0
    forecast: Mapping[str, Response] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "forecast", FrozenDict(self.forecast))

    @classmethod
    def next_week(cls, products: tuple[str, ...], today: dt.date) -> "OfferPlan":
        monday = today + dt.timedelta(days=7 - today.weekday())
        return cls(products, monday, monday + dt.timedelta(days=6))

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    def changed(self, **changes: Any) -> "OfferPlan":
        """A forecast holds for any depth of cut, but only for its products, days and advertising."""
        new = replace(self, **changes)
        holds = all(getattr(new, name) == getattr(self, name) for name in ("products", "start", "end", "advertised"))
        return new if holds else replace(new, forecast={})

    def price_of(self, item: Item) -> float:
        """What a shopper pays for one, on average."""
        if self.deal == "price":
            return self.price or item.price
        return item.price * (1 - (self.cut if self.deal == "cut" else self.take_up * (1 - self.pay / self.take)))

    def check(self, listing: Listing) -> None:
        """Raises InputError, naming the cause, if there is no offer to work out."""
        chosen = [item for item in listing.items if item.name in self.products]
        if not chosen:
            raise InputError("Choose at least one product for the offer.")
        if not 1 <= self.days <= LONGEST_OFFER:
            fault = "ends before it starts" if self.days < 1 else f"lasts {self.days} days"
            raise InputError(f"This offer {fault}. It can last from 1 to {LONGEST_OFFER} days.")
        if self.deal == "multibuy" and self.pay >= self.take:
            raise InputError(f"{self.take} for {self.pay} is no offer: shoppers must take more than they pay for.")
        if self.deal == "price" and self.price is None:
            raise InputError("Give the offer's price.")
        for item in chosen:
            if not 0.04 * item.price <= self.price_of(item) <= item.price:
                side = "above" if self.price_of(item) > item.price else "a tiny part of"
                usual = listing.units.money(item.price)
                raise InputError(f"The offer's price is {side} the usual {usual} of {quoted(item.name)}.")
