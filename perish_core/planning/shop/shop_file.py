"""All that a manager types about a shop."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from perish_core.planning.events import Event, Occasion, Offer
from perish_core.planning.facts import Facts

VERSION = 1


@dataclass(frozen=True)
class ShopFile:
    """A shop's settings, as `read_shop_file` and `shop_workbook` keep them.

    Attributes:
        products: each product's own facts, by its name as the file writes it.
        defaults: the facts of every product that has none of its own and none in the sales.
        reading: the choices of `read_files`, the open days among them.
        region: whose public holidays count, such as "DE-BW".
        currency: None to take the sales file's.
        events: busy days, closed days and new prices.
        is_table: whether it was a plain table of facts, which need not list every product and may name several at once.
        ignored_columns: those that the user added to the products, which are no facts.
        offers: cuts in price that end. Where two overlap, the later in this list holds.
        occasions: the named dates, past and future, whose effect on sales is learnt.
    """

    products: Mapping[str, Facts] = field(default_factory=dict)
    defaults: Facts = field(default_factory=Facts)
    reading: Mapping[str, Any] = field(default_factory=dict)
    region: str | None = None
    currency: str | None = None
    events: tuple[Event, ...] = ()
    is_table: bool = False
    ignored_columns: tuple[str, ...] = ()
    offers: tuple[Offer, ...] = ()
    occasions: tuple[Occasion, ...] = ()
