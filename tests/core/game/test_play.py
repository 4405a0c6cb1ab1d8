from dataclasses import replace

import numpy as np
import pytest

from perish_core.game import wording
from perish_core.game.play import Game, Move, play
from perish_core.game.review import SHOP_RULE, rule_players, score
from perish_core.game.setting import DAYS
from perish_core.game.shoppers import shoppers_of
from perish_core.simulation.accounts import diary_of
from perish_core.simulation.engine import Opening
from tests.core.game.players import AS_THE_DAILY_SHELF, BREAD, DE_MOOR, SANDWICHES, SHOPS, at_random, finished, steady


def test_a_game_of_de_moors_shop_by_hand():
    orders, old, fresh, cost = [3, 5, 0, 2] * 7, 0, 4, 0
    for order, demand in zip(orders, shoppers_of(DE_MOOR).regulars.ravel().tolist(), strict=True):
        kept, wasted = max(fresh - demand, 0), max(old - max(demand - fresh, 0), 0)
        cost += 3 * fresh + 7 * wasted + 5 * max(demand - fresh - old, 0) + kept
        old, fresh = kept, order
    played = play(DE_MOOR, lambda turn: orders[turn.day])
    assert score(DE_MOOR, played).profit == pytest.approx(3 * old - cost)


def test_the_shop_rule_earns_what_the_engines_own_diary_says():
    setting = AS_THE_DAILY_SHELF
    shop, opening = setting.shop, Opening(on_order=setting.on_order)
    diary = diary_of(shop, SANDWICHES.model.best_rule().policy(), shoppers_of(SANDWICHES), opening=opening)
    played = play(setting, rule_players(setting)[SHOP_RULE])
    assert any(day.sold_marked_down for day in played.seen)
    assert score(setting, played).profit == pytest.approx(diary.flows.profits(shop.costs).sum())


@pytest.mark.parametrize("setting", SHOPS.values(), ids=SHOPS)
def test_every_unit_is_accounted_for_and_every_turn_has_words(setting):
    game = finished(setting, at_random())
    played, stock = game.replay(), 0
    assert (played.turn, len(played.seen), played.moves) == (None, DAYS, game.moves)
    for day in played.seen:
        assert stock + day.delivered <= (setting.model.shelf_space or np.inf)
        stock += day.delivered - day.sold - day.wasted
        assert stock == day.kept
    for made, (turn, _) in enumerate(played.decisions):
        so_far = Game(setting, game.moves[:made]).replay()
        assert so_far.turn == turn
        assert wording.news(setting, so_far).endswith(".")
        assert wording.question(setting, turn)[0].endswith("?")


def test_shoppers_who_found_nothing_leave_no_trace_until_the_end():
    first, second = (play(replace(DE_MOOR, on_order=(0,), seed=seed), steady(0)) for seed in (1, 2))
    assert first.hidden != second.hidden
    assert (first.seen, first.decisions) == (second.seen, second.decisions)


def test_only_decisions_that_matter_are_asked():
    turns = [turn for turn, _ in play(SANDWICHES, steady(32)).decisions]
    assert [turn.day for turn in turns if turn.kind == "order"] == [1, 3, 6, 8, 10, 13, 15, 17, 20, 22, 24]
    stickers = [turn for turn in turns if turn.kind == "sticker"]
    assert stickers
    assert all(turn.stock[0] and turn.weekday != 6 for turn in stickers)


def test_what_would_expire_on_a_closed_sunday_is_offered_a_sticker_on_saturday():
    played, before = (play(setting, steady(32, 50)) for setting in (SANDWICHES, AS_THE_DAILY_SHELF))
    turn = next(turn for turn, _ in played.decisions if (turn.day, turn.kind) == (5, "sticker"))
    saturday, sunday = played.seen[5:7]
    assert turn.stock == (played.seen[4].kept - turn.sold_today, 0, 0)
    assert wording.question(SANDWICHES, turn)[0] == f"{turn.stock[0]} expire before you reopen. How much off?"
    assert saturday.sold > before.seen[5].sold
    assert saturday.sold + saturday.wasted == before.seen[5].sold + before.seen[6].wasted
    assert (saturday.kept, sunday.wasted) == (0, 0)


def test_a_replay_stops_at_a_move_that_is_not_allowed():
    for move in (Move("order", 3), Move("order", 48), Move("sticker", 10)):
        assert Game(BREAD, (move, Move("order", 2))).replay().moves == ()


@pytest.mark.parametrize("setting", [SANDWICHES, SHOPS["no-wait"]], ids=["poisson", "uneven"])
def test_shoppers_have_the_shops_distribution(setting):
    runs = [shoppers_of(replace(setting, seed=seed)) for seed in range(60)]
    trade, deepest = setting.shop.trade, setting.shop.markdowns[-1]
    regulars = np.array([run.regulars.reshape(4, 7) for run in runs]).reshape(-1, 7)
    assert regulars.mean(axis=0) == pytest.approx(trade.daily_means, rel=0.15)
    assert regulars.var(axis=0).mean() == pytest.approx(trade.mean * trade.dispersion, rel=0.15)
    late_diggers = trade.mean * trade.fresh_share * trade.sticker_window
    assert np.mean([run.freshest_first for run in runs]) == pytest.approx(late_diggers, rel=0.1)
    switchers, hunters = np.array([run.switchers for run in runs]), np.array([run.hunters for run in runs])
    assert switchers[:, :, -1].mean() == pytest.approx(late_diggers * trade.switch_chance(deepest), rel=0.15)
    assert hunters[:, :, -1].mean() == pytest.approx(trade.hunters(deepest), rel=0.1)
    assert (np.diff(hunters, axis=2) >= 0).all()
