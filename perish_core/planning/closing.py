"""From the times on a till's receipts to the shop's hours, and to one product's last hours of trade."""

import numpy as np

from perish_core.models.closing_time import ClosingTime
from perish_core.models.closing_time.parameters import MOST_STOCK
from perish_core.product import Product
from perish_core.sales import ProductSales, SalesHistory
from perish_core.sales.forecasting import hourly_shares

_STRAY_SALES = 0.01  # the share of a day's units that may fall outside the hours, at each end
_SURPLUS = 2  # the stock left, over what would sell


def trading_hours(history: SalesHistory) -> tuple[int, int] | None:
    """The whole hours at which the shop opens and closes, perhaps after midnight; None if the till gives no times."""
    shares = hourly_shares(history)
    if shares is None or (shares > 0).sum() < 2:
        return None
    by_hour = shares.to_numpy()
    night = int(np.argmin(by_hour + np.roll(by_hour, 1) + np.roll(by_hour, -1)))
    first, last = np.searchsorted(np.roll(by_hour, -night).cumsum(), [_STRAY_SALES, 1 - _STRAY_SALES]) + night
    return int(first % 24), int(last % 24 + 1)


def closing_time(product: Product, sales: ProductSales, history: SalesHistory) -> ClosingTime | None:
    """The product's last hours of trade, with its own sales hour by hour; None if the till gives no times."""
    hours, shares = trading_hours(history), hourly_shares(sales, history)
    if hours is None or shares is None:
        return None
    product = product.replace(opening_hour=hours[0], closing_hour=hours[1])
    open_hours = np.roll(shares.to_numpy(), -hours[0])[: round(product.trading_hours)]
    if not open_hours.any():
        return None
    model, pattern = ClosingTime.from_product(product), open_hours / open_hours.sum()
    still_to_come = np.interp(model.hours_left, np.arange(len(pattern) + 1), [0, *pattern[::-1].cumsum()])
    stock = min(max(round(_SURPLUS * product.daily_sales * float(still_to_come)), 1), MOST_STOCK)
    return model.replace(hourly_shares=tuple((100 * pattern).round(1).tolist()), stock=stock)
