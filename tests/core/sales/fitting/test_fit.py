import json

import numpy as np
import pandas as pd
import pytest

from perish_core.sales import NOT_AN_EXPERIMENT, fit_product, fit_products
from perish_core.sales.sample import SAMPLE_PRODUCTS, sample_file


def test_noiseless_sales_give_back_their_curve(fit, shop):
    rows = shop()
    weekend = np.where(rows["Date"].dt.day_of_week >= 5, 2, 1)
    found = fit(rows.assign(Units=100 * weekend * rows["Price"] ** -1.7))
    assert (found.elasticity_low, found.elasticity_high) == pytest.approx((1.7, 1.7))
    assert found.weekday_factors == pytest.approx([7 / 9] * 5 + [14 / 9] * 2)
    # This one is a forecast, whose prior beliefs never quite fade.
    assert found.recent_demand.mean == pytest.approx(100 * 9 / 7 * found.recent_price**-1.7, rel=1e-4)
    assert found.curve["units"].to_numpy() == pytest.approx(100 * 9 / 7 * found.curve["price"] ** -1.7)
    assert found.history["adjusted_units"].to_numpy() == pytest.approx(100 * 9 / 7 * rows["Price"] ** -1.7)
    assert found.hold_out.periods == 28
    assert found.hold_out.model_error < 1e-4 < 1 < found.hold_out.weekday_average_error
    assert found.reliable
    assert found.warnings == (NOT_AN_EXPERIMENT,)


@pytest.mark.slow
def test_the_interval_covers_the_truth_in_90_to_99_percent_of_200_shops(history, shop):
    kinds = [{}, {"season": 0.3, "days": 210}, {"persistence": 0.6}, {"sales": 3, "days": 380, "season": 0.2}]
    shops = [shop(seed, **kinds[seed % 4]).assign(Product=f"Shop {seed}") for seed in range(200)]
    fits = fit_products(history(pd.concat(shops)))
    assert 180 <= sum(found.elasticity_low <= 1.5 <= found.elasticity_high for found in fits) <= 198
    assert np.mean([found.elasticity for found in fits]) == pytest.approx(1.5, abs=0.06)


def test_prices_that_rise_in_the_busy_season_do_not_flip_the_sign(fit, shop):
    rows = shop(days=730, sales=200)
    summer = rows["Date"].dt.month.isin([6, 7, 8])
    rows.loc[summer, "Price"] *= 1.3
    rows.loc[summer, "Units"] = (rows["Units"][summer] * 3 * 1.3**-1.5).round()
    assert np.polyfit(np.log(rows["Price"]), np.log(rows["Units"]), 1)[0] > -0.5
    assert fit(rows).elasticity == pytest.approx(1.5, abs=0.1)


def test_the_spread_is_net_of_the_weekday_pattern(fit, shop):
    rows = shop(steps=[1])
    weekend = np.where(rows["Date"].dt.day_of_week >= 5, 70, 0)
    found = fit(rows.assign(Units=30 + weekend + np.resize([-2, 2], 140)))
    assert (found.demand.mean, found.demand.sd) == pytest.approx((50, 2 * (140 / 133) ** 0.5))


def test_a_closed_weekday_has_a_factor_of_zero(fit, shop):
    rows = shop().assign(Units=20)
    found = fit(rows[rows["Date"].dt.day_of_week != 0])
    assert found.weekday_factors == (0, 1, 1, 1, 1, 1, 1)
    assert found.demand.mean == 20


def test_weekly_totals_become_daily_demand(fit):
    rows = pd.DataFrame({"Week ending": pd.date_range("2025-01-05", periods=20, freq="7D"), "Units": [63, 77] * 10})
    found = fit(rows)
    assert (found.period_days, found.demand.mean) == (7, 10)
    assert found.demand.sd == pytest.approx((49 * 20 / 19 / 7) ** 0.5)


