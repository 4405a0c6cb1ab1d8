import numpy as np
import pytest

from perish_core.sales.forecasting import Forecaster, forecast_product


def test_a_gap_in_supply_does_not_lower_the_forecast(sales, demand):
    units = demand(140)
    units[-12:-2] = 0
    forecaster = Forecaster(sales(units, shop=demand(140, level=900)))
    assert (forecaster.history["on_sale"].to_numpy() == (units > 0)).all()
    assert forecaster.forecast(7).mean.mean() == pytest.approx(40, rel=0.15)


def test_a_discontinued_product_is_forecast_at_nothing(sales, demand):
    units = demand(140)
    units[100:] = 0
    forecaster = Forecaster(sales(units, shop=demand(140, level=900)))
    assert not forecaster.forecast().quantile(0.99).any()
    assert "discontinued" in forecaster.forecast().notes[0]
    assert forecaster.forecast(as_of="2024-04-01").mean.all()


def test_a_product_marked_as_out_of_stock_is_not_discontinued(sales, demand):
    units = demand(140)
    units[100:] = 0
    forecast = forecast_product(sales(units, shop=demand(140, level=900), stock_out=units == 0), days=7)
    assert forecast.mean.mean() == pytest.approx(40, rel=0.15)


def test_a_lumpy_products_empty_days_count(sales):
    units = 50.0 * (np.random.default_rng(0).random(700) < 0.2)
    forecasts = Forecaster(sales(units)).forecasts(sales(units).periods.index[100:], days=1)
    assert forecasts.mean.mean() == pytest.approx(units.mean(), rel=0.15)
    assert forecasts.quantile(0.5).mean() < 1


def test_a_product_made_only_at_weekends_is_not_ordered_in_the_week(sales, demand):
    units = demand(84) * (np.arange(84) % 7 >= 5)
    orders = forecast_product(sales(units, shop=demand(84, level=900)), days=7).quantile(0.65)
    assert orders.iloc[:5].max() <= 1
    assert orders.iloc[5:].min() > 35


def test_a_product_that_sold_once_is_not_ordered(sales):
    assert not forecast_product(sales([4] + [0] * 19, shop=[300] * 20)).quantile(0.65).any()


def test_a_test_of_the_till_is_no_day_of_trade_but_a_quiet_sunday_is(sales):
    units, shop = np.full(70, 50.0), np.full(70, 400.0)
    units[-2], shop[-2] = 1, 2
    assert forecast_product(sales(units, shop=shop), days=1).mean.iloc[0] == pytest.approx(50, abs=0.5)
    units[6::7], shop[6::7] = 3, 20
    assert forecast_product(sales(units, shop=shop), days=7).mean.iloc[6] < 6
