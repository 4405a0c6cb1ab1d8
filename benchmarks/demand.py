"""Score what the demand model learns of offers and occasions, and time it. See docs/methods/demand.md.

Run: python -m benchmarks.demand [--juice FILE] [--festival FILE] [--offers FILE] [--pretend FILE ...] [--scale]
"""

import argparse
import resource
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.forecasts import COVER, FEWEST_DAYS_KNOWN, PERIODS_AHEAD, loss
from perish_core.sales import fit_demand, read_files, read_frame

JUICE_STORES = (2, 5, 8, 9, 12, 14, 18, 28, 33, 40)
FESTIVAL_YEARS = (2016, 2017, 2018)


def forecast_of(past: pd.DataFrame, coming: pd.DataFrame, occasions: dict[str, pd.Series] | None = None) -> pd.Series:
    """The mean forecast for each of the coming rows, given their prices and advertisements."""
    days = (coming["date"].max() - past["date"].max()).days
    planned = coming.drop(columns="units") if {"price", "promotion"} & set(coming) else None
    found = fit_demand(read_frame(past), occasions=occasions).forecast(min(days, 366), planned)
    means = pd.concat({name: forecast.mean for name, forecast in found.items()})
    return means.reindex(pd.MultiIndex.from_frame(coming[["product", "date"]])).set_axis(coming.index)


def error(rows: pd.DataFrame) -> float:
    return float((rows["forecast"] - rows["units"]).abs().sum() / rows["units"].sum())


