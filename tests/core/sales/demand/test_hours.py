from dataclasses import replace

import pytest

from perish_core.sales.forecasting import hourly_shares


def by_hour(**units):
    return tuple(float(units.get(f"h{hour}", 0)) for hour in range(24))


def test_a_till_without_times_has_no_shares(sales):
    assert hourly_shares(sales([5])) is None


def test_a_slow_product_leans_on_the_shops_hours(sales, history):
    loaf = replace(sales([10]), hourly_units=by_hour(h8=10))
    shop = replace(history("Date,Product,Units\n2024-01-01,Loaf,5\n"), hourly_units=by_hour(h8=500, h16=500))
    assert hourly_shares(loaf)[8] == 1
    assert hourly_shares(loaf, shop)[[8, 16]].to_numpy() == pytest.approx([25 / 40, 15 / 40])
