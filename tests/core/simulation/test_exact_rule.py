import itertools

import pytest

from perish_core import DailyShelf
from perish_core.simulation.exact import iteration, rule
from perish_core.simulation.exact.states import States
from tests.core.simulation.cases import REFERENCE, assert_earns_what_it_says, follow


@pytest.mark.parametrize(("model", "profit", "without_stickers"), REFERENCE)
def test_reference_profits(model, profit, without_stickers):
    result = model.exact_rule().result
    assert result.profit == pytest.approx(profit, rel=1e-4)
    assert model.replace(max_markdown=0).exact_rule().result.profit == pytest.approx(without_stickers, rel=1e-4)
    assert set(result.metrics) == set(model.metrics)


def test_de_moors_life_4_with_a_lead_time_of_2():
    model = DailyShelf.preset("paper-1", shelf_life=4, lead_time=2)
    assert States.of(model.shop, largest_order=10).count == 161_051
    assert model.exact_rule().result.profit == pytest.approx(-15.1944, abs=5e-5)


@pytest.mark.parametrize("case", [10, 14, 21])
def test_following_the_rule_earns_its_profit(case):
    model = REFERENCE[case][0]
    assert_earns_what_it_says(model, model.exact_rule())


def test_a_first_guess_at_the_largest_order_that_is_too_low_is_raised(monkeypatch):
    model, profit, _ = REFERENCE[13]
    monkeypatch.setattr("perish_core.simulation.exact.states._generous_order", lambda shop, day: 2)
    assert rule.solve_exactly(model.shop).long_run.flows.profits(model.shop.costs) == pytest.approx(profit, rel=1e-4)
    assert model.exact_rule(largest_order=2).result.profit < 0.6 * profit


def test_no_order_risks_more_than_the_room():
    model = DailyShelf(distribution="poisson", demand_mean=4, lead_time=2, max_markdown=0, shelf_space=9)
    assert max(today["held"] for today in follow(model, model.exact_rule(), 3000)) == 9
    assert model.exact_rule().result.profit < model.replace(shelf_space=None).exact_rule().result.profit


def test_any_count_gets_whole_cases_on_order_days_only():
    model = DailyShelf.preset("sandwiches")
    exact = model.exact_rule()
    for weekday, stock in itertools.product(range(7), itertools.product([0, 3, 10**30], repeat=3)):
        order = exact.order(weekday, stock, [])
        assert order % 4 == 0
        assert order == 0 or (weekday in (1, 3, 6) and max(stock[1:]) < 10**30)
        assert exact.markdown(weekday, stock) in [step / 20 for step in range(11 if stock[0] else 1)]


@pytest.mark.parametrize(
    ("asked", "named"),
    [
        ((7, [0, 0, 0], []), "weekday"),
        ((0, [0, 0], []), "stock"),
        ((0, [0, -1, 0], []), "stock"),
        ((0, [0] * 3, [4]), "on_order"),
    ],
)
def test_a_count_of_the_wrong_form_is_named(asked, named):
    model = DailyShelf.preset("sandwiches")
    for each in (model.exact_rule(), model.best_rule()):
        with pytest.raises(ValueError, match=named):
            each.order(*asked)


@pytest.mark.parametrize(
    "changes",
    [
        {"shelf_life": 9},
        {"shelf_life": 365},
        {"demand_mean": 1e8},
        {"demand_mean": 900, "shelf_life": 2, "lead_time": 0},
    ],
)
def test_a_shop_past_the_limit_is_refused_before_any_work(changes, monkeypatch):
    monkeypatch.setattr(rule, "Chain", None)
    with pytest.raises(ValueError, match="states"):
        DailyShelf(**changes).exact_rule()


def test_it_warns_when_over_the_limit_on_stickers_or_assuming_or_cut_short(monkeypatch):
    assert "over your limit of 5%" in REFERENCE[21][0].replace(max_markdown_share=0.05).exact_rule().result.warnings[-1]
    assert "close but not exact" in REFERENCE[21][0].replace(sticker_window=0.5).exact_rule().result.warnings[-1]
    monkeypatch.setattr(iteration, "_MOST_SWEEPS", 2)
    assert "before it converged" in DailyShelf.preset("paper-2", seed=77).exact_rule().result.warnings[-1]