def score_juice(path: Path) -> str:
    """Each store alone, as one category: the last third of its weeks from the rest."""
    chain, scored = pd.read_csv(path, parse_dates=["date"]), []
    for store in JUICE_STORES:
        rows = chain[chain["store"] == store].assign(category="Juice")
        dates = np.sort(rows["date"].unique())
        is_past = rows["date"] < dates[len(dates) * 2 // 3]
        known = rows[["date", "product", "category", "units", "price", "promotion"]]
        scored.append(rows[~is_past].assign(forecast=forecast_of(known[is_past], known[~is_past])))
    weeks = pd.concat(scored)
    ordinary = weeks[(weeks["deal"] == 0) & (weeks["promotion"] == 0)]
    bias = ordinary["forecast"].sum() / ordinary["units"].sum()
    return f"juice: error {error(weeks):.1%} of units; ordinary weeks forecast at {bias:.2f} of their sales"


def score_festival(path: Path) -> str:
    """Each year's festival from its eve, with and without its dates."""
    rows = pd.read_csv(path, parse_dates=["date"])
    dates, sales = rows.loc[rows["festival"] > 0, "date"].drop_duplicates(), rows[["date", "product", "units"]]
    errors = []
    for occasions in ({"Festival": dates}, None):
        scored = []
        for year in FESTIVAL_YEARS:
            coming = sales[sales["date"].isin(dates[dates.dt.year == year])]
            past = sales[sales["date"] < coming["date"].min()]
            scored.append(coming.assign(forecast=forecast_of(past, coming, occasions)))
        errors.append(error(pd.concat(scored)))
    return f"festival: error {errors[0]:.1%} with its dates and {errors[1]:.1%} without"


def score_offers(path: Path) -> str:
    """The loss of `benchmarks.forecasts` on a daily file with a `discount` or a `price`, known three days ahead."""
    rows = pd.read_csv(path, parse_dates=["date"])
    rows = rows.assign(price=10 * (1 - rows["discount"])) if "discount" in rows else rows
    rows = rows[rows.columns.intersection(["date", "product", "units", "price", "promotion"])]
    first = max(rows["date"].max() - pd.Timedelta(days=364), rows["date"].min() + pd.Timedelta(days=FEWEST_DAYS_KNOWN))
    scored = []
    for origin in pd.date_range(first, rows["date"].max() - pd.Timedelta(days=PERIODS_AHEAD), freq="9D"):
        past = rows[rows["date"] <= origin]
        coming = rows[(rows["date"] - origin).dt.days.between(1, PERIODS_AHEAD) & rows["product"].isin(past["product"])]
        alike = past.groupby(["product", past["date"].dt.day_of_week])["units"].agg(lambda units: units.tail(4).mean())
        demand = fit_demand(read_frame(past))
        days = (origin - past["date"].max()).days + PERIODS_AHEAD
        orders = {"rule": 1.1 * alike.reindex([coming["product"], coming["date"].dt.day_of_week]).to_numpy()}
        for name, planned in (("told", coming), ("untold", None)):
            found = pd.concat({key: each.quantile(COVER) for key, each in demand.forecast(days, planned).items()})
            orders[name] = found.reindex([coming["product"], coming["date"]]).to_numpy()
        scored.append(coming.assign(**orders))
    days_scored = pd.concat(scored).dropna(subset="rule")
    losses = pd.DataFrame({by: loss(days_scored[by], days_scored["units"], COVER) for by in orders})
    totals = losses.groupby(days_scored["product"]).sum()
    told, untold = ((totals[by] / totals["rule"]).mean() for by in ("told", "untold"))
    return f"{path.name}: loss {told:.3f} of the rule of thumb's with the coming prices, and {untold:.3f} without"


def score_pretended_offers(path: Path) -> str:
    """Cut the recorded price by a fifth in ordinary weeks, leave the sales alone, and ask what the offers did."""
    history = read_files([(path.name, path.read_bytes())])
    best = history.totals["units"].groupby("product", observed=True).sum().nlargest(10).index
    shop, generator, tables, pretended = fit_demand(history), np.random.default_rng(0), [], set()
    for name in best:
        days = shop.product(name).history.query("on_sale").rename_axis("date").reset_index()
        week = (days["date"] - days["date"].iloc[0]).dt.days // 7
        for number in range(4 + generator.integers(9), week.max() - 4, 9):
            if (week == number).any() and not days["on_offer"][(week - number).abs() <= 1].any():
                days.loc[week == number, "price"] *= 0.8
                pretended.add((name, days["date"][week == number].iloc[0]))
        tables.append(days[["date", "units", "price"]].assign(product=name))
    categories = {name: history.categories.get(name) for name in best}
    offers = fit_demand(read_frame(pd.concat(tables)), categories=categories).past_offers()
    offers = offers[[key in pretended for key in zip(offers["product"], offers["start"], strict=True)]]
    held = offers["units"].between(offers["units_without_low"], offers["units_without_high"])
    return f"{path.name}: {held.sum()} of {len(offers)} pretended offers ({held.mean():.0%}) show no effect"


def score_scale(products: int) -> str:
    """A synthetic year, in categories of twenty, with an offer on each product about every tenth week."""
    generator, dates = np.random.default_rng(0), pd.date_range("2025-01-01", periods=365)
    price = 3 * np.where(generator.random((products, 53)) < 0.1, 0.75, 1).repeat(7, axis=1)[:, : len(dates)]
    units = generator.poisson(generator.lognormal(2.5, 1, (products, 1)) * (price / 3) ** -2.5)
    numbers = np.arange(products).repeat(len(dates))
    names = {"product": [f"Item {n}" for n in numbers], "category": [f"Shelf {n // 20}" for n in numbers]}
    rows = {"date": np.tile(dates, products), **names, "units": units.ravel(), "price": price.ravel()}
    history, start = read_frame(pd.DataFrame(rows)), time.process_time()
    demand = fit_demand(history)
    fitted = time.process_time()
    demand.forecast(7)
    seconds = f"fit {fitted - start:.1f} s, a week's forecasts {time.process_time() - fitted:.1f} s"
    return f"{products:,} products: {seconds}, {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description="Score the demand model's offers and occasions, and time it.")
    scores = {"juice": score_juice, "festival": score_festival, "offers": score_offers}
    scores["pretend"] = score_pretended_offers
    for name in scores:
        parser.add_argument(f"--{name}", type=Path, nargs="+", default=[], metavar="FILE")
    parser.add_argument("--scale", action="store_true", help="time 100 and 1,000 synthetic products")
    arguments = parser.parse_args()
    for name, score in scores.items():
        for path in getattr(arguments, name):
            print(score(path), flush=True)
    for products in (100, 1000) if arguments.scale else ():
        print(score_scale(products), flush=True)


if __name__ == "__main__":
    main()
