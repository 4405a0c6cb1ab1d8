"""How a day's trade is spread over its hours."""

import numpy as np
import pandas as pd

from perish_core.sales.reading.history import ProductSales, SalesHistory

_UNITS_THAT_THE_SHOP_IS_WORTH = 30


def hourly_shares(sales: ProductSales | SalesHistory, shop: SalesHistory | None = None) -> pd.Series | None:
    """The share of a product's or a whole shop's units sold in each hour, 0 to 23; None if the till gives no times.

    Given the `shop`, a product with few sales leans on the shop's pattern. These are shares of sales over the whole
    file, so the last hours of a product that often sells out are understated.
    """
    units = np.clip(sales.hourly_units or np.zeros(24), 0, None)
    if shop is not None and (pattern := hourly_shares(shop)) is not None:
        units = units + _UNITS_THAT_THE_SHOP_IS_WORTH * pattern.to_numpy()
    if not units.any():
        return None
    return pd.Series(units / units.sum(), index=pd.RangeIndex(24, name="hour"), name="share")
