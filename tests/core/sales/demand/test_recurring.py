"""Peaks and closures that come round again, in each way that they can."""

import numpy as np
import pandas as pd
import pytest

from perish_core.sales import forecast_product
from perish_core.sales.forecasting import public_holidays

START = "2023-01-02"
FEASTS = {
    "date": ["2023-02-14", "2024-02-14", "2025-02-14", "2026-02-14"],
    "second Sunday of May": ["2023-05-14", "2024-05-12", "2025-05-11", "2026-05-10"],
    "last Saturday of August": ["2023-08-26", "2024-08-31", "2025-08-30", "2026-08-29"],
    "Black Friday": ["2023-11-24", "2024-11-29", "2025-11-28", "2026-11-27"],
    "Easter": ["2023-04-09", "2024-03-31", "2025-04-20", "2026-04-05"],
    "Shrove Tuesday": ["2023-02-21", "2024-02-13", "2025-03-04", "2026-02-17"],
    "Orthodox Easter": ["2023-04-16", "2024-05-05", "2025-04-20", "2026-04-12"],
    "lunar new year": ["2023-01-22", "2024-02-10", "2025-01-29", "2026-02-17"],
    "Eid al-Adha": ["2023-06-28", "2024-06-16", "2025-06-06", "2026-05-27"],
    "Rosh Hashanah": ["2023-09-16", "2024-10-03", "2025-09-23", "2026-09-12"],
    "Diwali": ["2023-11-12", "2024-10-31", "2025-10-20", "2026-11-08"],
}


@pytest.fixture
def lifts(sales, usual):
    """The forecast over ordinary trade, from `first` on, for a shop with these factors by date (NaN is closed)."""

    def forecast(factors, first, days, holidays=None, start=START, weekdays=range(7)):
        dates = pd.date_range(start, pd.Timestamp(first) + pd.Timedelta(days=days - 1))
        ordinary = usual(len(dates), 100)
        factor = pd.Series(factors, dtype=float).reindex(dates, fill_value=1.0).where(dates.day_of_week.isin(weekdays))
        units = np.random.default_rng(0).poisson(ordinary * factor.fillna(0)) + 0 * factor
        found = forecast_product(sales(units[:-days], start=start), days, holidays=holidays)
        return found.mean.to_numpy() / ordinary[-days:]

    return forecast


def around(dates, factors):
    return {pd.Timestamp(day) + pd.Timedelta(days=step): factor for day in dates for step, factor in factors.items()}


@pytest.mark.parametrize(
    ("feast", "holidays"),
    [*((feast, None) for feast in FEASTS), ("Easter", "US"), ("lunar new year", "CN"), ("Eid al-Adha", "TR")],
)
def test_a_yearly_peak_is_expected_with_its_run_up(lifts, feast, holidays):
    dates = FEASTS[feast]
    first = pd.Timestamp(dates[-1]) - pd.Timedelta(days=4)
    found = lifts(around(dates, {-2: 1.6, -1: 2.2, 0: 4}), first, 7, holidays)
    assert found == pytest.approx([1, 1, 1.6, 2.2, 4, 1, 1], rel=0.17)


@pytest.mark.parametrize("feast", FEASTS)
def test_a_yearly_closure_is_expected(lifts, feast):
    first = pd.Timestamp(FEASTS[feast][-1]) - pd.Timedelta(days=2)
    assert list(lifts(around(FEASTS[feast], {0: np.nan}), first, 5, "US") == 0) == [False, False, True, False, False]


def test_one_freak_day_is_not_expected_on_any_day_of_the_next_years(lifts):
    assert lifts(around(["2023-06-13"], {0: 5}), "2025-05-01", 90).max() < 1.2


def test_a_moving_feast_seen_once_is_not_expected_on_last_years_date(lifts):
    found = lifts(around(FEASTS["Easter"], {-1: 3}), "2026-04-04", 16, start="2025-01-06")
    assert found[0] > 2 > 1.2 > found[1:].max()


