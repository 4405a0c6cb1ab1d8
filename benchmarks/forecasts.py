"""Score the forecasts on real sales files. docs/methods/forecasts.md has the method and the figures.

Run: python -m benchmarks.forecasts FILE [FILE ...] [--holidays FR] [--ignore-sell-outs] [--german-chain FILE]
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from perish_core.sales import ProductSales, SalesHistory, guess_columns, read_history, read_table
from perish_core.sales.forecasting import Forecaster, forecast_product

PRODUCTS = 10
COVER = 0.65
PERIODS_AHEAD = 3
FEWEST_DAYS_KNOWN = 21
LEAST_SHARE_IN_STOCK = 0.5

CHAIN_COVER = 0.9
CHAIN_SHOPS_LEFT_OUT = (5, 22, 47)
CHAIN_SERIES_LEFT_OUT = ((4, 109), (19, 101))
CHAIN_DAYS_DROPPED = 27


def read(content: bytes, name: str = "sales.csv") -> SalesHistory:
    table = read_table(content, name)
    return read_history(table, guess_columns(table))


def leading_products(history: SalesHistory) -> list[ProductSales]:
    """The best sellers, or for goods sold by weight those most often on sale."""
    products = [history.product(name) for name in history.products]
    weighed = np.mean([sales.sold_by_weight for sales in products]) > 0.5
    products.sort(key=lambda sales: (weighed * (sales.periods["units"] > 0).sum(), sales.total_units), reverse=True)
    return products[:PRODUCTS]


def loss(orders: pd.Series, demand: pd.Series, cover: float) -> pd.Series:
    """`cover` for each unit short, and the rest of 1 for each unit over."""
    return cover * (demand - orders).clip(lower=0) + (1 - cover) * (orders - demand).clip(lower=0)


def replay(sales: ProductSales, holidays: str | None) -> pd.DataFrame:
    """A row for each order: the units sold, the rule of thumb's order, ours, and the ends of our 80% band.

    Where the file gives the hours out of stock, `demand` scales the sales up to the whole day.
    """
    units, period_days = sales.periods["units"], int(sales.period_days or 1)
    dates = pd.DatetimeIndex(units.index)
    first = max(dates[-1] - pd.Timedelta(days=364), dates[0] + pd.Timedelta(days=FEWEST_DAYS_KNOWN))
    # Every ninth day walks through the weekdays. A short or a weekly file has too few days to skip any.
    step = 9 if period_days == 1 and (dates[-1] - first).days >= 180 else period_days
    origins = pd.date_range(first, dates[-1], freq=f"{step}D")
    forecasts = Forecaster(sales, holidays=holidays).forecasts(origins, days=PERIODS_AHEAD * period_days)
    levels = {"low": 0.1, "order": COVER, "high": 0.9}
    orders = pd.DataFrame({name: forecasts.quantile(level) for name, level in levels.items()}).reset_index()
    sold, weekdays = units.to_numpy(), dates.day_of_week.to_numpy()
    alike = [
        sold[(dates <= origin) & (weekdays == day.day_of_week)][-4:]
        for origin, day in zip(orders["as_of"], orders["date"], strict=True)
    ]
    rule = [1.1 * days.mean() if len(days) else np.nan for days in alike]
    outcomes = sales.periods.reindex(orders["date"])
    share = outcomes["share_in_stock"].fillna(1)
    demand = (outcomes["units"] / share).where(share >= LEAST_SHARE_IN_STOCK)
    return orders.assign(units=outcomes["units"].to_numpy(), demand=demand.to_numpy(), rule=rule).dropna(
        subset=["units", "rule"]
    )


def milliseconds(sales: ProductSales, holidays: str | None) -> float:
    """Processor time for two weeks' forecast and a quantile from the last year of sales: the best of three."""
    year = slice(sales.periods.index[-1] - pd.Timedelta(days=364), None)
    shop_units = None if sales.shop_units is None else sales.shop_units.loc[year]
    sales = replace(sales, periods=sales.periods.loc[year], shop_units=shop_units)
    times = []
    for _ in range(3):
        start = time.process_time()
        forecast_product(sales, days=14, holidays=holidays).quantile(COVER)
        times.append(1000 * (time.process_time() - start))
    return min(times)


