"""All that a manager types about a shop."""

import datetime as dt
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from perish_core.planning.events import Event, Occasion, Offer
from perish_core.planning.facts import Facts

VERSION = 2

Entered = Mapping[str, Any]  # cells as they were typed, by column; they may not be valid
Counted = Mapping[dt.date, Mapping[str, Entered]]  # by morning and product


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
        offers: cuts in price that end. Where two overlap, the later in this list holds.
        occasions: the named dates, past and future, whose effect on sales is learnt.
        counts: the counts of the shelf; `saved_counts` checks them.
        unfinished: the facts that are not valid yet, by product or "" for the defaults. They are saved as typed.
        own_cells: the cells of the user's own columns, by product, event, offer or occasion. They are saved again.
        unread: the parts of the file that were not read and are not saved again, such as 'the sheet "Notes"'.
        notes: for the user, what was read in a way that they may not expect.
    """

    products: Mapping[str, Facts] = field(default_factory=dict)
    defaults: Facts = field(default_factory=Facts)
    reading: Mapping[str, Any] = field(default_factory=dict)
    region: str | None = None
    currency: str | None = None
    events: tuple[Event, ...] = ()
    is_table: bool = False
    offers: tuple[Offer, ...] = ()
    occasions: tuple[Occasion, ...] = ()
    counts: Counted = field(default_factory=dict)
    unfinished: Mapping[str, Entered] = field(default_factory=dict)
    own_cells: Mapping[Hashable, Mapping[str, str]] = field(default_factory=dict)
    unread: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
