from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from perish_core.sales import read_files
from perish_core.sales.forecasting import Forecaster

DAYS = 140
DATES = pd.date_range("2024-01-01", periods=DAYS)


def till(wanted, stock, seed, alone=False, later=0):
    """A line for each loaf sold. Its buyers thin out towards closing; coffee sells all day."""
    generator, lines = np.random.default_rng(seed), []
    for day, buyers, units in zip(DATES, wanted.astype(int), stock.astype(int), strict=True):
        lines += [(day, hour, "Loaf") for hour in np.sort(7 + 11 * generator.beta(1.3, 1.6, buyers))[:units]]
        lines += [(day, hour, "Coffee") for hour in generator.uniform(7, 18, 0 if alone else 60)]
    days, hours, products = zip(*lines, strict=True)
    times = (pd.DatetimeIndex(days) + pd.to_timedelta(np.add(hours, later), "h")).round("min")
    file = pd.DataFrame({"Date": times, "Product": products, "Units": 1}).to_csv(index=False)
    return read_files([("till.csv", file.encode())])


def error(history, wanted):
    forecasts = Forecaster(history.product("Loaf")).forecasts(DATES[-56:], days=7)
    return forecasts.mean.mean() / wanted[-56:].mean() - 1


@pytest.mark.parametrize(("level", "alone"), [(10, False), (20, False), (20, True), (60, True)])
def test_times_alone_leave_the_mean_within_5_percent(demand, usual, level, alone):
    errors = []
    for seed in range(4):
        wanted = demand(DAYS, level, seed)
        stock = np.round(usual(DAYS) * np.quantile(wanted / usual(DAYS), 0.7))
        errors.append(error(till(wanted, stock, seed, alone), wanted))
    assert abs(np.mean(errors)) < 0.05


def test_a_night_shops_sell_outs_are_found_as_a_day_shops_are(demand):
    wanted = demand(DAYS, 20)
    by_day, by_night = (till(wanted, np.full(DAYS, 20), 0, later=hours).product("Loaf") for hours in (0, 10))
    sold_out = [Forecaster(loaf).history["sold_out"].tolist() for loaf in (by_day, by_night)]
    assert sold_out[0] == sold_out[1]
    assert sum(sold_out[0]) > 20


def test_a_product_that_never_runs_out_is_seldom_said_to(demand):
    wanted = demand(DAYS, 20)
    history = till(wanted, wanted, 0)
    assert Forecaster(history.product("Loaf")).history["sold_out"].mean() < 0.05
    assert abs(error(history, wanted)) < 0.03


def test_an_early_sell_out_hides_more_than_a_late_one(demand):
    wanted = demand(DAYS, 60)
    wanted[-2:], stock = (120, 50), wanted.copy()
    stock[-2:] = 25
    demands = [Forecaster(till(wanted, stock, seed).product("Loaf")).history["demand"].tail(2) for seed in range(5)]
    assert np.mean(demands, axis=0) == pytest.approx([120, 50], rel=0.2)


def test_a_replay_sees_the_times_up_to_each_evening_and_no_later(demand):
    wanted = demand(DAYS, 20)
    changed = np.where(np.arange(DAYS) > 120, 5, wanted)
    means = []
    for buyers in (wanted, changed):
        history = till(buyers, np.full(DAYS, 22), 0)
        loaf = history.product("Loaf")
        assert loaf.hourly_buyers is not None
        means.append(Forecaster(loaf).forecast(as_of=DATES[120]).mean)
    pd.testing.assert_series_equal(*means)


def test_hours_out_of_stock_say_how_much_was_missed(demand):
    hours_out = np.zeros(DAYS)
    hours_out[[0, -3, -2]] = 16, 1, 8
    units = demand(DAYS)
    units[[0, -3, -2]] = 0, 40, 40
    file = pd.DataFrame({"Date": DATES, "Product": "Loaf", "Units": units, "Hours out of stock": hours_out})
    loaf = read_files([("sales.csv", file.to_csv(index=False).encode())]).product("Loaf")
    assert list(loaf.periods["share_in_stock"].iloc[-3:]) == [15 / 16, 0.5, 1]
    assert Forecaster(loaf).history["demand"].iloc[-3:-1].to_numpy() == pytest.approx([42.7, 73], rel=0.06)


@pytest.mark.parametrize(("sold_out_share", "tolerance"), [(0.3, 0.05), (0.8, 0.1)])
def test_marks_beside_the_times_leave_the_mean_near_demand(demand, usual, sold_out_share, tolerance):
    wanted = demand(DAYS)
    stock = np.round(usual(DAYS) * np.quantile(wanted / usual(DAYS), 1 - sold_out_share))
    loaf = till(wanted, stock, 0).product("Loaf")
    loaf = replace(loaf, periods=loaf.periods.assign(stock_out=wanted >= stock))
    forecasts = Forecaster(loaf).forecasts(DATES[-56:], days=7)
    assert forecasts.mean.mean() == pytest.approx(wanted[-56:].mean(), rel=tolerance)


def test_daily_totals_with_the_time_of_the_last_sale_show_a_sell_out(demand):
    minutes = 17 * 60 + 40 + np.random.default_rng(0).integers(0, 20, DAYS)
    minutes[-2] = 12 * 60 + 10
    file = pd.DataFrame({"Date": DATES + pd.to_timedelta(minutes, "min"), "Product": "Loaf", "Units": demand(DAYS)})
    loaf = read_files([("sales.csv", file.to_csv(index=False).encode())]).product("Loaf")
    assert list(np.flatnonzero(Forecaster(loaf).history["sold_out"])) == [DAYS - 2]
