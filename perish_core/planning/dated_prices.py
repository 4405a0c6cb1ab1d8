"""What one product will cost a shopper on each coming day. Its demand and its margin both follow from this alone."""

import datetime as dt
from dataclasses import dataclass

from perish_core.planning.events import Offer


@dataclass(frozen=True)
class DatedPrices:
    """Prices are as on the till, for one unit as the file counts it.

    Attributes:
        today: the usual price when the sales end.
        changes: each lasting new price with its first day, in the order of those days.
        offers: where two overlap, the later one holds.
    """

    today: float
    changes: tuple[tuple[dt.date, float], ...] = ()
    offers: tuple[Offer, ...] = ()

    def lasting(self, day: dt.date) -> float:
        return next((price for since, price in reversed(self.changes) if since <= day), self.today)

    def offer(self, day: dt.date) -> Offer | None:
        return next((offer for offer in reversed(self.offers) if offer.start <= day <= offer.end), None)

    def paid(self, day: dt.date) -> float:
        offer = self.offer(day)
        return offer.price_from(self.lasting(day)) if offer else self.lasting(day)

    def funding(self, day: dt.date) -> float:
        offer = self.offer(day)
        return offer.funding if offer else 0
