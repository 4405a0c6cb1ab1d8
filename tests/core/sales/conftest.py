import numpy as np
import pandas as pd
import pytest

from perish_core.sales import fit_products, guess_columns, read_history, read_table

WEEK = np.array([0.8, 0.8, 0.9, 0.9, 1.1, 1.4, 1.1])


def _history(content, **chosen):
    if isinstance(content, pd.DataFrame):
        content = content.to_csv(index=False)
    table = read_table(content.encode() if isinstance(content, str) else content)
    return read_history(table, guess_columns(table, **chosen))


@pytest.fixture
def history():
    """Text, bytes or a frame, through all three steps of reading."""
    return _history


@pytest.fixture
def totals():
    """Each product's units and mean price."""

    def read(content, **chosen):
        found = _history(content, **chosen)
        products = map(found.product, found.products)
        return {
            sales.name: (round(sales.total_units, 4), sales.mean_price and round(sales.mean_price, 4))
            for sales in products
        }

    return read


@pytest.fixture
def fit():
    """The fit of a file's first product."""
    return lambda content, **chosen: fit_products(_history(content, **chosen))[0]


@pytest.fixture
def shop():
    """Simulated daily totals with a weekend peak, a season, runs of good days, and a new price each week."""

    def simulate(
        seed=0, days=140, elasticity=1.5, sales=40, season=0.0, persistence=0.0, steps=(0.8, 0.9, 1, 1.1, 1.2)
    ):
        generator = np.random.default_rng(seed)
        dates = pd.date_range("2025-01-06", periods=days)
        prices = np.round(3 * generator.choice(steps, days // 7 + 1).repeat(7)[:days], 2)
        luck = np.convolve(generator.normal(0, 0.12, days), persistence ** np.arange(30))[:days]
        year = season * np.sin(2 * np.pi * np.arange(days) / 365)
        usual = sales * WEEK[dates.day_of_week] * (prices / 3) ** -elasticity * np.exp(luck + year)
        return pd.DataFrame({"Date": dates, "Product": "Loaf", "Units": generator.poisson(usual), "Price": prices})

    return simulate
