import numpy as np
import pytest
from scipy import stats

from perish_core.sales.demand.level.distribution import Distributions
from perish_core.sales.forecasting import Forecaster, forecast_product


@pytest.mark.parametrize(("counted", "exact"), [(True, stats.nbinom(10, 1 / 3)), (False, stats.gamma(20 / 3, scale=3))])
@pytest.mark.parametrize("units", [0.0, 1.0, 25.0])
def test_moments_above_a_bound_match_direct_summation(counted, exact, units):
    demand = Distributions(np.array([20.0]), np.array([60.0]), np.array([counted]))
    mean, variance = demand.given_at_least(np.array([units]))
    first, second = (exact.expect(lambda x, k=k: x**k, lb=units, ub=300, conditional=True) for k in (1, 2))
    assert (mean[0], variance[0]) == pytest.approx((first, second - first**2), rel=1e-6)


@pytest.mark.parametrize("shape", ["counts", "weighed", "heavy tails"])
def test_quantiles_cover_their_share_of_days(sales, demand, usual, shape):
    generator = np.random.default_rng(0)
    units = {
        "counts": demand(1500),
        "weighed": usual(1500, 3) * generator.gamma(4, 1 / 4, 1500),
        "heavy tails": usual(1500, 200) * np.exp(0.1 * generator.standard_t(3, 1500)),
    }[shape]
    loaf = sales(units)
    forecasts = Forecaster(loaf).forecasts(loaf.periods.index[100:-10:2], days=5)
    outcomes = loaf.periods["units"][forecasts.mean.index.get_level_values("date")].to_numpy()
    for level in (0.1, 0.65, 0.9):
        assert (outcomes <= forecasts.quantile(level)).mean() == pytest.approx(level, abs=0.03)


def test_a_standing_order_is_forecast_exactly(sales):
    forecast = forecast_product(sales([12] * 120))
    assert set(forecast.quantile(0.1)) == set(forecast.quantile(0.9)) == {12}


@pytest.mark.parametrize("level", [0, 1, 65, float("nan")])
def test_a_level_that_is_no_share_is_refused(sales, level):
    with pytest.raises(ValueError, match="level must be between 0 and 1"):
        forecast_product(sales([5] * 9)).quantile(level)


@pytest.mark.parametrize("share", [0.0, 0.4, 0.95])
def test_a_part_of_the_day_gives_the_gamma_poisson_posterior(share):
    units = 15 * share
    demand = Distributions(np.array([20.0]), np.array([60.0]), np.array([True]))
    mean, variance = demand.given_part(np.array([units]), np.array([share]))
    rate = stats.gamma(10 + units, scale=(1 - share) / (0.5 + share))
    assert (mean[0], variance[0]) == pytest.approx((units + rate.mean(), rate.mean() + rate.var()))


def test_a_rounded_quantile_is_the_least_count_that_reaches_the_level():
    levels = np.linspace(0.01, 0.99, 99)
    amounts = Distributions(np.full(99, 3.0), np.full(99, 6.0), np.full(99, True)).quantile(levels)
    assert list(amounts.round()) == list(stats.nbinom.ppf(levels, 3, 0.5))
    assert (np.diff(amounts) >= 0).all()


@pytest.mark.parametrize("level", [5, 10, 40])
def test_the_band_of_small_counts_covers_four_days_in_five(sales, demand, level):
    loaf = sales(demand(1500, level))
    forecasts = Forecaster(loaf).forecasts(loaf.periods.index[100:-1], days=1)
    outcomes = loaf.periods["units"].to_numpy()[101:]
    covered = (forecasts.quantile(0.1) <= outcomes) & (outcomes <= forecasts.quantile(0.9))
    assert covered.mean() == pytest.approx(0.8, abs=0.04)
