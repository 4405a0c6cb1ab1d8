import numpy as np
import pandas as pd
import pytest

PRICES = {"Rye loaf": 4.2, "Plum tart": 3.5, "Oat bun": 1.25}


@pytest.fixture
def till():
    """Three weeks of synthetic till lines, two different products to a receipt."""
    generator = np.random.default_rng(3)
    receipts = np.arange(252) // 2
    stamps = pd.Timestamp("2026-03-02 08:10") + pd.to_timedelta(receipts // 6 * 1440 + receipts % 6 * 83, "min")
    items = np.concatenate([generator.permutation(list(PRICES))[:2] for _ in range(126)])
    units = generator.choice([1, 1, 2, 3], 252)
    return pd.DataFrame(
        {
            "Date": stamps,
            "Receipt": [f"R{number + 100}" for number in receipts],
            "Item": items.astype(object),
            "Qty": units,
            "Net sales": (units * pd.Series(items).map(PRICES)).round(2),
        }
    )


@pytest.fixture
def daily():
    """Six weeks of synthetic daily totals."""
    items, units = list(PRICES) * 42, np.random.default_rng(4).integers(12, 40, 126)
    takings = (units * pd.Series(items).map(PRICES)).round(2)
    dates = pd.date_range("2026-03-02", periods=42).repeat(3)
    return pd.DataFrame({"Date": dates, "Item": items, "Qty": units, "Net sales": takings})


@pytest.fixture
def truth():
    """What `totals` should give for a frame of plain sales."""
    return lambda rows: {name: (units, PRICES[name]) for name, units in rows.groupby("Item")["Qty"].sum().items()}
