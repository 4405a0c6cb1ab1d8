"""A synthetic shop, one shopper at a time. It shares no code with Perish, and few of its assumptions.

Demand is a lognormal day times Poisson shoppers, who come in random order. The manager tops up to a forecast plus
safety stock, and may sticker late in the day.
"""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
HOURS = 12
_WARM_UP = 28

# trade: prices, cost over price, sales a day, shelf lives, case sizes
_TRADES: dict[str, tuple[Any, ...]] = {
    "bakery": ((1.2, 6), (0.25, 0.42), (15, 200), (1, 1, 1, 2), (1,)),
    "cafe": ((3, 7), (0.35, 0.65), (4, 40), (1, 2, 2, 3), (1, 2, 4)),
    "butcher": ((4, 14), (0.55, 0.72), (4, 40), (2, 3, 4), (1, 1, 4)),
    "grocer": ((1.5, 5), (0.45, 0.68), (5, 80), (3, 4, 5), (4, 6, 8)),
    "dairy": ((1, 3.5), (0.6, 0.78), (10, 200), (5, 6, 7), (6, 12)),
    "florist": ((8, 30), (0.38, 0.52), (2, 15), (4, 5, 7), (1, 5)),
}


class Week(NamedTuple):
    profit: float
    takings: float
    sold: float
    reduced: float
    wasted: float
    served: float


@dataclass(frozen=True)
class HiddenShop:
    trade: str
    price: float
    cost: float
    life: int
    case: int
    lead: int
    deliveries: tuple[int, ...]
    means: tuple[float, ...]  # regulars by weekday; 0 when closed
    swing: float
    diggers: float
    hunters: float
    response: float  # of the hunters to a discount
    safety: float  # in standard deviations
    old_counts_as: float
    is_careful: bool
    sticker: float
    sticker_from: float  # times what would still sell
    window: float  # the share of the day after the stickers go on

    def habit_order(self, weekday: int, stock: list[int], coming: list[int]) -> int:
        if (weekday + self.lead) % 7 not in self.deliveries:
            return 0
        gap = next(days for days in range(1, 8) if (weekday + self.lead + days) % 7 in self.deliveries)
        carries_over = self.life > gap
        days = range(0 if carries_over else self.lead, self.lead + min(gap, self.life))
        means = [self.means[(weekday + day) % 7] for day in days]
        level = sum(means) + self.safety * math.sqrt(sum(mean + (self.swing * mean) ** 2 for mean in means))
        # A careful manager counts the oldest packs for as many as will sell today.
        counted = min(stock[0], (1 - self.diggers) * means[0]) if self.is_careful else self.old_counts_as * stock[0]
        held = counted + sum(stock[1:]) + sum(coming) if carries_over else 0
        return self.case * max(round((level - held) / self.case), int(not held))

    def habit_sticker(self, weekday: int, stock: list[int]) -> float:
        return self.sticker if stock[0] > self.sticker_from * self.window * self.means[weekday] else 0

    def play(self, order: Callable[..., int], markdown: Callable[..., float], weeks: int, seed: int) -> Week:
        """An average week under these two functions. The same seed brings the same regulars."""
        crowds, kinds, extras = np.random.default_rng([seed, 0]), random.Random(seed), np.random.default_rng([seed, 1])
        stock, coming = [0] * self.life, [0] * self.lead
        spread = math.sqrt(math.log1p(self.swing**2))
        totals = np.zeros(7)
        for day in range(_WARM_UP + 7 * weeks):
            weekday = day % 7
            if self.lead:
                stock[-1] = coming.pop(0)
                coming.append(order(weekday, stock, coming))
            else:
                stock[-1] = order(weekday, stock, coming)
            rate = self.means[weekday] * crowds.lognormal(-(spread**2) / 2, spread)
            early, late = crowds.poisson([rate * (1 - self.window), rate * self.window])
            full = sum(self._buys(stock, kinds.random(), 0) is not None for _ in range(early))
            off = markdown(weekday, stock) if stock[0] and rate else 0
            labels = stock[0] * bool(off)
            hunters = extras.poisson(self.hunters * rate * self.window * ((1 - off) ** -self.response - 1))
            queue: list[Any] = [*(kinds.random() for _ in range(late)), *[None] * hunters]
            extras.shuffle(queue)
            bought = [(self._buys(stock, kind, off), kind) for kind in queue]
            reduced = sum(age == 0 for age, _ in bought) * bool(off)
            served = full + sum(age is not None and kind is not None for age, kind in bought)
            sold = full + sum(age is not None for age, _ in bought)
            wasted, stock = stock[0], [*stock[1:], 0]
            takings = self.price * (sold - off * reduced)
            costs = self.cost * (sold + 1.02 * wasted + 0.002 * sum(stock)) + 0.01 * self.price * labels
            if day >= _WARM_UP:
                totals += takings - costs, takings, sold, reduced, wasted, served, early + late
        return Week._make([*totals[:5] / weeks, totals[5] / totals[6]])

    def _buys(self, stock: list[int], kind: float | None, off: float) -> int | None:
        """Takes a unit, and says which. A bargain hunter has no kind; a discount wins over that share of diggers."""
        held = [age for age, units in enumerate(stock) if units and (kind is not None or age == 0)]
        if not held:
            return None
        digs = kind is not None and kind < self.diggers * (1 - off * bool(stock[0]))
        age = held[-1] if digs else held[0]
        stock[age] -= 1
        return age

    def as_reported(self, today: Week) -> dict[str, Any]:
        """What the manager could say, to the figures that they would know."""
        open_days = [day for day in range(7) if self.means[day]]
        return {
            "price": self.price,
            "unit_cost": self.cost,
            "daily_sales": float(f"{today.sold / len(open_days):.3g}"),
            "shelf_life": self.life,
            "case_size": self.case,
            "lead_time": self.lead,
            "open_days": [DAYS[day] for day in open_days],
            "delivery_days": [DAYS[day] for day in self.deliveries],
            "weekday_factors": [round(mean / max(self.means), 2) for mean in self.means],
            "waste_share": round(today.wasted / (today.sold + today.wasted), 3),
            "markdown": self.sticker,
            "reduced_share": round(today.reduced / today.sold, 3),
            "sticker_hours": HOURS * self.window,
        }


