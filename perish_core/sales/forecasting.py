"""Forecasts of one product by itself: the shop's demand model, fitted to that product alone.

    forecast = forecast_product(history.product("Baguette"), days=14, holidays="DE-BW")
    forecast.mean, forecast.variance, forecast.quantile(0.65)

`fit_demand` also hears the product's neighbours, and knows of planned offers.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from perish_core.sales.demand import Forecast, ProductDemand, demand_of
from perish_core.sales.demand.calendar.places import public_holidays
from perish_core.sales.demand.forecast import joined
from perish_core.sales.demand.hours import hourly_shares
from perish_core.sales.demand.plans import (
    ByDate,
    Date,
    checked_dates,
    checked_elasticity,
    checked_events,
    checked_prices,
)
from perish_core.sales.demand.prices.drivers import LASTING, OFFER
from perish_core.sales.reading.history import ProductSales

__all__ = ["Forecast", "Forecaster", "forecast_product", "hourly_shares", "public_holidays"]


def forecast_product(
    sales: ProductSales,
    days: int = 14,
    *,
    holidays: str | None = None,
    as_of: Date | None = None,
    events: ByDate | None = None,
    closed_dates: Iterable[Date] = (),
    open_days: Iterable[str] | None = None,
    prices: ByDate | None = None,
    elasticity: float | None = None,
) -> Forecast:
    """The demand of the `days` days after the file's last, or after `as_of` from only what was known by then.

    `Forecaster` explains the other arguments. Raises ValueError for a bad argument, and never for too few sales.
    """
    forecaster = Forecaster(
        sales,
        holidays=holidays,
        events=events,
        closed_dates=closed_dates,
        open_days=open_days,
        prices=prices,
        elasticity=elasticity,
    )
    return forecaster.forecast(days, as_of=as_of)


class Forecaster:
    """Forecasts a product from any date, knowing nothing later: not even the prices.

    holidays: a country with an optional region, such as "FR" or "DE-BW".
    events: a factor on demand by date, 1.5 for half as much again. A past event is taken out of the history.
    closed_dates: dates on which the shop will be closed.
    open_days: such as "mon-sat" or ("mon", "tue"). Without them, the shop is expected to open as it has of late.
    prices: a new, lasting price by the date from which it holds.
    elasticity: how demand answers to any price, in place of what is learnt.

    Raises ValueError for a bad argument.
    """

    def __init__(
        self,
        sales: ProductSales,
        *,
        holidays: str | None = None,
        events: ByDate | None = None,
        closed_dates: Iterable[Date] = (),
        open_days: Iterable[str] | None = None,
        prices: ByDate | None = None,
        elasticity: float | None = None,
    ) -> None:
        self._sales, self._holidays = replace(sales, category=None), holidays
        self._open_days = open_days if open_days is None or isinstance(open_days, str) else tuple(open_days)
        self._events = checked_events(events) | dict.fromkeys(checked_dates("closed_dates", closed_dates), 0.0)
        new = checked_prices(prices)
        self._planned = pd.DataFrame({"date": list(new), "product": sales.name, "price": new.values(), "lasting": 1})
        self._elasticity = checked_elasticity(elasticity)
        self._whole = self._demand(self._sales)

    @property
    def history(self) -> pd.DataFrame:
        """By open period: `units` sold, `on_sale`, `sold_out`, and `demand`, which is estimated where it sold out."""
        return self._whole.history[["units", "on_sale", "sold_out", "demand"]]

    def forecast(self, days: int = 14, *, as_of: Date | None = None) -> Forecast:
        """The demand of the `days` days after `as_of`, which is the last date whose sales are known.

        It defaults to the file's last date. Raises ValueError for a date outside the file.
        """
        return (self._whole if as_of is None else self._until(self._whole.periods_of([as_of])[0])).forecast(days)

    def forecasts(self, as_of: Iterable[Date], days: int = 14) -> Forecast:
        """What `forecast` gives as of each of these dates, all at once, with rows indexed by (as_of, date)."""
        dates, circumstances = self._whole.periods_of(as_of), self._whole.circumstances
        # All else is learnt day by day, so only a product whose prices move must be studied again for each date.
        if circumstances is None or dates.empty or not np.any(circumstances.drivers):
            return self._whole.forecasts(dates, days)
        return joined([self._until(day).forecasts([day], days) for day in dates])

    def _until(self, day: pd.Timestamp) -> ProductDemand:
        sales = self._sales
        if day == sales.file_end:
            return self._whole
        shop_units = None if sales.shop_units is None else sales.shop_units.loc[:day]
        periods = sales.periods.loc[:day]
        return self._demand(replace(sales, periods=periods, shop_units=shop_units, file_end=day, discontinued=False))

    def _demand(self, sales: ProductSales) -> ProductDemand:
        shop = demand_of([sales], self._holidays, events={"": self._events}, open_days=self._open_days)
        demand = shop.planning(self._planned).product(sales.name)
        if self._elasticity is None:
            return demand
        effects = demand.effects.mean.copy()
        effects[[LASTING, OFFER]] = self._elasticity
        return replace(demand, effects=replace(demand.effects, mean=effects))