@pytest.mark.parametrize("holidays", [None, "TR"])
def test_ramadan_is_followed_round_the_year(lifts, holidays):
    eids = ["2023-04-21", "2024-04-10", "2025-03-30", "2026-03-20"]
    found = lifts(around(eids, dict.fromkeys(range(-29, 0), 2)), "2026-02-14", 50, holidays)
    assert (found[:4].mean(), found[6:33].mean(), found[36:].mean()) == pytest.approx((1, 2, 1), rel=0.12)


def test_christmas_eve_stays_itself_when_it_is_a_day_off_in_lieu(lifts):
    eves = [f"{year}-12-24" for year in range(2018, 2022)]
    assert "observed" in public_holidays("US", 2021, 2021)["2021-12-24"]
    found = lifts(around(eves, {0: 2.5, 1: np.nan}), "2021-12-23", 3, "US", start="2018-01-01")
    assert found == pytest.approx([1, 2.5, 0], rel=0.12)


def test_an_estimated_holiday_is_the_same_as_last_years(lifts):
    eids = public_holidays("TR", 2030, 2033)
    firsts = eids[eids.str.contains("Ramazan|Fitr")].index[::3]
    assert eids[firsts[0]] != eids[firsts[-1]]
    assert lifts(around(firsts, {0: np.nan}), firsts[-1], 2, "TR", start="2032-01-05")[0] == 0


def test_a_country_has_the_holidays_that_most_of_it_keeps():
    assert pd.Timestamp("2026-04-06") in public_holidays("GB", 2026, 2026).index


def test_a_break_of_two_weeks_each_year_is_expected_throughout(lifts):
    eves = [f"{year}-12-22" for year in range(2023, 2027)]
    found = lifts(around(eves, dict.fromkeys(range(13), np.nan)), "2026-12-21", 16, weekdays=range(5))
    assert list(found > 0) == [True] + [False] * 13 + [True, True]


def test_a_shop_that_trades_through_its_usual_break_is_expected_to_go_on(lifts):
    closed = around(["2023-08-01", "2024-08-01"], dict.fromkeys(range(21), np.nan))
    assert not lifts(closed, "2025-08-01", 21).any()
    assert lifts(closed, "2025-08-05", 7).all()


MONTHS = pd.date_range("2025-06-01", "2026-06-01", freq="MS")


@pytest.mark.parametrize(
    "paydays",
    [
        MONTHS,
        MONTHS - pd.Timedelta(days=1),
        [pd.offsets.BDay().rollback(month + pd.Timedelta(days=24)) for month in MONTHS[:-2]],
        [month - pd.offsets.Week(weekday=4) for month in MONTHS],
        pd.date_range("2025-06-06", "2026-05-30", freq="14D"),
    ],
    ids=["the first", "the last", "the 25th or the Friday before", "the last Friday", "every other Friday"],
)
def test_a_payday_is_expected(lifts, paydays):
    found = lifts(around(paydays, {0: 2, 1: 1.4}), paydays[-1] - pd.Timedelta(days=2), 9 + 1, start="2025-05-05")
    assert found[[0, 1, 2, 3, 5, 9]] == pytest.approx([1, 1, 2, 1.4, 1, 1], rel=0.17)


def test_a_new_product_follows_the_shops_peak(sales, usual):
    dates = pd.date_range(START, "2026-02-12")
    shop = np.random.default_rng(0).poisson(usual(len(dates), 900) * np.where(dates.strftime("%m%d") == "0214", 3, 1))
    units = usual(len(dates), 20).round() * (dates >= "2025-10-01")
    ordinary, peak = forecast_product(sales(units, shop=shop, start=START), days=2).mean / [22, 28]
    assert peak > 2 > 1.1 > ordinary


def test_a_holiday_that_was_kept_once_says_nothing_of_that_date_next_year(lifts):
    """Reformation Day was a holiday throughout Germany in 2017 alone. In the south it is the eve of All Saints."""
    factors = around(["2016-10-31", "2018-10-31"], {0: 1.4}) | around(["2017-10-31"], {0: 0.6})
    assert lifts(factors, "2018-10-31", 1, "DE-BW", start="2016-01-04")[0] == pytest.approx(1.4, rel=0.15)
