import numpy as np
import pandas as pd
import pytest

from perish_core.sales.forecasting import forecast_product, public_holidays

# Two years and more, up to the Monday before Ascension Day, Thursday 14 May 2026.
DATES = pd.date_range("2024-01-01", "2026-05-11")


@pytest.fixture
def is_holiday():
    return DATES.isin(public_holidays("DE-BW", 2024, 2026).index)


def test_a_region_adds_its_own_holidays():
    epiphany = pd.Timestamp("2026-01-06")
    assert epiphany in public_holidays("de-bw", 2026, 2026).index
    assert epiphany not in public_holidays("DE", 2026, 2026).index


@pytest.mark.parametrize(
    ("place", "message"), [("XX", "country code"), ("Germany", "country code"), ("DE-ZZ", 'no region "ZZ".*BW')]
)
@pytest.mark.parametrize("period_days", [1, 7])
def test_an_unknown_place_is_named(sales, place, message, period_days):
    with pytest.raises(ValueError, match=message):
        forecast_product(sales([5] * 9, period_days=period_days), holidays=place)


def test_holidays_and_their_eves_are_learnt(sales, usual, is_holiday):
    is_eve = np.roll(is_holiday, -1) & ~is_holiday
    units = np.random.default_rng(0).poisson(np.where(is_holiday, 100, usual(len(DATES), 200) * (1 + 0.6 * is_eve)))
    forecast = forecast_product(sales(units), days=3, holidays="DE-BW")
    assert forecast.mean.to_numpy() == pytest.approx([160, 180 * 1.6, 100], rel=0.12)
    assert list(forecast.holiday != "") == [False, False, True]


@pytest.mark.parametrize("nothing", [np.nan, 0])
def test_a_holiday_without_trade_is_expected_again(sales, demand, is_holiday, nothing):
    forecast = forecast_product(sales(np.where(is_holiday, nothing, demand(len(DATES)))), days=4, holidays="DE-BW")
    assert list(forecast.closed) == [False, False, True, False]
    assert list(forecast.quantile(0.9) > 0) == [True, True, False, True]


def test_closing_on_one_day_of_a_long_holiday_does_not_close_the_next(sales, demand):
    dates = pd.date_range("2024-01-01", "2024-10-01")
    units = np.where(dates == "2024-10-01", np.nan, demand(len(dates)))
    forecast = forecast_product(sales(units), days=1, holidays="CN")
    assert forecast.holiday.iloc[0]
    assert not forecast.closed.any()


def test_a_date_closed_in_two_years_is_closed_without_a_holiday_calendar(sales, demand):
    closed = pd.to_datetime(["2024-05-14", "2025-05-14", "2025-05-15"])
    forecast = forecast_product(sales(np.where(DATES.isin(closed), np.nan, demand(len(DATES)))), days=4)
    assert list(forecast.closed) == [False, False, True, False]


def test_a_closing_day_is_learnt_and_can_be_overruled(sales, demand):
    loaf = sales(np.where(np.arange(70) % 7 == 0, np.nan, demand(70)))
    assert list(forecast_product(loaf, days=7).mean > 0) == [False] + [True] * 6
    assert list(forecast_product(loaf, days=7, open_days=["mon", "tue"]).mean > 0) == [True] * 2 + [False] * 5
    assert forecast_product(loaf, days=1, events={"2024-03-11": 1}).mean.all()


@pytest.mark.parametrize(("weeks", "closed"), [(2, False), (6, True)])
def test_a_weekday_closes_after_six_misses(sales, demand, weeks, closed):
    units = demand(140)
    units[140 - 7 * weeks :: 7] = np.nan
    assert forecast_product(sales(units), days=1).closed.iloc[0] == closed


def test_a_long_break_closes_no_weekday(sales, demand):
    units = demand(140)
    units[70:-2] = np.nan
    assert not forecast_product(sales(units)).closed.any()


def test_feasts_that_move_with_easter_are_learnt_without_a_holiday_calendar(sales, demand):
    ascension = pd.to_datetime(["2024-05-09", "2025-05-29"])
    units = demand(len(DATES), level=400) * np.where(DATES.isin(ascension - pd.Timedelta(days=1)), 2.5, 1)
    forecast = forecast_product(sales(np.where(DATES.isin(ascension), np.nan, units)), days=4)
    assert list(forecast.closed) == [False, False, True, False]
    lift = forecast.mean / forecast_product(sales(demand(len(DATES), level=400)), days=4).mean
    assert lift.iloc[1] > 1.2 > 1.1 > lift.iloc[[0, 3]].max()
