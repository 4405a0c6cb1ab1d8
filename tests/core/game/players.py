"""Ways to play, and shops that the ready ones leave untried."""

from dataclasses import replace
from random import Random

from perish_core import DailyShelf
from perish_core.game.play import Game, play
from perish_core.game.setting import READY_SHOPS, Setting

BREAD, SANDWICHES, DE_MOOR = (READY_SHOPS[name] for name in ("bread", "sandwiches", "de-moor"))

# fmt: off
SHOPS = READY_SHOPS | {
    "long-wait": Setting(
        DailyShelf(
            distribution="poisson", demand_mean=3, shelf_life=2, lead_time=2, case_size=2, sticker_window=0.5,
            fresh_share=0.5, bargain_share=1, max_markdown=0.3, order_cost=1, sticker_cost=0.05, shelf_space=12),
        largest_order=8, on_order=(4, 2)),
    "no-wait": Setting(
        DailyShelf(
            demand_mean=4, demand_sd=3, shelf_life=3, lead_time=0, case_size=3, max_markdown=0.2, switch_rate=3,
            disposal_cost=-0.5, delivery_days="mon,tue,thu,sat", weekday_factors=(1, 1, 0, 1, 2, 2, 1)),
        largest_order=15),
}
SHOPS["long-weekend"] = Setting(
    DailyShelf(
        distribution="poisson", demand_mean=2, shelf_life=4, lead_time=1, case_size=3, sticker_window=0.5,
        fresh_share=0.4, bargain_share=1, max_markdown=0.3, holding_cost=0.2, delivery_days="mon,wed,thu,fri",
        weekday_factors=(1, 1, 1, 1, 1, 0, 0)),
    largest_order=9, last_chance=True)
# fmt: on
AS_THE_DAILY_SHELF = replace(SANDWICHES, last_chance=False)


def at_random(seed=0):
    random = Random(seed)
    return lambda turn: random.choice(turn.choices)


def steady(order, sticker=0):
    return lambda turn: order if turn.kind == "order" else sticker


def finished(setting, player, name=""):
    return Game(setting, play(setting, player).moves, name)
