"""A product's sales on an unbroken run of periods, with those that count marked as it was known at the time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from perish_core.sales.demand.level.sold_out import sold_out_periods
from perish_core.sales.demand.running import Flags, Floats, Positions
from perish_core.sales.reading.gaps import on_idle_weekdays
from perish_core.sales.reading.history import ProductSales
from perish_core.sales.reading.trading_days import has_stopped, off_sale, token_days, weekdays_of

MAX_DAYS_AHEAD = 366
_SHORTEST_MONTH = 28
_FRACTIONS_IF_COUNTED = 0.1


@dataclass(frozen=True)
class ShopDays:
    """The shop's periods. `dates` runs on for a year after the file, and the arrays cover the file's own periods."""

    dates: pd.DatetimeIndex
    period_days: float
    weekdays: Positions  # Monday is 0; always 0 for periods longer than a day
    units: Floats
    is_open: Flags
    barely_open: Flags

    @classmethod
    def of(cls, sales: ProductSales) -> "ShopDays":
        """From any one of its products with dates, and at least one date."""
        period_days = sales.period_days or 1
        shop = sales.periods["units"] if sales.shop_units is None else sales.shop_units
        known = pd.DatetimeIndex(shop.index.union(sales.periods.index))
        end = known[-1] if sales.file_end is None else sales.file_end
        dates = _dates(known[0] if len(known) else end, end, period_days)
        length = int(positions(dates, pd.DatetimeIndex([end]), period_days)[0]) + 1
        weekdays = weekdays_of(dates[:length]) * (period_days == 1)
        units = _totals(positions(dates, pd.DatetimeIndex(shop.index), period_days), shop, length)
        is_open = np.bincount(positions(dates, known, period_days), minlength=length) > 0
        return cls(dates, period_days, weekdays, units, is_open, _barely_open(units, weekdays))

    def place(self, wanted: pd.Index) -> Positions:
        """The period in which each date falls. It may lie beyond either end."""
        return positions(self.dates, pd.DatetimeIndex(wanted), self.period_days)


@dataclass(frozen=True)
class Timeline:
    """One product on the shop's periods."""

    shop: ShopDays
    units: Floats
    on_sale: Flags
    sold_out: Flags
    share_in_stock: Floats  # of a sold-out day's trade, or NaN
    off_sale: Flags  # open and after its first sale, but evidently not on the shelf
    counted: Flags  # whether the sales so far are whole numbers, but for the odd half

    @classmethod
    def of(cls, sales: ProductSales, shop: ShopDays) -> "Timeline":
        periods, length = sales.periods, len(shop.units)
        rows = shop.place(periods.index)
        units = _totals(rows, periods["units"], length)
        share_in_stock = np.full(length, np.nan)
        ran_out, share_in_stock[rows] = sold_out_periods(sales)
        sold_out = _totals(rows, ran_out, length) > 0
        launched = shop.is_open & (np.cumsum((units > 0) | sold_out) > 0)
        on_sale = launched.copy()
        on_sale[launched] = _on_sale(units[launched], shop.weekdays[launched])
        for goods in periods.columns.intersection(["delivered", "wasted", "returned"]):
            on_sale |= launched & (_totals(rows, periods[goods], length) > 0)
        # A product that is most of its shop may simply be lumpy.
        barely_open = shop.barely_open & (np.cumsum(units) < 0.8 * np.cumsum(shop.units))
        fractions = np.cumsum(~np.isclose(units, units.round(), rtol=1e-6))
        return cls(
            shop=shop,
            units=units,
            on_sale=on_sale & ~barely_open,
            sold_out=sold_out,
            share_in_stock=share_in_stock,
            off_sale=launched & ~on_sale,
            counted=fractions <= _FRACTIONS_IF_COUNTED * np.cumsum(units > 0),
        )

    def stopped(self, origin: int) -> bool:
        """Whether it had stopped selling by the end of this period. A sold-out day shows that it is still listed."""
        listed = np.flatnonzero((self.shop.is_open & ~(self.sold_out & (self.units == 0)))[: origin + 1])
        sold = np.flatnonzero(self.units[listed])
        if not len(sold) or sold[-1] == len(listed) - 1:
            return False
        listed = listed[sold[0] :]
        return has_stopped(pd.Series(self.units[listed], index=self.shop.dates[listed]), self.shop.period_days)


def _totals(rows: Positions, values: pd.Series | Flags, length: int) -> Floats:
    return np.bincount(rows, np.nan_to_num(np.asarray(values, dtype=float)).clip(0), length).astype(float)


def positions(dates: pd.DatetimeIndex, wanted: pd.DatetimeIndex, period_days: float) -> Positions:
    """The period of `dates` in which each wanted date falls. It may lie beyond either end."""
    if period_days >= _SHORTEST_MONTH:
        return ((wanted.year - dates[0].year) * 12 + wanted.month - dates[0].month).to_numpy().astype(np.intp)
    return ((wanted.to_numpy() - dates[0].to_datetime64()) // np.timedelta64(int(period_days), "D")).astype(np.intp)


def _dates(start: pd.Timestamp, end: pd.Timestamp, period_days: float) -> pd.DatetimeIndex:
    count = int(((end - start).days + MAX_DAYS_AHEAD) / period_days) + 3
    if period_days < _SHORTEST_MONTH:
        step = pd.Timedelta(days=period_days)
        # Counted back from the end, so that a file that changed its weekday goes on with the new one.
        return pd.date_range(end + step * ((start - end) // step), periods=count, freq=step, name="date")
    if start.is_month_end and end.is_month_end:
        return pd.date_range(start, periods=count, freq="ME", name="date")
    return pd.DatetimeIndex([start + pd.DateOffset(months=month) for month in range(count)], name="date")


def _on_sale(units: Floats, weekdays: Positions) -> Flags:
    """The reader's rule without its hindsight.

    A zero that chance cannot explain would drag a forecast down, whether or not the file spells it out. A weekday on
    which the product never sells is kept, so that nothing is forecast for it.
    """
    absent = off_sale(units, np.zeros(len(units), dtype=bool), weekdays, hindsight=False)
    return ~absent | on_idle_weekdays(units, weekdays, 0, hindsight=False)


def _barely_open(shop_units: Floats, weekdays: Positions) -> Flags:
    """The token days, unless that weekday was one the last time too."""
    traded = shop_units > 0
    is_token = pd.Series(token_days(shop_units)[traded])
    barely = np.zeros(len(traded), dtype=bool)
    barely[traded] = is_token & ~is_token.groupby(weekdays[traded]).shift(fill_value=False)
    return barely
