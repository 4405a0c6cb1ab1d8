"""Who asks for an old unit under a discount d, as multiples of the regular trade.

R(d) = 1 − f·(1 − min(1, w·d)) with fresher stock, else 1       regulars who take an old unit
A(d) = R(d) + b·((1 − d)^(−e) − 1)                              those and the bargain hunters, up to `largest_crowd`
"""

import numpy as np

from perish_core.model import Numbers
from perish_core.models.closing_time.parameters import ClosingParameters
from perish_core.product.sensitivity import bargain_share_seen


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
    hunters = bargain_share(model) * _lift(model, markdown)
    if model.largest_crowd is not None:
        seen = 0 if model.sold_of_ten is None else bargain_share(model) * _lift(model, model.usual_markdown)
        hunters = np.minimum(hunters, max(model.largest_crowd, seen))
    return regular_share(model, markdown) + hunters


def bargain_share(model: ClosingParameters) -> float:
    """b as given, or else the b at which the usual sticker sells `sold_of_ten` of ten packs to five regulars' trade."""
    if model.sold_of_ten is None:
        return model.bargain_share
    usual = model.usual_markdown
    return bargain_share_seen(model.sold_of_ten, float(regular_share(model, usual)), usual, model.markdown_elasticity)


def _lift(model: ClosingParameters, markdown: Numbers) -> Numbers:
    return (1 - markdown) ** -model.markdown_elasticity - 1