def without_sell_outs(sales: ProductSales) -> ProductSales:
    periods = sales.periods.drop(columns=["delivered", "wasted", "returned", "last_sale_hour"])
    return replace(sales, periods=periods.assign(stock_out=False), hourly_buyers=None)


def score_shop(path: Path, holidays: str | None, ignore_sell_outs: bool) -> str:
    history = read(path.read_bytes(), path.name)
    if history.period_days not in (1, 7):
        return f"{path.name}: only daily and weekly files can be scored"
    products = [sales for sales in leading_products(history) if len(sales.periods)]
    if ignore_sell_outs:
        products = [without_sell_outs(sales) for sales in products]
    replays = [orders for sales in products if len(orders := replay(sales, holidays))]
    report = f"{path.name}: {score(replays, 'units')}"
    if any(not each["demand"].equals(each["units"]) for each in replays):
        report += f"\n  against demand: {score([each.dropna() for each in replays], 'demand')}"
    return f"{report}\n  {np.mean([milliseconds(sales, holidays) for sales in products]):.0f} ms a product"


def score(replays: list[pd.DataFrame], outcome: str) -> str:
    totals = np.array([[loss(each[by], each[outcome], COVER).sum() for by in ("order", "rule")] for each in replays])
    if not len(totals) or not totals[:, 1].any():
        return "too few sales to score"
    ratios = [ours / rule for ours, rule in totals if rule > 0]
    days = pd.concat(replays)
    return (
        f"loss {np.mean(ratios):.3f} of the rule of thumb's "
        f"({totals[:, 0].sum() / totals[:, 1].sum():.3f} in total, worst product {max(ratios):.2f}), "
        f"80% band covers {days[outcome].between(days['low'], days['high']).mean():.1%} of {len(days):,} orders"
    )


def score_chain(path: Path) -> str:
    """The measure of Buttler, Philippi, Stein and Pibernik 2022. Each series is read as a file of its own."""
    chain = pd.read_csv(path, parse_dates=["date_short"])
    costs: dict[str | None, list[float]] = {"DE-BW": [], None: []}
    for key, rows in chain[~chain["shop_no"].isin(CHAIN_SHOPS_LEFT_OUT)].groupby(["shop_no", "product_no"]):
        if key in CHAIN_SERIES_LEFT_OUT:
            continue
        demand = rows.set_index("date_short")["demand"].iloc[CHAIN_DAYS_DROPPED:]
        file = pd.DataFrame({"Date": demand.index, "Product": "Bread", "Units": demand.to_numpy()})
        sales = read(file.to_csv(index=False).encode()).product("Bread")
        scored = demand.tail(len(demand) // 4)
        eves = pd.DatetimeIndex(scored.index) - pd.Timedelta(days=1)
        for holidays, so_far in costs.items():
            forecasts = Forecaster(sales, holidays=holidays).forecasts(eves, days=1)
            so_far.append(10 * loss(forecasts.quantile(CHAIN_COVER).droplevel("as_of"), scored, CHAIN_COVER).mean())
    return (
        f"{path.name}: cost {np.mean(costs['DE-BW']):.1f} with holidays and {np.mean(costs[None]):.1f} without, "
        f"over {len(costs[None])} series"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Score the forecasts on real sales files.")
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--holidays", help='a country with an optional region, such as "FR"')
    parser.add_argument("--ignore-sell-outs", action="store_true", help="forecast sales, which is what is scored")
    parser.add_argument("--german-chain", type=Path, metavar="FILE")
    arguments = parser.parse_args()
    if not arguments.files and not arguments.german_chain:
        parser.error("name at least one file")
    for path in arguments.files:
        print(score_shop(path, arguments.holidays, arguments.ignore_sell_outs), flush=True)
    if arguments.german_chain:
        print(score_chain(arguments.german_chain))


if __name__ == "__main__":
    main()
