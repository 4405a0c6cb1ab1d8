"""A synthetic bakery's sales, for trying Perish without a file. No real shop is behind these figures.

`python -m perish_core.sales.sample > synthetic_sales.csv` writes the file.
"""

import sys
from typing import NamedTuple

import numpy as np
import pandas as pd

SAMPLE_NAME = "synthetic_sales.csv"
OFFERS_NAME = "synthetic_offers.csv"


class SampleProduct(NamedTuple):
    """The true figures from which one product's synthetic sales are drawn."""

    name: str
    price: float
    unit_cost: float
    shelf_life: int
    daily_sales: float
    elasticity: float
    price_steps: tuple[float, ...] = (0.8, 0.9, 1.0, 1.0, 1.1, 1.2)


SAMPLE_PRODUCTS = (
    SampleProduct("Sourdough loaf", 4.5, 1.6, 2, 42, 1.6),
    SampleProduct("Butter croissant", 2.2, 0.7, 2, 70, 1.3),
    SampleProduct("Strawberry tart", 3.8, 1.7, 3, 18, 2.4),
    SampleProduct("Chicken sandwich", 5.0, 2.3, 2, 28, 2.0),
    SampleProduct("Fresh orange juice", 3.0, 1.3, 4, 24, 1.8),
    SampleProduct("Carrot cake slice", 3.4, 1.1, 4, 14, 1.5, price_steps=(1.0,)),
)
_FIRST_MONDAY = "2026-01-05"
_WEEKS = 26
_WEEKDAY_FACTORS = np.array([0.8, 0.8, 0.85, 0.9, 1.1, 1.4, 1.15])
_HOLIDAYS = ("2026-04-03", "2026-04-05", "2026-04-06", "2026-05-04", "2026-05-25")
# Good and bad days move demand by about 15%, on top of the chance of who walks in.
_DAY_SHAPE = 45
_CHILLER = (
    ("Juice", SampleProduct("Orange juice", 3.0, 1.9, 10, 40, 2.6)),
    ("Yoghurt", SampleProduct("Greek yoghurt", 2.0, 0.6, 12, 30, 3.4)),
    ("Juice", SampleProduct("Apple juice", 2.5, 0.8, 10, 25, 3.6)),
    ("Yoghurt", SampleProduct("Fruit yoghurt", 1.0, 0.6, 12, 45, 2.0)),
)
_OFFER_WEEKS = 44
_CUTS = (0.2, 0.3, 0.25)
_LOST_TO_A_NEIGHBOUR = 0.4  # the share of sales, for each whole share that it cuts its price


def sample_file(seed: int = 2026) -> bytes:
    """Half a year of daily totals as CSV, with prices that change by the week; the same for the same seed."""
    generator = np.random.default_rng(seed)
    rows = pd.concat([_product_rows(product, generator) for product in SAMPLE_PRODUCTS])
    open_rows = rows[~rows["Date"].isin(_HOLIDAYS)].sort_values("Date", kind="stable")
    return open_rows.to_csv(index=False, float_format="%.2f", lineterminator="\n").encode()


def _product_rows(product: SampleProduct, generator: np.random.Generator) -> pd.DataFrame:
    dates = pd.date_range(_FIRST_MONDAY, periods=7 * _WEEKS)
    prices = np.round(product.price * generator.choice(product.price_steps, _WEEKS).repeat(7), 1)
    usual = product.daily_sales * np.tile(_WEEKDAY_FACTORS, _WEEKS) * (prices / product.price) ** -product.elasticity
    return pd.DataFrame(
        {
            "Date": dates.strftime("%Y-%m-%d"),
            "Product": product.name,
            "Units": generator.poisson(generator.gamma(_DAY_SHAPE, usual / _DAY_SHAPE)),
            "Price": prices,
            "Unit cost": product.unit_cost,
            "Shelf life (days)": product.shelf_life,
            "Note": "synthetic",
        }
    )


def offers_file(seed: int = 2026) -> bytes:
    """As `sample_file`, for a grocer's chiller in which one product is on offer every third week."""
    generator, dates = np.random.default_rng(seed), pd.date_range(_FIRST_MONDAY, periods=7 * _OFFER_WEEKS)
    cuts = np.zeros((len(_CHILLER), _OFFER_WEEKS))
    for turn, week in enumerate(range(3, _OFFER_WEEKS, 3)):
        cuts[turn % len(_CHILLER), week] = _CUTS[turn % len(_CUTS)]
    cuts, categories = cuts.repeat(7, axis=1), np.array([category for category, _ in _CHILLER])
    frames = []
    for (category, product), cut in zip(_CHILLER, cuts, strict=True):
        others = cuts[categories == category].sum(axis=0) - cut
        usual = product.daily_sales * np.tile(_WEEKDAY_FACTORS, _OFFER_WEEKS)
        mean = usual * (1 - cut) ** -product.elasticity * (1 - _LOST_TO_A_NEIGHBOUR * others)
        columns = {"Date": dates.strftime("%Y-%m-%d"), "Product": product.name, "Category": category}
        figures = {"Units": generator.poisson(generator.gamma(_DAY_SHAPE, mean / _DAY_SHAPE))}
        facts = {"Unit cost": product.unit_cost, "Shelf life (days)": product.shelf_life, "Note": "synthetic"}
        frames.append(pd.DataFrame(columns | figures | {"Price": product.price * (1 - cut)} | facts))
    rows = pd.concat(frames).sort_values("Date", kind="stable")
    return rows.to_csv(index=False, float_format="%.2f", lineterminator="\n").encode()


if __name__ == "__main__":
    sys.stdout.buffer.write(sample_file())
