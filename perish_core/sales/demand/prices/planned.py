"""The prices and advertisements that a manager plans, laid on the coming periods."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from perish_core.sales.demand.plans import checked_dates
from perish_core.sales.demand.prices.usual import LONGEST_OFFER_DAYS, PricePath
from perish_core.sales.demand.timeline import ShopDays
from perish_core.sales.reading.values.text import quote, quote_all

_COLUMNS = ("date", "product", "price", "promotion", "lasting", "usual_price")


def checked_plan(planned: pd.DataFrame, find: Callable[[str], str]) -> pd.DataFrame:
    """The plan in order of date, with every column. `find` gives the product that a name means, or raises.

    Raises ValueError for a missing column, or a date, price or promotion that is not one.
    """
    if not isinstance(planned, pd.DataFrame):
        raise ValueError(f"planned must be a DataFrame with date, product and price, not a {type(planned).__name__}.")
    missing = [name for name in ("date", "product") if name not in planned]
    if "price" not in planned and "promotion" not in planned:
        missing.append("price")
    if missing and len(planned):
        raise ValueError(f"planned needs the columns date, product and price; it lacks {quote_all(missing)}.")
    plan = planned.reindex(columns=_COLUMNS).reset_index(drop=True)
    for name in ("price", "promotion", "lasting", "usual_price"):
        numbers = pd.to_numeric(plan[name], errors="coerce").astype(float)
        is_price = name.endswith("price")
        for value in plan[name][plan[name].notna() & ~(np.isfinite(numbers) & ((numbers > 0) | (not is_price)))]:
            raise ValueError(
                f"planned: {name} must be a number{' above 0' if is_price else ''}, not {quote(str(value))}."
            )
        plan[name] = numbers if is_price else numbers.clip(0, 1)
    dates, names = plan["date"].unique(), plan["product"].unique()
    plan["date"] = plan["date"].map(dict(zip(dates, checked_dates("planned", dates), strict=True)))
    plan["product"] = plan["product"].map({name: find(str(name)) for name in names})
    return plan.sort_values("date", kind="stable")


def run_on(past: PricePath, periods: int) -> PricePath:
    """The path continued to so many periods, as it usually is. With no price, the usual is 1."""
    more = periods - len(past.usual)
    usual = np.pad(np.nan_to_num(past.usual, nan=1.0), (0, more), mode="edge")
    advertised = np.pad(past.advertised, (0, more), constant_values=past.standing_advert)
    return replace(past, usual=usual, cut=np.pad(past.cut, (0, more)), advertised=advertised)


def with_plan(path: PricePath, rows: pd.DataFrame, usual_price: float | None, shop: ShopDays) -> PricePath:
    """The path with one product's rows of a checked plan on the periods after the file.

    A lasting price holds from its date on. Any other holds for its own period: as an offer if it is below the usual
    price, until it has run too long to be one. No row moves an earlier period.
    """
    first, periods = len(shop.units), len(shop.dates)
    places, lasting = shop.place(pd.DatetimeIndex(rows["date"])), rows["lasting"].to_numpy() > 0
    change = (rows["price"] / rows["usual_price"].fillna(usual_price or np.nan)).to_numpy()
    usual, advertised = np.ones(periods), np.full(periods, np.nan)
    for place, factor in zip(places[lasting], change[lasting], strict=True):
        usual[max(place, first) :] = np.nan_to_num(factor, nan=1.0)
    # Of two rows for one date, the later counts. A row on a longer period's own date is for all of it.
    is_replaced = rows.assign(lasting=lasting).duplicated(["date", "lasting"], keep="last").to_numpy()
    used = ~is_replaced & (places >= first) & (places < periods)
    np.fmax.at(advertised, places[used], rows["promotion"].to_numpy()[used])
    advertised = np.where(np.isnan(advertised), path.advertised, advertised)
    used &= ~lasting & ~np.isnan(change)
    places, dates = places[used], pd.DatetimeIndex(rows["date"][used])
    is_whole = (np.bincount(places, minlength=periods)[places] == 1) & (shop.dates[places] == dates)
    steps = np.log(change[used] / usual[places]) * np.where(is_whole, 1, 1 / shop.period_days)
    logs = np.bincount(places, steps, periods)
    longest = round(LONGEST_OFFER_DAYS / shop.period_days)
    ceiling = pd.Series(logs).rolling(longest + 1, min_periods=1).max().to_numpy().clip(max=0)
    held = np.where(path.moves_daily & (advertised == 0), logs, np.maximum(logs, ceiling))
    return replace(path, usual=path.usual * usual * np.exp(held), cut=path.cut + held - logs, advertised=advertised)
