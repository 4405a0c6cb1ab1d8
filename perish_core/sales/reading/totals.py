"""Adding lines of sales up by product and period."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from perish_core.sales.reading.rows.amounts import OTHER_GOODS
from perish_core.sales.reading.values.numbers import is_whole


def period_totals(lines: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """The sales of each group of `lines` by `keys`, with the columns of `ProductSales.periods` and a few sums."""
    units, price = lines["units"], lines["price"]
    # A period's price is what its buyers paid: refunds and give-aways say nothing about it.
    paid_units = units.clip(lower=0).where(price > 0, 0)
    listed = lines[["price", "unit_cost", "shelf_life"]]
    parts = {
        "units": units,
        "priced_units": units.where(price.notna(), 0),
        "revenue": units * price,
        "paid_units": paid_units,
        "paid_lines": paid_units > 0,
        "paid": paid_units * price,
        "paid_squares": paid_units * price**2,
        "fractional": ~is_whole(units.to_numpy()),
        "stock_out": lines["stock_out"],
    }
    summed = list(parts)
    parts |= {name: listed[name].where(listed[name] > 0) for name in listed.columns}
    parts |= {name: lines[name] for name in (*OTHER_GOODS, "tax_rate", "share_in_stock", *keys) if name in lines}
    parts |= {"promotion": lines["promotion"]} if "promotion" in lines else {}
    if "hour" in lines:
        parts["hour"] = lines["hour"].where(units > 0)
    groups = pd.DataFrame(parts, copy=False).groupby(list(keys), observed=True)
    sums, means = groups[summed].sum(), groups[list(listed)].mean()
    paid_price = sums["paid"] / sums["paid_units"]
    relative_variance = (sums["paid_squares"] / sums["paid_units"] / paid_price**2 - 1).clip(lower=0)
    return sums[["units", "priced_units", "revenue"]].assign(
        price=paid_price.fillna(means["price"]),
        # The variance that the mix of lines alone gives to the logarithm of the period's price.
        price_noise=relative_variance / (sums[["paid_lines", "paid_units"]].max(axis="columns") - 1).clip(lower=1),
        fractional=sums["fractional"] > 0,
        stock_out=sums["stock_out"] > 0,
        unit_cost=means["unit_cost"],
        shelf_life=means["shelf_life"],
        **{name: groups[name].sum(min_count=1) if name in parts else np.nan for name in OTHER_GOODS},
        last_sale_hour=groups["hour"].max() if "hour" in parts else np.nan,
        **{name: groups[name].mean() if name in parts else np.nan for name in ("share_in_stock", "tax_rate")},
        **({"promotion": groups["promotion"].mean()} if "promotion" in parts else {}),
    )


def product_categories(lines: pd.DataFrame) -> dict[str, str]:
    """The category that most of each product's lines give; a product with none is left out."""
    if "category" not in lines:
        return {}
    counts = lines.groupby(["product", "category"], observed=True).size().sort_values(kind="stable")
    return dict(counts.index.tolist())


def shop_totals(lines: pd.DataFrame) -> pd.DataFrame:
    """By date, the `units` that the whole shop sold, the number of `lines` that sold any, and its `last_sale_hour`."""
    sold = lines["units"] > 0
    hours = lines["hour"].where(sold) if "hour" in lines else np.nan
    by_date = pd.DataFrame({"units": lines["units"].clip(lower=0), "lines": sold, "hour": hours}).groupby(lines["date"])
    return by_date[["units", "lines"]].sum().assign(last_sale_hour=by_date["hour"].max())


def hourly_buyers(lines: pd.DataFrame) -> pd.Series | None:
    """The moments with a sale, counted by product, period and hour. None unless the times are finer than hours."""
    if "hour" not in lines or not (lines["hour"] % 1 > 0).any():
        return None
    moments = lines.loc[(lines["units"] > 0) & lines["hour"].notna(), ["product", "period", "hour"]].drop_duplicates()
    return moments.groupby(["product", "period", moments["hour"].astype(int) % 24], observed=True).size()


def part_totals(lines: pd.DataFrame) -> pd.DataFrame | None:
    """Totals by product, part and period, for the priced products that pool several shops or items; None if none do."""
    if not lines["part"].any() or lines["price"].isna().all():
        return None
    pooled = lines[lines.groupby("product", observed=True)["part"].transform("nunique") > 1]
    return period_totals(pooled, ["product", "part", "period"]) if len(pooled) else None


def hourly_totals(lines: pd.DataFrame) -> pd.DataFrame | None:
    """Units sold by product (rows) and hour of the day (24 columns); None without times."""
    if "hour" not in lines:
        return None
    timed = lines["hour"].notna().to_numpy()
    products = lines["product"].cat
    cells = 24 * products.codes.to_numpy(dtype=np.intp)[timed] + lines["hour"].to_numpy()[timed].astype(np.intp) % 24
    sums = np.bincount(cells, lines["units"].to_numpy()[timed], minlength=24 * len(products.categories))
    return pd.DataFrame(sums.reshape(-1, 24).clip(min=0), index=products.categories)
