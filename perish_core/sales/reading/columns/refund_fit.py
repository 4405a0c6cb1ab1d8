"""What a column of refunds holds, judged by whether it accounts for the takings."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.model import Array
from perish_core.sales.reading.columns.vocabulary import says_only


def is_tick_in_numbers(header: str, refunds: Array) -> bool:
    """Whether, on a till's lines, the column is a yes or no written as 1 or 0, and not a count."""
    return says_only(header, "refund", "marked") and bool(np.isin(np.nan_to_num(refunds), (0, 1)).all())


def misfits(units: Array, takings: Array, refunds: Array, products: NDArray[np.intp]) -> dict[str, float]:
    """The median relative error in the takings of rows with a refund, under each reading; empty if there are none.

    With u units, a refund r and the price p of the product's nearest row without one, takings are (u − r)·p if r is
    in "units", u·p − r if it is "money", and u·p if it is "neither": the takings and the units agree about refunds.
    """
    refunds = np.abs(np.nan_to_num(refunds))
    sold = np.where(units > 0, units, np.nan)
    plain = pd.Series(np.where((refunds == 0) & (takings > 0), takings / sold, np.nan)).groupby(products)
    prices = plain.ffill().fillna(plain.bfill()).to_numpy()
    shortfall = sold * prices - takings
    telling = (refunds > 0) & np.isfinite(shortfall)
    if not telling.any():
        return {}
    readings = {"units": refunds * prices, "money": refunds, "neither": 0 * refunds}
    return {
        name: float(np.median(np.abs((shortfall - off) / (sold * prices))[telling])) for name, off in readings.items()
    }
