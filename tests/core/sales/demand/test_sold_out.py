import numpy as np
import pytest

from perish_core.sales.forecasting import Forecaster

DAYS = 182


def last_sale_hours(wanted, sold, seed, closing=18):
    """Buyers come at random from 7 o'clock until closing."""
    generator = np.random.default_rng(seed)
    ends = np.resize(closing, len(wanted))
    return [
        np.sort(generator.uniform(7, end, int(buyers)))[int(units) - 1]
        for buyers, units, end in zip(wanted, sold, ends, strict=True)
    ]


@pytest.mark.parametrize("evidence", ["stock_out", "delivered", "wasted", "last_sale_hour"])
@pytest.mark.parametrize("same_order_daily", [True, False])
def test_selling_out_on_three_days_in_ten_leaves_the_mean_within_5_percent(
    sales, demand, usual, evidence, same_order_daily
):
    errors, errors_of_sales = [], []
    for seed in range(4):
        wanted = demand(DAYS, seed=seed)
        pattern = np.ones(DAYS) if same_order_daily else usual(DAYS)
        stock = np.ceil(pattern * np.quantile(wanted / pattern, 0.7))
        sold = np.minimum(wanted, stock)
        columns = {
            "stock_out": wanted >= stock,
            "delivered": stock,
            "wasted": stock - sold,
            "last_sale_hour": last_sale_hours(wanted, sold, seed),
        }
        loaf = sales(sold, **{evidence: columns[evidence]})
        errors.append(
            Forecaster(loaf).forecasts(loaf.periods.index[-70:], days=7).mean.mean() / wanted[-70:].mean() - 1
        )
        errors_of_sales.append(sold.mean() / wanted.mean() - 1)
    assert abs(np.mean(errors)) < 0.05
    assert abs(np.mean(errors)) < 0.7 * abs(np.mean(errors_of_sales))


def test_the_history_shows_the_demand_missed(sales, demand):
    sold = np.minimum(demand(DAYS), 45)
    history = Forecaster(sales(sold, delivered=45.0)).history
    assert list(history["sold_out"]) == list(sold == 45)
    assert list(history["demand"] > history["units"]) == list(sold == 45)


def test_goods_that_keep_are_not_sold_out_while_old_stock_lasts(sales):
    loaf = sales([10] * 6, delivered=[30, 0, 0, 35, 0, 0], wasted=0.0, shelf_life=4.0)
    assert list(Forecaster(loaf).history["sold_out"]) == [False, False, True, False, False, False]


def test_early_closing_on_sundays_is_no_sell_out(sales, demand):
    sold = demand(DAYS, level=80)
    history = Forecaster(sales(sold, last_sale_hour=last_sale_hours(sold, sold, 0, [18] * 6 + [12]))).history
    assert history["sold_out"].mean() < 0.03
