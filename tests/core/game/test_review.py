from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import poisson

from perish_core.game import wording
from perish_core.game.chasing import chasing_in
from perish_core.game.play import Game, Turn, play
from perish_core.game.review import EXACT_RULE, SINGLE_LEVEL, rule_players, rule_scores, score
from perish_core.game.setting import Setting
from perish_core.game.shoppers import shoppers_of
from perish_core.game.values import values_for
from tests.core.game.players import AS_THE_DAILY_SHELF, BREAD, DE_MOOR, SANDWICHES, SHOPS, at_random, steady


def test_an_orders_cost_is_the_newsvendors():
    setting = Setting(BREAD.model.replace(max_markdown=0, case_size=1), largest_order=40)
    orders, demand = np.arange(41), np.arange(100)
    sold = np.minimum.outer(orders, demand) @ poisson.pmf(demand, setting.shop.trade.daily_means[5])
    profits = 5.5 * sold - 2.2 * orders - 0.05 * (orders - sold)
    saturday = Turn(5, "order", (0,), (), tuple(orders.tolist()))
    costs = [values_for(setting).cost(saturday, order) for order in orders]
    assert costs == pytest.approx(profits.max() - profits, abs=1e-4)


def test_a_saturdays_sticker_is_valued_for_all_that_would_expire_on_sunday():
    turn, takings = Turn(5, "sticker", (7, 0, 0), (0,), tuple(range(0, 51, 5))), []
    for markdown in np.array(turn.choices) / 100:
        crowd = 0.25 * SANDWICHES.shop.trade.daily_means[5] * (1 - markdown) ** -1.6
        sold = np.minimum(7, np.arange(100)) @ poisson.pmf(np.arange(100), crowd)
        takings.append(3.5 * (1 - markdown) * sold - 0.05 * (7 - sold) - 0.03 * 7 * (markdown > 0))
    costs = [values_for(SANDWICHES).cost(turn, choice) for choice in turn.choices]
    assert costs == pytest.approx(max(takings) - np.array(takings), abs=1e-4)


def test_a_stickers_cost_is_what_the_evening_brings_in_less():
    turn, takings = Turn(5, "sticker", (9,), (), tuple(range(0, 51, 5))), []
    for markdown in np.array(turn.choices) / 100:
        crowd = 0.25 * BREAD.shop.trade.daily_means[5] * (1 - markdown) ** -1.6
        sold = np.minimum(9, np.arange(100)) @ poisson.pmf(np.arange(100), crowd)
        takings.append(5.5 * (1 - markdown) * sold - 0.05 * (9 - sold) - 0.03 * 9 * (markdown > 0))
    costs = [values_for(BREAD).cost(turn, choice) for choice in turn.choices]
    assert costs == pytest.approx(max(takings) - np.array(takings), abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("setting", SHOPS.values(), ids=SHOPS)
def test_expected_costs_add_up_to_what_is_lost_against_the_exact_rule(setting):
    """Both play the last week by the exact rule, which leaves them with stock of the same value."""
    best, gaps, costs = values_for(setting).best, [], []
    for seed in range(120):
        days, erratic = replace(setting, seed=seed), at_random(seed)
        mine = score(days, play(days, lambda turn, erratic=erratic: erratic(turn) if turn.day < 21 else best(turn)))
        gaps.append(score(days, play(days, best)).profit - mine.profit)
        costs.append(mine.expected_cost)
    luck = np.subtract(costs, gaps)
    assert abs(luck.mean()) < 3 * luck.std() / len(luck) ** 0.5 < 0.2 * np.mean(costs)


@pytest.mark.parametrize("setting", [BREAD, AS_THE_DAILY_SHELF, DE_MOOR], ids=lambda setting: setting.name)
def test_the_best_choice_is_the_exact_rules(setting):
    rule, values = setting.model.exact_rule(setting.largest_order), values_for(setting)
    for turn, _ in play(setting, at_random()).decisions:
        if turn.kind == "order":
            assert values.best(turn) == rule.order(turn.weekday, turn.stock, turn.on_order)
        else:
            assert values.best(turn) == round(100 * rule.markdown(turn.weekday, turn.stock))


@pytest.mark.parametrize("setting", [BREAD, SANDWICHES], ids=lambda setting: setting.name)
def test_the_cap_on_orders_does_not_hold_the_exact_rule_back(setting):
    capped, free = setting.model.exact_rule(setting.largest_order), setting.model.exact_rule()
    assert capped.result.profit == pytest.approx(free.result.profit, rel=1e-5)


def test_the_single_level_tops_up_to_its_level():
    turns = play(DE_MOOR, rule_players(DE_MOOR)[SINGLE_LEVEL]).decisions
    assert {sum(turn.stock) + order for turn, order in turns} == {5}


def test_one_blunder_is_the_costliest_decision_and_is_put_in_words():
    best = values_for(DE_MOOR).best
    mine = score(DE_MOOR, play(DE_MOOR, lambda turn: 10 if turn.day == 9 else best(turn)))
    (blunder,) = mine.mistakes
    title, text = wording.mistake_in_words(DE_MOOR, blunder)
    assert title == f"Wednesday, week 2: ${mine.expected_cost:.2f}"
    assert text.endswith(f"you ordered 10. The best was {best(blunder.turn)}.")
    rules = rule_scores(DE_MOOR)
    assert rules[EXACT_RULE].mistakes == ()
    lost = rules[EXACT_RULE].profit - mine.profit
    assert f"costs came to ${-mine.profit:.2f}. That is ${lost:.2f} more" in wording.headline(DE_MOOR, mine, rules)


def test_an_unfinished_game_has_no_score():
    with pytest.raises(ValueError, match="stops on day 1 of 28"):
        score(BREAD, Game(BREAD).replay())


def test_chasing_is_told_from_steady_and_from_erratic_orders():
    found = {"chaser": 0, "steady": 0, "erratic": 0}
    for seed in range(20):
        days = replace(DE_MOOR, seed=seed)
        yesterday = [4, *shoppers_of(days).regulars.ravel().clip(max=10).tolist()]
        players = (lambda turn, yesterday=yesterday: yesterday[turn.day]), steady(3), at_random(seed)
        for name, player in zip(found, players, strict=True):
            found[name] += chasing_in(days, play(days, player)).chased
    assert found["chaser"] == 20
    assert found["steady"] <= 1
    assert found["erratic"] <= 3


def test_chasing_cannot_be_told_from_four_orders():
    weekly = replace(SANDWICHES, model=SANDWICHES.model.replace(delivery_days="mon"))
    assert "too few orders" in wording.chasing_in_words(chasing_in(weekly, play(weekly, steady(8))))
