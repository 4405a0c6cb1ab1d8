"""Plays a game on the simulation's engine, stopping for each decision.

There is an order turn on each order day whose delivery comes before the game ends. There is a sticker turn on each
trading day on which last-day units are still there when the stickers go on. Days without either pass by themselves.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from perish_core.game.setting import DAYS, Setting
from perish_core.game.shoppers import shoppers_of
from perish_core.simulation.accounts import keep_diary
from perish_core.simulation.engine import Opening, Simulation, Sticker
from perish_core.simulation.week import WEEK

Kind = Literal["order", "sticker"]


class Move(NamedTuple):
    kind: Kind
    amount: int  # units ordered, or per cent off


class Turn(NamedTuple):
    """A decision to be made, with all that the shop can see at that moment."""

    day: int  # from 0
    kind: Kind
    stock: tuple[int, ...]  # by days left, oldest first
    on_order: tuple[int, ...]  # tomorrow's delivery first
    choices: tuple[int, ...]  # the amounts allowed, from 0 upwards
    sold_today: int = 0

    @property
    def weekday(self) -> int:
        return self.day % WEEK


class SeenDay(NamedTuple):
    """A day as the shop's own records have it. They cannot show who found an empty shelf."""

    delivered: int
    ordered: int
    sticker: int  # per cent off
    sold: int
    sold_marked_down: int
    wasted: int
    kept: int
    profit: float  # without the cost of lost sales, which would give their number away

    @property
    def sold_out(self) -> bool:
        return not (self.wasted or self.kept)


class HiddenDay(NamedTuple):
    """What the player learns about a day only at the end."""

    demand: int  # of the regulars
    lost_sales: int
    profit: float  # a unit is paid for when it is sold or thrown away, so closing stock counts at its cost


@dataclass(frozen=True)
class Playthrough:
    """The days played and the decisions made so far. `turn` is the next one, or None when the game is over."""

    decisions: tuple[tuple[Turn, int], ...]
    seen: tuple[SeenDay, ...]
    hidden: tuple[HiddenDay, ...]
    turn: Turn | None

    @property
    def moves(self) -> tuple[Move, ...]:
        return tuple(Move(turn.kind, amount) for turn, amount in self.decisions)


Player = Callable[[Turn], int | None]  # one of the turn's choices, or None to stop there


@dataclass(frozen=True)
class Game:
    """All that a link holds."""

    setting: Setting
    moves: tuple[Move, ...] = ()
    player: str = ""

    def replay(self) -> Playthrough:
        """Play the moves, up to the first that the game does not allow at its turn."""
        moves = iter(self.moves)

        def recorded(turn: Turn) -> int | None:
            move = next(moves, None)
            return move.amount if move and move.kind == turn.kind and move.amount in turn.choices else None

        return play(self.setting, recorded)


def play(setting: Setting, player: Player) -> Playthrough:
    """Play from the first morning until the last evening, or until the player stops."""
    shop = setting.shop
    opening = Opening(on_order=setting.on_order[: shop.supply.lead_time])
    simulation = Simulation(shop.supply, shoppers_of(setting), opening=opening)
    decisions: list[tuple[Turn, int]] = []
    seen: list[SeenDay] = []
    hidden: list[HiddenDay] = []

    def ask(turn: Turn | None) -> int | None:
        amount = player(turn) if turn else 0
        if turn and amount is not None:
            decisions.append((turn, amount))
        return amount

    for _ in range(DAYS):
        simulation.open()
        if (order := ask(turn := _order_turn(setting, simulation))) is None:
            break
        simulation.place_order(order)
        simulation.shelf.expire_today(setting.last_piles[simulation.weekday])
        early = simulation.serve_early()
        turn = _sticker_turn(setting, simulation, early.to_regulars.item() if early else 0)
        if (sticker := ask(turn)) is None:
            break
        records, afterwards = _finish_day(setting, simulation, sticker)
        seen.append(records)
        hidden.append(afterwards)
    return Playthrough(tuple(decisions), tuple(seen), tuple(hidden), turn if len(seen) < DAYS else None)


def _counts(simulation: Simulation) -> tuple[tuple[int, ...], tuple[int, ...]]:
    stock = tuple(simulation.shelf.by_days_left().ravel().tolist())
    return stock, tuple(units.item() for units in simulation.on_order)


def _order_turn(setting: Setting, simulation: Simulation) -> Turn | None:
    supply = simulation.supply
    if not simulation.can_order or simulation.day + supply.lead_time >= DAYS:
        return None
    most = supply.within_space(np.array(setting.largest_order), simulation.weekday, simulation).item()
    return Turn(simulation.day, "order", *_counts(simulation), tuple(range(0, most + 1, supply.case_size)))


def _sticker_turn(setting: Setting, simulation: Simulation, sold_today: int) -> Turn | None:
    shop = setting.shop
    if not (shop.markdowns and shop.trade.daily_means[simulation.weekday] and simulation.expiring_within(1).item()):
        return None
    choices = (0, *(round(100 * markdown) for markdown in shop.markdowns))
    return Turn(simulation.day, "sticker", *_counts(simulation), choices, sold_today)


def _finish_day(setting: Setting, simulation: Simulation, sticker: int) -> tuple[SeenDay, HiddenDay]:
    markdown = np.array([sticker / 100])
    simulation.serve_late([Sticker(markdown)] if sticker else [])
    diary = keep_diary([simulation.close()], markdown[None], simulation.shoppers)
    flows = diary.flows
    money = {name: amount.item() for name, amount in flows.breakdown(setting.shop.costs).items()}
    seen = SeenDay(
        delivered=int(diary.delivered.item()),
        ordered=int(diary.ordered.item()),
        sticker=sticker,
        sold=int(flows.sold.item()),
        sold_marked_down=int(flows.sold_marked_down.item()),
        wasted=int(flows.wasted.item()),
        kept=int(flows.kept.item()),
        profit=sum(amount for name, amount in money.items() if name != "lost_goodwill"),
    )
    return seen, HiddenDay(int(flows.demand.item()), int(flows.lost_sales.item()), sum(money.values()))
