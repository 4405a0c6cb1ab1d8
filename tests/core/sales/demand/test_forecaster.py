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


def test_many_dates_at_once_match_one_at_a_time(sales, demand):
    forecaster = Forecaster(sales(demand(120)), holidays="FR", events={"2024-04-06": 2})
    dates = pd.date_range("2024-03-25", "2024-04-08")
    together = forecaster.forecasts(dates, days=9)
    orders = together.quantile(0.65)
    for day in dates:
        alone = forecaster.forecast(9, as_of=day)
        pd.testing.assert_series_equal(together.mean.loc[day], alone.mean, check_freq=False)
        pd.testing.assert_series_equal(orders.loc[day], alone.quantile(0.65), check_freq=False)


def test_the_level_follows_a_lasting_rise(sales, demand):
    units = np.concatenate([demand(140), demand(21, level=80, seed=1)])
    assert forecast_product(sales(units), days=7).mean.mean() == pytest.approx(80, rel=0.15)


def test_one_huge_order_is_not_expected_again(sales, demand):
    units = demand(140)
    before = forecast_product(sales(units), days=7)
    units[-2] = 2000
    after = forecast_product(sales(units), days=7)
    assert after.mean.mean() == pytest.approx(before.mean.mean(), rel=0.2)
    assert after.quantile(0.9).mean() < 1.4 * before.quantile(0.9).mean()


def test_a_new_product_borrows_the_shops_week(sales, demand, usual):
    units = np.zeros(140)
    units[-3:] = usual(140, level=20)[-3:]
    forecast = forecast_product(sales(units, shop=demand(140, level=900)), days=7)
    assert forecast.mean.to_numpy() == pytest.approx(usual(7, level=20), rel=0.15)
    assert "only 3 days" in forecast.notes[0]


def test_a_slow_seller_borrows_the_shops_week_and_is_ordered_in_whole_units(sales, demand):
    forecast = forecast_product(sales(demand(140, level=0.4), shop=demand(140, level=900, seed=1)), days=7)
    assert forecast.mean.iloc[5] / forecast.mean.iloc[0] == pytest.approx(1.4 / 0.8, rel=0.3)
    assert set(forecast.quantile(0.3)) == {0}
    assert set(forecast.quantile(0.9).round()) <= {1, 2}


def test_last_years_season_is_expected_again(sales, demand):
    days = np.arange(364 * 2 + 180)
    season = np.where((days % 364 >= 182) & (days % 364 < 240), 2.0, 1.0)
    forecast = forecast_product(sales((demand(len(days), level=200) * season).round()), days=28)
    assert forecast.mean.iloc[14:].mean() > 1.4 * 200


def test_a_weekly_file_gets_weeks(sales):
    units = np.random.default_rng(0).poisson(700, 60)
    forecast = forecast_product(sales(units, period_days=7), days=15)
    assert list(forecast.mean.index) == list(pd.date_range("2025-02-24", periods=3, freq="7D"))
    assert forecast.mean.to_numpy() == pytest.approx(700, rel=0.05)


def test_a_monthly_file_gets_months(history):
    rows = "".join(f"2024-{month:02}-01,Loaf,{900 + month % 2}\n" for month in range(1, 13))
    forecast = forecast_product(history("Date,Product,Units\n" + rows).product("Loaf"), days=60)
    assert list(forecast.mean.index) == [pd.Timestamp("2025-01-01"), pd.Timestamp("2025-02-01")]
    assert forecast.mean.to_numpy() == pytest.approx(900, rel=0.01)


def test_an_undated_file_gets_the_mean_of_its_rows(history):
    loaf = history("Product,Units,Price\nLoaf,10,2\nLoaf,20,2\nLoaf,30,2\n").product("Loaf")
    forecast = forecast_product(loaf, days=2)
    assert forecast.mean.to_dict() == {1: 20, 2: 20}
    assert forecast.variance.to_dict() == {1: 100, 2: 100}
    with pytest.raises(ValueError, match="with dates"):
        forecast_product(loaf, as_of="2024-01-01")


@pytest.mark.parametrize("holidays", [None, "DE-BW"])
@pytest.mark.parametrize(
    "units",
    [
        [],
        [0],
        [5],
        [0.3, 0.1],
        [0] * 60,
        [0] * 59 + [9],
        [7] * 60,
        [0, 0, 0, 0, 0, 0, 0, 0, 120] * 9,
        [1e9, 3e9] * 20,
        [1e-4, 3e-4] * 20,
        [5, *[np.nan] * 400, 6],
        [np.nan] * 5,
    ],
)
@pytest.mark.parametrize("sold_out", [False, True])
def test_awkward_sales_give_finite_ordered_figures(sales, units, holidays, sold_out):
    forecast = forecast_product(sales(units, stock_out=sold_out), holidays=holidays)
    quantiles = np.array([forecast.quantile(level) for level in (0.01, 0.5, 0.99)])
    figures = np.vstack([quantiles, forecast.mean, forecast.variance])
    assert figures.shape == (5, 14)
    assert np.isfinite(figures).all()
    assert (figures >= 0).all()
    assert (np.diff(quantiles, axis=0) >= 0).all()
    assert forecast.mean.max() <= 3 * np.nanmax([0, *units])
    assert forecast.mean.any() == (np.nansum(units) > 0)


@pytest.mark.parametrize("days", [0, -1, 367, 2.5, True])
def test_days_out_of_range_are_refused(sales, days):
    with pytest.raises(ValueError, match="days must be a whole number from 1 to 366"):
        forecast_product(sales([5] * 9), days=days)


@pytest.mark.parametrize("as_of", ["2023-12-31", "2024-01-10"])
def test_a_date_outside_the_file_is_refused(sales, as_of):
    with pytest.raises(ValueError, match="as_of must be from 2024-01-01 to 2024-01-09"):
        forecast_product(sales([5] * 9), as_of=as_of)
