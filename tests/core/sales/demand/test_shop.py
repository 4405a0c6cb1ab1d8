"""One model for the shop, tried on a synthetic category whose effects are known."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from perish_core import PriceList
from perish_core.sales import fit_demand, fit_product, forecast_product, read_frame

DATES = pd.date_range("2025-01-06", periods=364)
COMING = pd.date_range(DATES[-1], periods=15)[1:]
TWO = ("Juice 0", "Juice 1")
WEEK = np.array([0.8, 0.8, 0.9, 0.9, 1.1, 1.4, 1.1])


def category(seed=0, products=6, offer=3.0, advert=1.4, taken=0.5, chance=0.12, level=40, dip=0.0):
    """Weekly offers of 15 to 35% off, half of them advertised, under a season and good and bad spells."""
    generator, days = np.random.default_rng(seed), np.arange(len(DATES))
    weeks = generator.random((products, 52)) < chance
    weeks[:, [0, 1, -2, -1]] = False
    price = 1 - (weeks * generator.choice([0.15, 0.25, 0.35], weeks.shape)).repeat(7, axis=1)
    marked = (weeks & (generator.random(weeks.shape) < 0.5)).repeat(7, axis=1)
    cut = -np.log(price)
    spells = np.convolve(generator.normal(0, 0.04, len(days) + 6), np.ones(7), "valid")
    ordinary = level * WEEK[days % 7] * np.exp(0.2 * np.sin(days / 58) + spells - dip * np.roll(cut, 7, 1) * (cut == 0))
    without = ordinary * np.exp(-taken * (cut.sum(axis=0) - cut) / max(products - 1, 1))
    without = without * generator.gamma(50, 1 / 50, cut.shape)
    units = generator.poisson(without * np.exp(offer * cut) * advert**marked)
    columns = {"units": units, "price": (2 * price).round(2), "promotion": marked * 1, "without": without}
    rows = pd.DataFrame({name: values.ravel() for name, values in columns.items()})
    return rows.assign(date=np.tile(DATES, products), product=[f"Juice {n}" for n in range(products) for _ in days])


def fitted(rows, **options):
    return fit_demand(read_frame(rows.drop(columns="without", errors="ignore").assign(category="Juice")), **options)


def one(price, units=40, **columns):
    units = np.random.default_rng(0).poisson(units * np.ones(len(price)))
    return pd.DataFrame({"date": DATES[: len(price)], "product": "Tub", "units": units, "price": price, **columns})


@pytest.fixture(scope="module")
def shop():
    return fitted(category())


def means(shop, planned=None, products=None):
    return pd.DataFrame({name: found.mean for name, found in shop.forecast(14, planned, products=products).items()})


def plan(dates, price, product="Juice 0", **columns):
    return pd.DataFrame({"date": dates, "product": product, "price": price, **columns})


def test_an_offer_its_advertisement_and_its_neighbours_are_learnt(shop):
    usual, cut = means(shop), -np.log(0.75)
    offer, advertised = (means(shop, plan(COMING[:7], 1.5, promotion=mark)) / usual for mark in (0, 1))
    assert offer["Juice 0"].iloc[0] == pytest.approx(np.exp(3 * cut), rel=0.08)
    assert advertised["Juice 0"].iloc[0] == pytest.approx(1.4 * np.exp(3 * cut), rel=0.08)
    assert offer.iloc[0, 1:].mean() == pytest.approx(np.exp(-0.5 * cut / 5), abs=0.02)
    assert (offer.iloc[7:] == 1).all(axis=None)
    assert set(shop.elasticities()["usual_price"]) == {2}


def test_past_offers_are_not_forecast_as_ordinary_trade():
    rows = category(chance=0.3)
    assert means(fitted(rows)).mean(axis=None) == pytest.approx(
        rows["without"][DATES[-14] <= rows["date"]].mean(), rel=0.12
    )


@settings(max_examples=10)
@given(st.sets(st.integers(0, 13), min_size=1), st.integers(0, 1), st.booleans())
def test_an_unchanged_price_changes_nothing(shop, days, product, lasting):
    planned = plan(COMING[sorted(days)], 2.0, f"Juice {product}", lasting=lasting)
    pd.testing.assert_frame_equal(means(shop, planned, TWO), means(shop, None, TWO), rtol=1e-12)


@settings(max_examples=10)
@given(st.integers(1, 13), st.floats(0.5, 4), st.booleans(), st.booleans())
def test_a_change_on_one_date_changes_no_earlier_one(shop, day, price, lasting, promotion):
    earlier = plan(COMING[:day], 1.6)
    both = pd.concat([earlier, plan(COMING[[day]], price, lasting=lasting, promotion=promotion)])
    pd.testing.assert_frame_equal(means(shop, both, TWO)[:day], means(shop, earlier, TWO)[:day], rtol=1e-12)


def test_rows_outside_the_forecast_are_ignored(shop):
    planned = plan(pd.to_datetime(["2020-01-01", DATES[-1], "2040-01-01"]), 1.0)
    pd.testing.assert_frame_equal(means(shop, planned), means(shop))


def test_with_no_evidence_lasting_prices_act_as_in_the_price_list():
    rows = category(products=3, chance=0)
    shop, sold = fitted(rows), rows.groupby("product")["units"].sum()
    listed = [
        {"name": name, "category": "Juice", "price": 2, "unit_cost": 1, "weekly_sales": units}
        for name, units in sold.items()
    ]
    tried = PriceList(products=listed).try_prices({"Juice 0": 2.1}).to_frame()
    lift = means(shop, plan(COMING[:1], 2.1, lasting=True)) / means(shop)
    assert lift.iloc[-1].to_numpy() == pytest.approx(tried["units"].to_numpy() / sold.to_numpy(), abs=0.002)
    assert shop.elasticities().iloc[0][["offer", "offer_low", "offer_high"]].tolist() == pytest.approx([2.5, 1.3, 3.6])


def test_a_product_with_no_offers_of_its_own_borrows_and_says_from_whom():
    rows = pd.concat([category(offer=1.0), one([2.0] * 364), one([2.0] * 364).assign(product="Bun")])
    found = fitted(rows, categories={"Bun": "Bread"}).elasticities().set_index("product")
    assert list(found.loc[["Juice 0", "Tub"], "offer_source"]) == ["product", "category"]
    assert found.loc["Juice 0", "offer"] < found.loc["Tub", "offer"] + 0.3 < found.loc["Bun", "offer"] + 0.3 < 2.5
    assert set(found["lasting_source"]) == {"published"}


@pytest.mark.slow
def test_about_four_in_five_ranges_hold_the_true_sensitivity():
    held = []
    for seed, offer in enumerate(np.linspace(1.2, 3.8, 12)):
        found = fitted(category(seed, offer=offer, level=10, chance=0.06)).elasticities()
        held += list((found["offer_low"] <= offer) & (offer <= found["offer_high"]))
    assert 0.7 <= np.mean(held) <= 0.97


def test_prices_that_all_rose_in_one_good_week_are_one_observation():
    rows = category(products=30, chance=0)
    later = rows["date"] >= DATES[200]
    rows = rows.assign(price=np.where(later, 2.1, 2), units=(rows["units"] * np.where(later, 1.3, 1)).round())
    found = fit_demand(read_frame(rows.drop(columns="without"))).elasticities()
    assert found["lasting"].between(0.6, 1.2).all()


@pytest.mark.parametrize(
    ("prices", "marked", "usual"),
    [
        ([3] * 84 + [2] * 7, 0, 2),
        ([3] * 84 + [2] * 7, 7, 3),
        ([3] * 84 + [2] * 30, 30, 2),
        (([3] * 28 + [2] * 7) * 3, 0, 3),
        (([3] * 28 + [2] * 7) * 3 + [2] * 20, 0, 2),
        ([3] * 84 + [2], 0, 3),
    ],
    ids=["first cut", "advertised", "long advertised", "like its offers", "outlasts its offers", "a day's markdown"],
)
def test_a_cut_that_is_still_running_is_judged_by_the_products_record(prices, marked, usual):
    rows = one(prices, promotion=[0] * (len(prices) - marked) + [1] * marked)
    assert fitted(rows).product("Tub").usual_price == fit_product(read_frame(rows).product("Tub")).recent_price == usual


def test_going_back_to_the_old_price_goes_back_to_the_old_sales():
    rows = one([3] * 84 + [2.1] * 7, np.repeat([40, 122], [84, 7]))
    found = forecast_product(read_frame(rows).product("Tub"), 7, prices={DATES[91]: 3.0})
    assert found.mean.mean() == pytest.approx(40, rel=0.15)


def test_a_market_price_has_no_offers_and_is_the_recent_one():
    prices = (8 * np.exp(np.random.default_rng(1).normal(0, 0.07, 200).cumsum())).round(1)
    shop = fitted(one(prices, 400 / prices))
    assert shop.past_offers().empty
    assert shop.past_price_changes().empty
    assert prices[-7:].min() <= shop.product("Tub").usual_price <= prices[-7:].max()
    assert shop.product("Tub").lasting.value == pytest.approx(1, abs=0.2)


def test_sizes_a_guest_coffee_and_discounts_at_the_till_are_no_changes_of_price():
    generator = np.random.default_rng(0)
    dates = DATES.repeat(generator.poisson(12, len(DATES)))
    paid = generator.choice([4, 4.5, 5.5, 2], len(dates), p=[0.5, 0.3, 0.19, 0.01])
    paid += 1.5 * dates.isin(DATES[200:214])
    days = pd.Series(paid).groupby(dates).agg(units="size", price="mean").rename_axis("date").reset_index()
    shop = fitted(days.assign(product="Latte"))
    assert shop.past_offers().empty
    assert shop.past_price_changes().empty


@pytest.mark.parametrize(("jumps", "offers"), [(0, 4), (1, 4), (25, 0)])
def test_a_days_low_price_is_no_offer_on_a_till_key_that_jumps_up_more_often(jumps, offers):
    prices = np.full(200, 7.0)
    prices[5 + 7 * np.arange(jumps)], prices[[29, 71, 120, 162]] = 15, 3
    assert len(fitted(one(prices, 8)).past_offers()) == offers


def test_prices_drawn_afresh_each_day_teach_the_sensitivity():
    prices = np.random.default_rng(0).choice([2, 2.5, 3], 200)
    tub = fitted(one(prices, 300 * prices**-2)).product("Tub")
    assert (tub.lasting.source, tub.lasting.value) == ("product", pytest.approx(2, abs=0.2))


def test_an_occasion_is_learnt_from_its_earlier_dates():
    festival = DATES[[40, 41, 42, 150, 151, 290, 291]].append(COMING[3:5])
    rows = one([2.0] * 364, np.where(DATES.isin(festival), 100, 50))
    assert means(fitted(rows, occasions={"Festival": festival}))["Tub"].to_numpy() == pytest.approx(
        np.where(COMING.isin(festival), 100, 50), rel=0.12
    )


def test_a_backtest_sees_the_prices_ahead_and_no_later_sales():
    rows, eves = category(), DATES[300:310]
    changed = rows.assign(units=rows["units"].mask(rows["date"] > eves[-1], 3 * rows["units"]))
    first, second = (
        fitted(each, known_until=eves[0]).product("Juice 1").forecasts(eves, 14) for each in (rows, changed)
    )
    pd.testing.assert_series_equal(first.mean, second.mean)
    sold = rows[rows["product"] == "Juice 1"].set_index("date")["units"][first.mean.index.get_level_values("date")]
    assert np.corrcoef(first.mean, sold)[0, 1] > 0.7


def test_past_offers_are_found_with_what_would_have_sold():
    found = []
    for seed in range(3):
        rows = category(seed)
        offers = fitted(rows).past_offers()
        inside = [(rows["product"] == o.product) & rows["date"].between(o.start, o.end) for o in offers.itertuples()]
        assert list(np.any(inside, axis=0)) == list(rows["price"] < 2)
        found.append(offers.assign(truth=[rows["without"][each].sum() for each in inside]))
    offers = pd.concat(found)
    assert offers["units_without"].sum() == pytest.approx(offers["truth"].sum(), rel=0.05)
    assert offers["truth"].between(offers["units_without_low"], offers["units_without_high"]).mean() >= 0.7
    assert ((offers["units_without_high"] - offers["units_without_low"]) / offers["truth"]).mean() < 0.3
    assert (offers["neighbours_units"] < 0).all()
    assert not offers["dip_units"].any()


def test_an_offer_in_a_week_that_was_good_for_the_whole_shop_is_not_credited_with_it():
    rows = category()
    first = fitted(rows).past_offers().iloc[10]
    sunny = rows.assign(units=(rows["units"] * np.where(rows["date"].between(first.start, first.end), 1.4, 1)).round())
    again = fitted(sunny).past_offers().iloc[10]
    assert again.units_without / first.units_without == pytest.approx(1.4, abs=0.15)


def test_a_dip_after_offers_is_found_where_there_is_one():
    assert (fitted(category(dip=1.0)).past_offers()["dip_units"] < 0).mean() > 0.9


def test_a_lasting_rise_is_told_unless_the_season_turned_with_it():
    dates = pd.date_range("2024-01-01", "2025-08-31")
    dearer = dates >= "2025-07-01"
    for summer, is_told in ((1, True), (2, False)):
        sold = 200 * np.where(dearer, 0.8, 1) * np.where(dates.month.isin([7, 8]), summer, 1)
        units = np.random.default_rng(0).poisson(sold)
        rows = pd.DataFrame({"date": dates, "product": "Loaf", "units": units, "price": np.where(dearer, 2.3, 2)})
        (change,) = fitted(rows).past_price_changes().itertuples()
        assert (change.start, change.old_price, change.price) == (pd.Timestamp("2025-07-01"), 2, 2.3)
        assert change.units_without_low < change.units / 0.8 < change.units_without_high
        assert (not change.units_without_low < change.units < change.units_without_high) == is_told


@pytest.mark.parametrize(("days_without", "stopped"), [(3, False), (9, True)])
def test_the_reader_and_the_forecast_agree_on_whether_a_product_has_stopped(days_without, stopped):
    history = read_frame(pd.concat([one([2] * 100).assign(product="Bun"), one([2] * (100 - days_without))]))
    tub = fit_demand(history).product("Tub")
    assert history.product("Tub").discontinued == tub.stopped == (not tub.forecast().mean.any()) == stopped


def test_open_days_are_read_as_the_reader_reads_them():
    tub = read_frame(one([2] * 70)).product("Tub")
    assert list(forecast_product(tub, 7, open_days=["mon-sat"]).closed) == [False] * 6 + [True]


def test_the_usual_week_is_the_forecasts_and_goes_to_another_process(shop):
    juice = pickle.loads(pickle.dumps(shop.product("juice 2")))
    week = juice.usual_week()
    assert week.mean * np.array(week.weekday_factors) == pytest.approx(shop.forecast(7)["Juice 2"].mean.to_numpy())


def test_progress_runs_from_start_to_end():
    shares = []
    fitted(category(products=3), progress=shares.append)
    assert shares == sorted(shares)
    assert (shares[0] < 0.2, shares[-1]) == (True, 1)


@pytest.mark.parametrize(
    ("planned", "message"),
    [
        (plan(COMING[:1], -1), "price must be a number above 0"),
        (plan(COMING[:1], "cheap"), 'not "cheap"'),
        (plan(["soon"], 1), "planned takes dates"),
        (plan(COMING[:1], 1, "Milk"), 'no product "Milk"'),
        (plan(COMING[:1], 1).drop(columns="date"), 'lacks "date"'),
        ({"date": []}, "must be a DataFrame"),
    ],
)
def test_a_bad_plan_is_named(shop, planned, message):
    with pytest.raises(ValueError, match=message):
        shop.forecast(7, planned)
