import datetime as dt

import numpy as np
import pytest

from perish_core.sales.forecasting import forecast_product


def test_an_event_scales_its_own_day_and_a_closed_date_empties_it(sales, demand):
    loaf = sales(demand(70))
    plain = forecast_product(loaf, days=7)
    planned = forecast_product(loaf, days=7, events={dt.date(2024, 3, 16): 1.5}, closed_dates=["2024-03-12"])
    factors = [1, 0, 1, 1, 1, 1.5, 1]
    assert (planned.mean / plain.mean).to_numpy() == pytest.approx(factors)
    assert planned.quantile(0.65).to_numpy() == pytest.approx(plain.quantile(0.65).to_numpy() * factors, abs=1.5)
    assert list(planned.closed) == [factor == 0 for factor in factors]


def test_a_past_event_is_taken_out_of_the_history(sales, demand):
    units = demand(70)
    plain = forecast_product(sales(units))
    units[-1] *= 3
    assert forecast_product(sales(units), events={"2024-03-10": 3}).mean.to_numpy() == pytest.approx(plain.mean)


def test_an_event_moves_a_week_by_its_share(sales):
    weeks = sales([700] * 10, period_days=7)
    assert forecast_product(weeks, events={"2024-03-13": 2}).mean.to_numpy() == pytest.approx([800, 700])


def test_a_new_price_holds_from_its_date(sales, demand):
    loaf = sales(demand(70))
    cheaper = forecast_product(loaf, days=3, prices={"2024-03-12": 1.0}, elasticity=2)
    assert (cheaper.mean / forecast_product(loaf, days=3).mean).to_numpy() == pytest.approx([1, 4, 4])


def test_a_new_price_uses_the_products_own_elasticity(sales, usual):
    generator = np.random.default_rng(0)
    prices = generator.choice([1.6, 1.8, 2.0, 2.2, 2.4], 30).repeat(7)
    loaf = sales(generator.poisson(usual(210, 200) * (prices / 2) ** -1.5), price=prices)
    forecast = forecast_product(loaf, days=7, prices={"2024-07-29": 1.5})
    assert forecast.mean.mean() == pytest.approx(200 * 0.75**-1.5, rel=0.06)


def test_a_new_price_with_no_evidence_moves_sales_by_the_published_figure(sales, demand):
    loaf = sales(demand(70))
    lift = forecast_product(loaf, days=2, prices={"2024-03-12": 2.2}).mean / forecast_product(loaf, days=2).mean
    assert lift.to_numpy() == pytest.approx([1, 1.1**-1.05])


def test_a_new_price_with_none_to_compare_with_says_so(sales, demand):
    loaf = sales(demand(70), price=np.nan)
    forecast = forecast_product(loaf, prices={"2024-03-12": 1.0})
    assert forecast.mean.equals(forecast_product(loaf).mean)
    assert "changes nothing" in forecast.notes[0]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("events", {"2024-03-12": -1}),
        ("events", {"2024-03-12": float("nan")}),
        ("events", {"03/04/2024": 2}),
        ("closed_dates", ["soon"]),
        ("prices", {"2024-03-12": 0}),
        ("elasticity", -1),
        ("open_days", ["someday"]),
        ("as_of", 5),
    ],
)
def test_a_bad_argument_is_named(sales, name, value):
    with pytest.raises(ValueError, match=f"^{name} "):
        forecast_product(sales([5] * 9), **{name: value})
