"""A daily file as it would have been read on an earlier date, for a backtest that must not see later sales.

The reader judges closed days, gaps in a product's sales and the shop's open weekdays from the whole file. Here it is
shown only the earlier part, and each later day is then judged from that part and from the day itself.
"""

from dataclasses import replace

import pandas as pd

from perish_core.sales.reading.history import SalesHistory, with_calendar
from perish_core.sales.reading.product_sales import ProductSales, since_first_row
from perish_core.sales.reading.trading_days import WEEKDAYS


def history_until(history: SalesHistory, day: pd.Timestamp) -> SalesHistory:
    """The history without the rows after `day`, and without hours or parts. Raises ValueError if no row is left."""
    if history.shop_totals is None or history.shop_totals.index[0] > day:
        raise ValueError(f"The file has no sales up to {day:%Y-%m-%d}.")
    totals = history.totals[history.totals.index.get_level_values("period") <= day]
    earlier = replace(
        history, totals=totals, hourly_units=None, hourly_totals=None, hourly_buyers=None, part_totals=None
    )
    return with_calendar(earlier, history.shop_totals.loc[:day])


def continued(earlier: ProductSales, history: SalesHistory) -> ProductSales:
    """A product's sales from `history_until`, run on to the end of `history` so that no row depends on a later one.

    A later day is open if the shop sold anything. In a shop so quiet that it had open days without a sale, every one
    of its open weekdays is.
    """
    if history.shop_totals is None or earlier.shop_units is None or earlier.file_end is None:
        raise ValueError("Only sales with dates can be continued.")
    days = pd.date_range(earlier.file_end, history.shop_totals.index[-1], inclusive="right")
    units = history.shop_totals["units"].reindex(days, fill_value=0.0)
    is_quiet = bool((earlier.shop_units == 0).any())
    units = units[(units > 0) | (is_quiet & days.day_of_week.isin([*map(WEEKDAYS.index, earlier.open_days)]))]
    later = since_first_row(pd.DataFrame(history.totals.loc[earlier.name]), pd.DatetimeIndex(units.index))
    return replace(
        history.with_times(earlier),
        periods=pd.concat([earlier.periods, later[earlier.periods.columns]]),
        shop_units=pd.concat([earlier.shop_units, units]),
        file_end=history.file_end,
    )
