"""Everything that My prices shows and its link carries."""

import datetime as dt
from dataclasses import dataclass, field

from perish_core.pricing.listing import Listing
from perish_core.pricing.offer import OfferPlan
from perish_core.pricing.trial import Trial

VIEWS = {"list": "New price list", "offer": "Plan an offer"}


@dataclass(frozen=True)
class Pricing:
    listing: Listing
    trial: Trial = field(default_factory=Trial)
    pins: tuple[Trial, ...] = ()  # other trials of the same list, each with a name
    offer: OfferPlan | None = None
    view: str = "list"
    first_day: dt.date | None = None  # of the new prices, once it has been chosen
