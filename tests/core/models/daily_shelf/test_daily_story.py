import numpy as np
import pytest

from perish_core.models.daily_shelf import DailyShelf
from perish_core.models.daily_shelf.story import STORY, order_rule, sticker_rule
from perish_core.story import Chart
from perish_core.units import Units
from tests.core.models.daily_shelf.test_daily_shelf import extreme_model

UNITS = Units()


def comparison(model, result):
    return STORY.comparison(model, result, STORY.alternative(model, result), UNITS)


def assert_tells(model, result):
    words = STORY.advice(model, result, UNITS) + comparison(model, result)
    for part in (STORY.stock(model, result, UNITS), *STORY.details(model, result, UNITS)):
        words += part.caption
        if isinstance(part, Chart):
            assert all(
                len(series.x) == len(series.y) and np.isfinite([series.x, series.y]).all() for series in part.series
            )
        else:
            assert all(len(row) == len(part.columns) and np.isfinite(row[1:]).all() for row in part.rows)
    assert "nan" not in words


@pytest.mark.parametrize("seed", range(8))
def test_any_result_has_a_story(seed):
    model = extreme_model(seed)
    for result in (model.solve(), model.evaluate(order_up_to=[0, 10**12][seed % 2], markdown=model.max_markdown)):
        assert_tells(model, result)


def test_the_rules_in_words():
    uneven = DailyShelf(weekday_factors=(1, 1, 1, 1, 3, 5, 2), case_size=4)
    assert order_rule(uneven, 10) == (
        "order up to 5 on Mon, 5 on Tue, 5 on Wed, 10 on Thu, 20 on Fri, 18 on Sat, 8 on Sun, in cases of 4"
    )
    assert sticker_rule(0.3, 0) == sticker_rule(0, 1) == "do not mark down"
    assert sticker_rule(0.25, 2) == "take 25% off for a unit's last 2 days"
    model = DailyShelf()
    advice = STORY.advice(model, model.evaluate(order_up_to=1200, markdown=0.3), UNITS)
    assert advice == "Order up to 1,200 each morning, and take 30% off on a unit's last day."


def test_the_comparison_tells_a_gain_from_noise():
    model = DailyShelf.preset("ready-meals")
    assert "a day more than the best plan that never marks down, give or take" in comparison(model, model.solve())
    assert "a day less" in comparison(model, model.evaluate(order_up_to=10))
    assert "a sticker can earn more" in comparison(model, model.solve_without_markdown())
    milk, paper = DailyShelf.preset("milk"), DailyShelf.preset("paper-2")
    assert "No sticker is worth it" in comparison(milk, milk.solve())
    assert "no room for a sticker" in comparison(paper, paper.solve())


def test_a_gain_within_the_noise_is_called_so():
    model = DailyShelf(simulated_days=100, max_markdown=0)
    rival = model.evaluate(order_up_to=model.solve().decision["order_up_to"] + 1)
    assert 0 < abs(rival.profit - model.solve().profit) < 2 * model.gain_standard_error(rival, model.solve())
    assert "treat the two as equal" in comparison(model, rival)


def test_the_stock_chart_groups_a_long_life_and_keeps_the_sticker_apart():
    model = DailyShelf(shelf_life=30, lead_time=0)
    chart = STORY.stock(model, model.evaluate(order_up_to=200, markdown=0.1, markdown_days=2), UNITS)
    assert [series.name for series in chart.series[-2:]] == ["3 to 5 days left", "1 to 2 days left, marked down"]
    assert sum(series.y for series in chart.series).tolist() == [200] * 28


def test_the_details_price_half_the_waste_and_fuller_shelves():
    model = DailyShelf.preset("ready-meals")
    best = model.solve()
    _, weeks, _, table = STORY.details(model, best, UNITS)
    own, halved, fuller = table.rows
    one_more = model.evaluate(**best.decision | {"order_up_to": halved[1] + 1})
    assert halved[2] <= own[2] / 2 < one_more.metrics["units_wasted"]
    assert fuller[3] >= 0.98
    assert [row[5] for row in table.rows] == [best.profit - row[4] for row in table.rows]
    assert weeks.marks[0][1] == pytest.approx(7 * best.profit)
    assert sum(weeks.series[0].y) == pytest.approx(1)