def hidden_shop(seed: int) -> HiddenShop:
    draw = random.Random(seed)
    trade = list(_TRADES)[seed % len(_TRADES)]
    prices, costs, sales, lives, cases = _TRADES[trade]
    price, mean = round(draw.uniform(*prices), 2), math.exp(draw.uniform(*map(math.log, sales)))
    life, open_days = draw.choice(lives), draw.choice([7, 6])
    week = draw.choice([(1,) * 7, (0.85, 0.85, 0.9, 1, 1.2, 1.4, 0.9)])
    patterns = [tuple(range(open_days)), *[(0, 2, 4)] * (life >= 3), *[(0, 3)] * (life >= 5)]
    return HiddenShop(
        trade=trade,
        price=price,
        cost=round(price * draw.uniform(*costs), 2),
        life=life,
        case=min(draw.choice(cases), max(round(mean * life / 2), 1)),
        lead=0 if trade == "bakery" else draw.choice([0, 1, 1]),
        deliveries=draw.choice(patterns),
        means=tuple(mean * factor * (day < open_days) for day, factor in enumerate(week)),
        swing=draw.uniform(0.1, 0.4),
        diggers=draw.uniform(0.1, 0.8),
        hunters=draw.choice([0, draw.random(), draw.random(), draw.random()]),
        response=draw.uniform(1.2, 2.2),
        safety=draw.uniform(0.3, 2),
        old_counts_as=draw.choice([0.5, 1]),
        is_careful=draw.random() < 0.5,
        sticker=draw.choice([0, 0, 0, 0.25, 0.3, 0.5]),
        sticker_from=draw.choice([0, 1, 1.5]),
        window=draw.choice([1 / 12, 1 / 6, 1 / 4]),
    )
