import numpy as np
import pandas as pd
import pytest

from perish_core.sales.forecasting import Forecaster, forecast_product


def test_forecast_starts_after_the_file_and_follows_the_week(sales, demand, usual):
    forecast = forecast_product(sales(demand(364)), days=14)
    assert list(forecast.mean.index) == list(pd.date_range("2024-12-30", periods=14))
    assert forecast.mean.to_numpy() == pytest.approx(usual(14), rel=0.15)


def test_a_forecast_as_of_a_date_is_that_of_the_file_cut_there(sales, demand):
    units = demand(500)
    units[[100, 101, 250]] = np.nan
    units[300:320] = 0
    units[430:] *= 5.5
    marks = np.random.default_rng(1).random(500) < 0.2
    whole = Forecaster(sales(units, stock_out=marks), holidays="DE-BW")
    for days in (1, 2, 6, 7, 8, 30, 101, 302, 315, 400, 430):
        cut = forecast_product(sales(units[:days], stock_out=marks[:days]), days=45, holidays="DE-BW")
        earlier = whole.forecast(45, as_of=pd.Timestamp("2024-01-01") + pd.Timedelta(days=days - 1))
        pd.testing.assert_series_equal(earlier.mean, cut.mean, rtol=1e-9)
        pd.testing.assert_series_equal(earlier.variance, cut.variance, rtol=1e-9)
        pd.testing.assert_series_equal(earlier.quantile(0.65), cut.quantile(0.65))
