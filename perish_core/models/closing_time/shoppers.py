"""Who asks for an old unit under a discount d, as multiples of the regular trade.

R(d) = 1 − f·(1 − min(1, w·d)) with fresher stock, else 1       regulars who take an old unit
A(d) = R(d) + b·((1 − d)^(−e) − 1)                              those and the bargain hunters
"""

from functools import lru_cache

import numpy as np

from perish_core.model import Numbers
from perish_core.models.closing_time.parameters import MOST_BARGAIN_SHARE, ClosingParameters
from perish_core.models.closing_time.poisson import sold_from

# The evening that "of ten stickered packs" is read against. It is fixed, so that a new count leaves the crowd alone.
TEN_PACKS, THEIR_REGULARS = 10, 5
_NEARLY_ALL = 9.8  # no finite crowd always buys all ten


def regulars_to_come(model: ClosingParameters, hours: Numbers) -> Numbers:
    """The mean number of regular shoppers in the last `hours` before closing."""
    if model.hourly_shares is None:
        return model.sales_per_hour * hours
    from_closing = np.array(model.hourly_shares[::-1]) / max(model.hourly_shares)
    totals = np.concatenate([[0], from_closing.cumsum()]) / from_closing.mean()
    return model.sales_per_hour * np.interp(hours, np.arange(len(totals)), totals)


def regular_share(model: ClosingParameters, markdown: Numbers) -> Numbers:
    """R(d)."""
    diggers = model.fresh_share if model.fresher_stock == "plenty" else 0
    return 1 - diggers * (1 - np.minimum(1, model.switch_rate * markdown))


def crowd(model: ClosingParameters, markdown: Numbers) -> Numbers:
    """A(d)."""
    return regular_share(model, markdown) + bargain_share(model) * _lift(model, markdown)


def bargain_share(model: ClosingParameters) -> float:
    """b as given, or else the b at which the usual sticker sells `sold_of_ten` of ten packs to five regulars' trade."""
    if model.sold_of_ten is None:
        return model.bargain_share
    usual = model.usual_markdown
    hunters = _demand_that_sells(min(model.sold_of_ten, _NEARLY_ALL)) / THEIR_REGULARS - regular_share(model, usual)
    return float(np.clip(hunters / max(_lift(model, usual), 1e-12), 0, MOST_BARGAIN_SHARE))


def _lift(model: ClosingParameters, markdown: Numbers) -> Numbers:
    return (1 - markdown) ** -model.markdown_elasticity - 1


@lru_cache(256)
def _demand_that_sells(sold: float) -> float:
    """The mean λ at which E min(10, Poisson(λ)) = `sold`. Sales rise with λ, so Brent's method finds it, to 1e-12."""
    from scipy.optimize import brentq

    return float(brentq(lambda mean: sold_from(TEN_PACKS, mean) - sold, 0, 10 * TEN_PACKS, xtol=1e-12))