@pytest.mark.parametrize(
    ("header", "marks"), [("Stockout hours", (0, 5)), ("Sold out?", ("", "yes")), ("In stock", (1, 0))]
)
def test_sold_out_days_are_left_out(fit, shop, header, marks):
    rows = shop()
    sold_out = (rows["Price"] < 2.8) & (rows.index % 2 == 0)
    capped = rows.assign(Units=rows["Units"].mask(sold_out, 5), **{header: np.where(sold_out, marks[1], marks[0])})
    found = fit(capped)
    assert found.elasticity == pytest.approx(fit(rows[~sold_out]).elasticity)
    assert (found.periods, found.total_units) == (140 - sold_out.sum(), capped["Units"].sum())
    assert "Stock-outs hide demand" in found.cautions[0]


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"steps": [1]}, "only one price"),
        ({"steps": [0.8, 1]}, "Too few prices"),
        ({"steps": [0.98, 1, 1.02]}, "less than 5%"),
        ({"elasticity": 0}, "includes zero"),
        ({"elasticity": -1.5}, "sign is wrong"),
        ({"days": 24}, "Too little history"),
    ],
)
def test_an_unreliable_fit_says_why_and_what_would_settle_it(fit, shop, settings, reason):
    found = fit(shop(**settings))
    assert not found.reliable
    assert reason in " ".join(found.reasons)
    assert f"{found.recent_price * 0.85:.2f}" in found.price_test


def test_a_few_dozen_units_are_never_reliable_and_get_no_test_that_would_take_a_year(fit, shop):
    found = fit(shop(sales=0.4, elasticity=6))
    assert "few_sales" in found.reason_codes
    assert found.price_test is None


def test_a_weekend_price_cannot_be_told_from_the_weekend(fit, shop):
    rows = shop()
    found = fit(rows.assign(Price=rows["Date"].dt.day_of_week.map({5: 3.5, 6: 4}).fillna(3)))
    assert found.elasticity is None
    assert not found.reliable


def test_a_price_that_moves_only_with_extras_is_not_reliable(fit):
    generator = np.random.default_rng(3)
    dates = pd.date_range("2025-01-06", periods=90).repeat(generator.poisson(20, 90))
    found = fit(pd.DataFrame({"Date": dates, "Qty": 1, "Net Sales": generator.choice([4, 5, 7], len(dates))}))
    assert "mix of sizes" in " ".join(found.reasons)


def test_hopeless_products_get_a_reason_and_do_not_stop_the_others(history, shop):
    good = shop().assign(Stockout=0)
    hopeless = {
        "Never sold": good.assign(Units=0),
        "Only brought back": good.head(2).assign(Units=-1),
        "Sold once": good.tail(1),
        "One busy day": good.assign(Units=[0] * 70 + [4] + [0] * 69),
        "Always sold out": good.assign(Stockout=1),
        "Free": good.assign(Price=0),
    }
    rows = pd.concat([good, *(rows.assign(Product=name) for name, rows in hopeless.items())])
    fits = fit_products(history(rows))
    assert [found.product for found in fits if found.reliable] == ["Loaf"]
    summaries = json.loads(json.dumps([found.summary() for found in fits], allow_nan=False))
    assert {summary["product"] for summary in summaries if summary["elasticity"] is None} == set(hopeless)


def test_the_sample_is_seeded_labelled_and_gives_back_what_made_it(history):
    assert sample_file() == sample_file() != sample_file(seed=1)
    assert b"synthetic" in sample_file()
    found = history(sample_file())
    assert (found.closed_periods, found.notes) == (5, ())
    for product in SAMPLE_PRODUCTS:
        fitted = fit_product(found.product(product.name))
        assert (fitted.unit_cost, fitted.shelf_life) == (pytest.approx(product.unit_cost), product.shelf_life)
        assert np.argmax(fitted.weekday_factors) == 5
        assert fitted.reliable == (len(product.price_steps) > 1)
        assert not fitted.reliable or fitted.elasticity_low < product.elasticity < fitted.elasticity_high
