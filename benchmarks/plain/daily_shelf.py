"""The daily shelf written the obvious way, one unit and one shopper at a time. It shares no code with the simulator."""

import math
from collections import Counter, deque
from collections.abc import Iterator

import numpy as np

from perish_core.models.daily_shelf import DailyShelf


class PlainShop:
    def __init__(self, model: DailyShelf, markdown: float, markdown_days: int) -> None:
        self.model, self.markdown, self.markdown_days = model, markdown, markdown_days
        self.shelf: deque[int] = deque()  # the days left on each unit, oldest first
        self.on_order = deque([0] * model.lead_time)

    def day(self, level: float, shoppers: list[str]) -> Counter[str]:
        """Shoppers are "oldest", "switcher", "freshest" or "hunter", in the order in which they come."""
        model, shelf = self.model, self.shelf
        gap = max(0, level - len(shelf) - sum(self.on_order))
        self.on_order.append(math.ceil(gap / model.case_size - 1e-9) * model.case_size)
        today = Counter(delivered=self.on_order.popleft())
        shelf.extend([model.shelf_life] * today["delivered"])
        for shopper in shoppers:
            self._serve(shopper, today)
        while shelf and shelf[0] == 1:
            shelf.popleft()
            today["wasted"] += 1
        self.shelf = deque(days_left - 1 for days_left in shelf)
        today["kept"] = len(shelf)
        return today

    def _serve(self, shopper: str, today: Counter[str]) -> None:
        sticker_in_sight = bool(self.shelf) and self.shelf[0] <= self.markdown_days
        if shopper == "hunter" and not sticker_in_sight:
            return
        today["demand"] += shopper != "hunter"
        if not self.shelf:
            today["short"] += 1
            return
        from_front = shopper in ("oldest", "hunter") or (shopper == "switcher" and sticker_in_sight)
        days_left = self.shelf.popleft() if from_front else self.shelf.pop()
        today["sold"] += 1
        today["marked"] += days_left <= self.markdown_days
        today["life"] += days_left

    def profit(self, today: Counter[str]) -> float:
        model = self.model
        return (
            model.price * (today["sold"] - self.markdown * today["marked"])
            - model.unit_cost * today["delivered"]
            - model.holding_cost * today["kept"]
            - model.disposal_cost * today["wasted"]
            - model.shortage_cost * today["short"]
        )

    def play(self, order_up_to: int, days: int, rng: np.random.Generator) -> Iterator[Counter[str]]:
        """Day after day from an empty shelf, with shoppers of its own."""
        model = self.model
        week = [7 * factor / sum(model.weekday_factors) for factor in model.weekday_factors]
        for day in range(days):
            ahead = [week[(day + wait) % 7] for wait in range(model.lead_time + 1)]
            yield self.day(order_up_to * sum(ahead) / len(ahead), self._shoppers(week[day % 7], rng))

    def _shoppers(self, factor: float, rng: np.random.Generator) -> list[str]:
        model = self.model
        mean, variance = model.demand_mean * factor, model.demand_sd**2 * factor
        if model.distribution == "gamma":
            demand = round(rng.gamma(mean**2 / variance, variance / mean))
        elif model.distribution == "negative_binomial" and variance > mean:
            demand = rng.negative_binomial(mean**2 / (variance - mean), mean / variance)
        else:
            demand = rng.poisson(mean)
        switching = model.fresh_share * min(1, model.switch_rate * self.markdown)
        regulars = [
            "oldest" if chance >= model.fresh_share else "switcher" if chance < switching else "freshest"
            for chance in rng.random(demand).tolist()
        ]
        regulars.sort(key=("oldest", "switcher", "freshest").index)
        hunters = rng.poisson(model.bargain_share * mean * ((1 - self.markdown) ** -model.markdown_elasticity - 1))
        return regulars + ["hunter"] * hunters
