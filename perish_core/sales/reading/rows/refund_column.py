"""Refunds that stand in a column beside the sales that they undo."""

import numpy as np
from numpy.typing import NDArray

from perish_core.model import Array
from perish_core.sales.reading.columns.contents import ColumnContents
from perish_core.sales.reading.columns.refund_fit import is_tick_in_numbers, misfits
from perish_core.sales.reading.columns.vocabulary import says
from perish_core.sales.reading.rows.account import A_VOID, Rows


def less_refunds(
    rows: Rows, units: Array, prices: Array, takings: Array, products: NDArray[np.intp], on_till: bool
) -> tuple[Array, Array]:
    """The units and the takings, both net of the column `refunded`, which holds ticks, units or money."""
    header, contents = str(rows.columns.refunded), ColumnContents(rows.table)
    refunds = np.abs(np.nan_to_num(rows.numbers(header)))
    if contents.kinds[header] != "number" or (on_till and is_tick_in_numbers(header, refunds)):
        ticked = rows.is_ticked(header)
        if says(header, "refunded") or contents.kinds[header] == "date":
            rows.leave_out(ticked, A_VOID)
        return np.where(ticked, -np.abs(units), units), takings
    refunds = np.where(units < 0, 0, refunds)
    errors = misfits(units, takings, refunds, products)
    best = min(errors, key=errors.__getitem__, default=None)
    takings_are_net = best != "neither" if best else says(rows.columns.revenue or "", "net_revenue")
    is_small = np.mean(refunds > units) <= np.mean(refunds > 0) / 2
    is_count = says(header, "units", "count", "product") or (contents.is_count(header) and is_small)
    sold = np.where(units > 0, units, np.nan)
    if best == "money" or (best != "units" and not is_count):
        each = prices if rows.columns.price else (takings + refunds * takings_are_net) / sold
        counts = refunds / np.where(each > 0, each, np.nan)
        # Money back for part of a price is no unit less.
        refunds = np.where(np.abs(counts - counts.round()) < 0.05, counts.round(), 0)
    net = units - refunds
    return net, takings if takings_are_net else np.where(refunds > 0, takings * net / sold, takings)
