"""One product's last weeks, replayed through the shelf under each way of ordering.

The product's price, cost, week and shop rule are settled before the first order, and each morning's forecast uses the
sales up to the evening before. All ways start with an empty shelf and meet the recorded sales, with no stickers. A
delivery for a day on which the shop turned out to be closed, or the product not on sale, is cancelled for all alike.
"""

import datetime as dt
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from perish_core.model import Array
from perish_core.planning.facts import Facts
from perish_core.planning.ordering.basis import dated_rule
from perish_core.planning.ordering.daily_forecast import (
    DailyForecast,
    daily_forecasts,
    event_arguments,
    with_usual_week,
)
from perish_core.planning.ordering.dated_rule import DatedRule
from perish_core.planning.ordering.stockroom import Stockroom
from perish_core.planning.product_plan import Job, describe, lacks_of
from perish_core.planning.replay.rivals import guesses, shortfall
from perish_core.product import Product
from perish_core.quantity import InputError
from perish_core.sales import ProductSales
from perish_core.sales.forecasting import Forecaster
from perish_core.simulation.shelf import Counts
from perish_core.simulation.week import WEEK

PERISH, LAST_WEEK, RULE_OF_THUMB, FORESIGHT, SHOP = "perish", "last_week", "rule_of_thumb", "perfect_foresight", "shop"
_REPLAYED = (PERISH, LAST_WEEK, RULE_OF_THUMB, FORESIGHT)
_FEWEST_EARLIER_DAYS = 3
_LONGEST_LOOK = 2 * WEEK  # days after a delivery


@dataclass(frozen=True)
class ReplayJob:
    """`known` has the sales as they were read before the first order, and is None if there were none."""

    name: str
    known: Job | None
    sales: ProductSales | None  # from `continued`
    start: pd.Timestamp  # of the days replayed


@dataclass(frozen=True, eq=False)
class Replay:
    """What each way of ordering did, or else the reason that the product was not replayed.

    Attributes:
        ways: for each way, a row for every date, with the `profit` and the units `sold`, `wasted` and `missed`.
        orders: the units that Perish ordered, by the day for which they were ordered.
        days: on which the product was on sale.
        sold_out_days: those of them on which the real shop sold out.
    """

    name: str
    note: str = ""
    lacks: tuple[str, ...] = ()
    ways: dict[str, pd.DataFrame] = field(default_factory=dict)
    orders: dict[dt.date, int] = field(default_factory=dict)
    days: int = 0
    sold_out_days: int = 0
    pack_size: float | None = None  # for goods sold by weight, whose units here are packs


def replay_product(job: ReplayJob) -> Replay:
    """Replay one product. One that cannot be replayed gets its reason, and raises nothing."""
    if job.known is None or job.sales is None or len(job.known.sales.periods) < _FEWEST_EARLIER_DAYS:
        return Replay(job.name, "It had too few days of sales before these weeks; a shorter replay may take it in.")
    try:
        return _replay(job.known, job.sales, job.start)
    except InputError as error:
        return Replay(job.name, str(error), lacks_of(error))


def _replay(known: Job, sales: ProductSales, start: pd.Timestamp) -> Replay:
    fit, facts, product = describe(known, with_elasticity=False)
    pack, lead = (facts.pack_size or 1) if fit.sold_by_weight else 1, int(product.value("lead_time"))
    dates = pd.date_range(start - pd.Timedelta(days=lead), sales.file_end or start)
    evenings = dates[: len(dates) - lead] - pd.Timedelta(days=1)
    forecaster = Forecaster(sales, holidays=known.region, open_days=sales.open_days, **event_arguments(known.events))
    mornings = [day.date() for day in dates[: len(evenings)]]
    first_weeks = daily_forecasts(forecaster.forecast(3 * WEEK, as_of=evenings[0]), mornings[:1], product, pack)[0]
    rule = dated_rule(with_usual_week(product, first_weeks))
    look = lead + min(product.shelf_life, _LONGEST_LOOK)
    forecasts = daily_forecasts(forecaster.forecasts(evenings, look), mornings, product, pack)

    record = forecaster.history[forecaster.history["on_sale"]]
    packs, on_sale = record["units"] / pack, dates.isin(record.index)
    # Rounding the running total keeps the weight that was sold.
    demand = np.diff(np.rint(packs.reindex(dates, fill_value=0).cumsum()), prepend=0).astype(np.int64)
    sold, wasted, orders = _run(rule, forecasts, packs, demand, on_sale)
    if not orders or not (scored := dates >= pd.Timestamp(min(orders)))[on_sale].any():
        return Replay(sales.name, "It was not on sale in these weeks.", orders=orders)

    price, cost = _prices_and_costs(known.own, product, sales, dates, pack)
    flows: dict[str, tuple[Counts, Array]] = {
        way: (sold[:, place], wasted[:, place].astype(float)) for place, way in enumerate(_REPLAYED)
    }
    if (real_waste := _real_waste(sales, dates, product.shelf_life)) is not None:
        flows[SHOP] = demand, real_waste / pack
    ways = {
        way: pd.DataFrame(
            {"profit": price * units - cost * (units + lost), "sold": units, "wasted": lost, "missed": demand - units},
            index=dates,
        )[scored]
        for way, (units, lost) in flows.items()
    }
    sold_out = int(record["sold_out"].reindex(dates[scored], fill_value=False).sum())
    days, pack_size = int((on_sale & scored).sum()), pack if fit.sold_by_weight else None
    return Replay(sales.name, ways=ways, orders=orders, days=days, sold_out_days=sold_out, pack_size=pack_size)


