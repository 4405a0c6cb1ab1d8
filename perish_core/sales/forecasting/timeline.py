"""A product's sales on an unbroken run of periods, with those marked that say something about its demand."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import betaln

from perish_core.sales.forecasting.running import Flags, Floats, Positions, discounted, lagged, ratio
from perish_core.sales.forecasting.sold_out import sold_out_periods
from perish_core.sales.reading.history import ProductSales

MAX_DAYS_AHEAD = 366
_SHORTEST_MONTH = 28
_UNITS_MISSED_OFF_SALE = 15
_CHANCE_OF_A_GAP = 0.01
_LONGEST_USUAL_GAP = 14
_GAP_MEMORY = 120
_WEEKDAY_GAP_MEMORY = 28
_FRACTIONS_IF_COUNTED = 0.1
_SELDOM = 0.25
_DAYS_TO_BE_DISCONTINUED = 14
_DAYS_OF_USUAL_TRADE = 28
_UNITS_OF_A_BUSY_SHOP = 50
_TOKEN_TRADE = 0.1  # of the usual


@dataclass(frozen=True)
class Timeline:
    """`dates` runs on for a year after the file. The arrays cover the file's own periods."""

    dates: pd.DatetimeIndex
    period_days: float
    units: Floats
    price: Floats  # the latest known, or NaN
    shop_units: Floats
    is_open: Flags
    on_sale: Flags
    sold_out: Flags
    share_in_stock: Floats  # of a sold-out day's trade, or NaN
    off_sale: Flags  # open and after its first sale, but evidently not on the shelf
    discontinued: Flags  # off sale, with no sale for two weeks
    counted: Flags  # whether the sales so far are whole numbers, but for the odd half

    @classmethod
    def of(cls, sales: ProductSales) -> "Timeline":
        """For dated sales with at least one date."""
        period_days = sales.period_days or 1
        periods = sales.periods
        shop = periods["units"] if sales.shop_units is None else sales.shop_units
        known = pd.DatetimeIndex(shop.index.union(periods.index))
        end = known[-1] if sales.file_end is None else sales.file_end
        dates = _dates(known[0] if len(known) else end, end, period_days)
        length = int(positions(dates, pd.DatetimeIndex([end]), period_days)[0]) + 1
        rows, shop_rows = (positions(dates, pd.DatetimeIndex(each.index), period_days) for each in (periods, shop))

        def totals(at: Positions, values: pd.Series | Flags | None = None) -> Floats:
            weights = None if values is None else np.nan_to_num(np.asarray(values, dtype=float)).clip(0)
            return np.bincount(at, weights, length).astype(float)

        units = totals(rows, periods["units"])
        is_open = totals(shop_rows) + totals(rows) > 0
        price, share_in_stock = np.full(length, np.nan), np.full(length, np.nan)
        price[rows] = periods["price"].where(periods["price"] > 0)
        ran_out, share_in_stock[rows] = sold_out_periods(sales)
        sold_out = totals(rows, ran_out) > 0
        weekdays = dates.day_of_week.to_numpy()[:length].astype(np.intp) * (period_days == 1)
        launched = is_open & (np.cumsum((units > 0) | sold_out) > 0)
        on_sale, empty_run = launched.copy(), np.zeros(length, dtype=np.intp)
        on_sale[launched], empty_run[launched] = _on_sale(units[launched], weekdays[launched])
        goods = periods[periods.columns.intersection(["delivered", "wasted", "returned"])].to_numpy(dtype=float)
        on_sale |= launched & (totals(rows, (goods > 0).sum(axis=1) > 0) > 0)
        off_sale = launched & ~on_sale
        shop_units = totals(shop_rows, shop)
        latest_open = np.maximum.accumulate(np.where(launched, np.arange(length), 0))
        return cls(
            dates=dates,
            period_days=period_days,
            units=units,
            price=pd.Series(price).ffill().to_numpy(dtype=float),
            shop_units=shop_units,
            is_open=is_open,
            on_sale=on_sale & ~_barely_open(shop_units, units, weekdays),
            sold_out=sold_out,
            share_in_stock=share_in_stock,
            off_sale=off_sale,
            discontinued=(~on_sale & ~sold_out & (empty_run * period_days >= _DAYS_TO_BE_DISCONTINUED))[latest_open],
            counted=np.cumsum(~np.isclose(units, units.round(), rtol=1e-6))
            <= _FRACTIONS_IF_COUNTED * np.cumsum(units > 0),
        )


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


def _barely_open(shop_units: Floats, units: Floats, weekdays: Positions) -> Flags:
    """Days on which a busy shop sold next to nothing, such as a test of the till, unless that weekday is always so."""
    traded = shop_units > 0
    sold = pd.Series(shop_units[traded])
    usual = sold.rolling(_DAYS_OF_USUAL_TRADE, min_periods=1).median()
    is_token = (sold < _TOKEN_TRADE * usual) & (usual >= _UNITS_OF_A_BUSY_SHOP)
    is_habit = is_token.groupby(weekdays[traded]).shift(fill_value=False)
    barely = np.zeros(len(traded), dtype=bool)
    barely[traded] = is_token & ~is_habit
    # A product that is most of its shop may simply be lumpy.
    return barely & (np.cumsum(units) < 0.8 * np.cumsum(shop_units))


def _on_sale(units: Floats, weekdays: Positions) -> tuple[Flags, Positions]:
    """Which open periods count, and how many in a row have been empty.

    Empty periods count as no demand unless they should have sold 15 units, and either the product is seldom without a
    sale, on that weekday too, or so long a run has a chance under 1% (beta-binomial, from a uniform prior). The
    reader's own rule looks at the whole file, which a forecast as of an earlier date must not.
    """
    periods = np.arange(len(units))
    last_sale = np.maximum.accumulate(np.where(units > 0, periods, 0))
    run = periods - last_sale
    usual = run <= _LONGEST_USUAL_GAP
    empty, sold = (discounted(usual & flags, _GAP_MEMORY)[last_sale] for flags in (run > 0, run == 0))
    missed = run * ratio(discounted(units, _GAP_MEMORY)[last_sale], empty + sold)
    too_long = betaln(empty + 1 + run, sold + 1) - betaln(empty + 1, sold + 1) < np.log(_CHANCE_OF_A_GAP)
    on_weekday = weekdays[:, None] == np.arange(7)
    empty_then, seen_then = (
        lagged(discounted(on_weekday & flags[:, None], _WEEKDAY_GAP_MEMORY))[periods, weekdays]
        for flags in (usual & (run > 0), usual)
    )
    seldom_empty = (empty + 1 < _SELDOM * (empty + sold + 2)) & (empty_then <= _SELDOM * seen_then)
    return ~((too_long | seldom_empty) & (missed >= _UNITS_MISSED_OFF_SALE)), run
