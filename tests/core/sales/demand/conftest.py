import numpy as np
import pandas as pd
import pytest

from perish_core.sales import ProductSales

WEEK = np.array([0.8, 0.8, 0.9, 0.9, 1.1, 1.4, 1.1])
MONDAY = "2024-01-01"


@pytest.fixture
def sales():
    """A product from its units by day, from a Monday. NaN is a closed day, and keywords are further columns."""

    def build(units, shop=None, start=MONDAY, period_days=1, **columns):
        dates = pd.date_range(start, periods=len(units), freq=f"{period_days}D")
        usual = {"price": 2.0, "price_noise": 0.0, "stock_out": False, "unit_cost": np.nan, "shelf_life": np.nan}
        periods = pd.DataFrame({"units": np.asarray(units, dtype=float), **usual, **columns}, index=dates)
        periods = periods.dropna(subset="units")
        return ProductSales(
            name="Loaf",
            periods=periods,
            period_days=period_days,
            total_units=periods["units"].sum(),
            mean_price=2.0,
            off_sale_periods=0,
            sold_by_weight=False,
            price_is_ratio=False,
            shop_units=periods["units"] if shop is None else pd.Series(shop, index=dates).dropna(),
            file_end=dates[-1] if len(dates) else None,
        )

    return build


@pytest.fixture
def usual():
    """Expected demand with a weekend peak, from a Monday."""
    return lambda days, level=40: level * np.resize(WEEK, days)


@pytest.fixture
def demand(usual):
    """Poisson counts about that, with a swing of 20% from day to day."""

    def draw(days, level=40, seed=0):
        generator = np.random.default_rng(seed)
        return generator.poisson(usual(days, level) * generator.gamma(25, 1 / 25, days)).astype(float)

    return draw