def _run(
    rule: DatedRule, forecasts: list[DailyForecast], packs: pd.Series, demand: Counts, on_sale: np.ndarray
) -> tuple[Counts, Counts, dict[dt.date, int]]:
    """The units sold and wasted, by day and way, and Perish's orders."""
    supply, room = rule.shop.supply, Stockroom(rule.shop, demand, plans=len(_REPLAYED))
    lead, case = supply.lead_time, supply.case_size
    sold, wasted = np.zeros((2, len(demand), len(_REPLAYED)), dtype=np.int64)
    orders = {}
    can_come = (
        np.array([(forecasts[0].weekday(day) in supply.delivery_days) for day in range(len(demand))]) | rule.any_day
    )
    for day in range(len(demand)):
        if day < len(forecasts) and forecasts[day].weekday(lead) in supply.delivery_days:
            daily_forecast = forecasts[day]
            days = lead + supply.days_to_last(daily_forecast.weekday(0))
            expiring = np.array([room.expiring_within(left)[:, 0] for left in [*range(days), supply.cycle]], float)
            own = orders[daily_forecast.date(lead)] = int(rule.order(daily_forecast, 0, room)[0, 0])
            rivals = [
                case * int(shortfall(guess, expiring[:, place], lead) / case + 0.5)
                for place, guess in enumerate(guesses(packs, pd.Timestamp(daily_forecast.first), days), 1)
            ]
            room.order(np.array([[own], *([units] for units in rivals), [0]]))
        if day >= lead and can_come[day] and on_sale[day]:
            later = np.flatnonzero((can_come & on_sale)[day + 1 : day + supply.shelf_life])
            room.due[day, -1] = demand[day : day + (later[0] + 1 if len(later) else supply.shelf_life)].sum()
        room.due[day] *= on_sale[day]
        result = room.trade()
        sold[day], wasted[day] = result.sold_to_regulars[:, 0], result.wasted[:, 0]
    return sold, wasted, orders


def _prices_and_costs(
    own: Facts, product: Product, sales: ProductSales, dates: pd.DatetimeIndex, pack: float
) -> tuple[Array, Array]:
    """Each day's price net of tax, and its cost: the file's for that day, unless the user gave the product's own."""

    def by_day(column: str, is_used: bool, factor: float, otherwise: float) -> Array:
        recorded = sales.periods[column].ffill().reindex(dates, method="ffill") * factor
        return recorded.fillna(otherwise).to_numpy() if is_used else np.full(len(dates), otherwise)

    uses_prices = own.price is None and not sales.price_is_ratio
    return (
        by_day("price", uses_prices, pack / (1 + product.tax_rate), product.net_price),
        by_day("unit_cost", own.unit_cost is None, pack, product.unit_cost),
    )


def _real_waste(sales: ProductSales, dates: pd.DatetimeIndex, life: int) -> Array | None:
    """What the shop threw away or sent back: as recorded, or else what its deliveries left if the oldest sold first."""
    periods = sales.periods
    unsold = periods[["wasted", "returned"]].sum(axis="columns", min_count=1).reindex(dates)
    if unsold.notna().any():
        return unsold.fillna(0).to_numpy()
    if not (periods["delivered"].reindex(dates) > 0).any():
        return None
    goods = periods[["delivered", "units"]].reindex(pd.date_range(periods.index[0], dates[-1])).fillna(0)
    arrived = goods["delivered"].cumsum()
    gone, waste = 0.0, []
    for units, so_far, expired in zip(goods["units"], arrived, arrived.shift(life - 1, fill_value=0), strict=True):
        gone = min(gone + units, so_far)
        waste.append(max(expired - gone, 0))
        gone += waste[-1]
    return pd.Series(waste, index=goods.index).reindex(dates, fill_value=0).to_numpy()
