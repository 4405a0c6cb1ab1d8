"""What moves a product's demand besides the date, and what is believed of each before any sale is seen.

    demand = ordinary trade × exp(Σ effect × driver)

The drivers, with U the usual price, p the price, a the advertisement and s a share of the category's takings:

    lasting             −ln U, against today's
    offer               ln(U ÷ p)
    advertisement       a
    dip                 the mean cut of the week before, once the offer is over
    neighbours_lasting  Σ s·ln U over the rest of the category
    neighbours_offer    Σ s/(1 − s)·ln(U ÷ p) over the same: an offer's gain, spread over those who lose it
    neighbours_advert   Σ s/(1 − s)·a
    and one for each occasion that the manager names, 1 on its dates

With the prior means, lasting prices act as in the price list for small changes.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from perish_core import elasticities as published
from perish_core.sales.demand.prices.usual import PricePath
from perish_core.sales.demand.running import Floats, lagged, trailing

LASTING, OFFER, ADVERT, DIP, NEIGHBOURS_LASTING, NEIGHBOURS_OFFER, NEIGHBOURS_ADVERT, FIRST_OCCASION = range(8)
EIGHTY_PER_CENT = 1.2816  # standard deviations on each side

_ADVERT, _ADVERT_DEVIATION = math.log(published.ADVERT), 0.3
_DIP_DEVIATION = 0.4
_OCCASION_DEVIATION = 0.5
_LARGEST_SHARE = 0.75  # of a category: its best seller cannot take more than the others have
_LARGEST_LIFT = 6.0  # in logarithms: four hundred times
_FURTHEST_PRICE = 3.0  # in logarithms: twenty times, or a twentieth


@dataclass(frozen=True)
class Listing:
    """A product's prices over past and coming periods, and its place in its category."""

    path: PricePath
    today: float  # the usual price on the last day learnt from
    category: str | None
    share: float  # of the category's takings

    @property
    def pull(self) -> Floats:
        """What it adds to each of its neighbours' last three drivers."""
        reach = self.share / (1 - min(self.share, _LARGEST_SHARE))
        return np.column_stack([self.share * self.dearer, reach * self.path.cut, reach * self.path.advertised])

    @property
    def dearer(self) -> Floats:
        return np.log(self.path.usual / self.today).clip(-_FURTHEST_PRICE, _FURTHEST_PRICE)


class Drivers:
    """Builds each product's drivers from all of the shop's listings. `occasions` has a column for each."""

    def __init__(self, listings: Mapping[str, Listing], occasions: Floats, period_days: float) -> None:
        self.listings, self.occasions = listings, occasions
        self._week = max(round(7 / period_days), 1)
        self._pulls: dict[str, Floats] = {}
        for listing in listings.values():
            if listing.category is not None:
                self._pulls[listing.category] = self._pulls.get(listing.category, 0) + listing.pull

    def of(self, name: str) -> Floats:
        """A row for each period, and a column for each driver."""
        listing = self.listings[name]
        cut = listing.path.cut.clip(max=_FURTHEST_PRICE)
        dip = (cut == 0) * lagged(trailing(cut, self._week)) / self._week
        others = np.zeros((len(cut), 3)) if listing.category is None else self._pulls[listing.category] - listing.pull
        # Rounded, so that taking a product's own pull from the sum leaves an exact nothing.
        return np.column_stack([-listing.dearer, cut, listing.path.advertised, dip, others.round(12), self.occasions])

    def on_trade(self, name: str, periods: int) -> Floats:
        """As `of`, to divide out of the file's own `periods` and to multiply a forecast by.

        A market price moves with the season and the supply, which the level follows anyway. Only a planned change
        from the latest one then counts.
        """
        drivers = self.of(name)
        if self.listings[name].path.moves_daily:
            lasting = drivers[:, [LASTING, NEIGHBOURS_LASTING]]
            drivers[:, [LASTING, NEIGHBOURS_LASTING]] = lasting - lasting[np.arange(len(lasting)).clip(max=periods - 1)]
        return drivers

    def neighbours(self, name: str) -> list[str]:
        category = self.listings[name].category
        return [
            other for other, each in self.listings.items() if category and each.category == category and other != name
        ]

    def prior(self, name: str) -> tuple[Floats, Floats]:
        listing = self.listings[name]
        return prior_beliefs(None if listing.category is None else listing.share, self.occasions.shape[1])


def lift_of(drivers: Floats, effects: Floats) -> Floats:
    """The factor on ordinary trade in each period."""
    return np.exp((drivers @ effects).clip(-_LARGEST_LIFT, _LARGEST_LIFT))


def prior_beliefs(share: float | None, occasions: int) -> tuple[Floats, Floats]:
    """The mean and standard deviation of each effect, from the published figures. `share` is None with no category."""
    low, lasting, high = (
        published.lasting_elasticity(share, alone)
        for alone in (published.LASTING_LOW, published.LASTING, published.LASTING_HIGH)
    )
    switching, taken = published.LASTING * published.SWITCHING, published.FROM_NEIGHBOURS
    beliefs = [
        (lasting, (high - low) / 2 / EIGHTY_PER_CENT),
        (published.OFFER, (published.OFFER_HIGH - published.OFFER_LOW) / 2 / EIGHTY_PER_CENT),
        (_ADVERT, _ADVERT_DEVIATION),
        (0.0, _DIP_DEVIATION),
        (switching, switching / 2),
        (-taken * published.OFFER, 0.75 * taken * published.OFFER),
        (-taken * _ADVERT, 0.75 * _ADVERT_DEVIATION),
        *[(0.0, _OCCASION_DEVIATION)] * occasions,
    ]
    means, deviations = np.array(beliefs).T
    return means, deviations
