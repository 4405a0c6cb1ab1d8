"""The plans open to a batch of scenarios, in the coordinates in which they are searched.

Each decision is the logit of its place in a range: the price between the cost and the end of demand (`margin`), the
ending stock within the shelf (`fullness`), the cycle within the shelf life (`length`). That frees the search of units,
and resolves an optimum however close it lies to either end.
"""

from typing import Self

import numpy as np
from scipy.special import expit, logit

from perish_core.model import Array, Indices, Numbers, Plan
from perish_core.models.shelf_display.objective import ROUGH, Quadrature, account, demand_line, fresh_time
from perish_core.models.shelf_display.parameters import DECISIONS, DisplayParameters

END = 700.0  # a logit that stands for the end of its range


def bounded_logit(share: Numbers) -> Array:
    """Return log(share / (1 − share)), kept within ±END."""
    return np.fmin(np.fmax(logit(np.clip(share, 0, 1)), -END), END)


class SearchSpace:
    """The search's coordinates and bounds for a stacked model and its held decisions. The batch is the last axis."""

    def __init__(self, model: DisplayParameters, batch: int, held: Plan) -> None:
        self.model, self.batch, self.held = model, batch, held
        ceiling = np.broadcast_to(model.market_size / model.price_slope, batch)
        self.prices = (held["price"],) * 2 if "price" in held else model.price_range(ceiling)
        # Below cost a higher price always does better, so no lower one is searched.
        self.cost = np.minimum(model.unit_cost, self.prices[1])
        self.room = np.maximum(ceiling - self.cost, 1e-300)
        self.low, self.high = np.full((3, 1, batch), -END), np.full((3, 1, batch), END)
        self.low[0], self.high[0] = (bounded_logit((price - self.cost) / self.room) for price in self.prices)

    def pick(self, members: Indices) -> Self:
        """Return the space of the scenarios at these positions."""
        return type(self)(self.model.pick(members), len(members), self.held)

    def plan(self, margin: Numbers, fullness: Numbers, length: Numbers) -> dict[str, Numbers]:
        """Return the decisions at these coordinates. Held decisions keep their values."""
        values = (
            self.cost + self.room * expit(margin),
            self.model.shelf_space * expit(fullness),
            self.model.shelf_life * expit(length),
        )
        return dict(zip(DECISIONS, values, strict=True)) | dict(self.held)

    def idle_plan(self) -> dict[str, Numbers]:
        """Return the plan that sells and orders as little, and as seldom, as allowed."""
        return {"price": self.prices[1], "ending_stock": 0.0, "cycle_length": self.model.shelf_life} | dict(self.held)

    def profit(self, plan: Plan, quadrature: Quadrature = ROUGH) -> Array:
        """Return the profit of these decisions, with minus infinity for NaN."""
        return np.fmax(account(self.model, **plan, quadrature=quadrature).profit, -np.inf)

    def height(self, margin: Array, fullness: Array, length: Array) -> Array:
        """Return the profit at these coordinates."""
        return self.profit(self.plan(margin, fullness, length))

    def smooth_heights(self, margin: Array, fullness: Array, length: Array) -> Array:
        """Profit under the trapezoid rule, which has a kink at Q = W and may peak just either side of it.

        Even hills see the profit of a part-filled shelf and odd hills that of a full one, each carried smoothly past
        the kink. Neither is ever above the true profit, so the higher of their peaks is the true one.
        """
        model, plan = self.model, self.plan(margin, fullness, length)
        figures = account(model, **plan)
        ordered, left_over, space = figures.metrics["order_quantity"], plan["ending_stock"], model.shelf_space
        part_filled = -figures.breakdown["storage"] - model.holding_cost * (ordered + left_over) / 2
        at_full_pace = demand_line(model, plan["price"]) * space**model.display_effect * plan["cycle_length"]
        crease = np.fmax(1 - (space - left_over) / at_full_pace, 0)
        full = -model.holding_cost * np.maximum(space - ordered, 0) * crease / 2
        odd = np.arange(margin.shape[-2])[:, None] % 2
        return figures.profit + np.where(odd, full, part_filled)

    def likely_fullness(self, margin: Array, length: Array, time_full: Numbers) -> Array:
        """Estimate the best `fullness` from its first-order condition, (Z / min(Q, W))^γ = (p − c − h·τ) / (p − s).

        τ is the time on show, weighted by the display's effect on demand. It is estimated as if the display were full
        for the share `time_full` of the cycle, and down to Z for the rest.
        """
        model, even = self.model, 1 - self.model.display_effect
        price, _, cycle_length = self.plan(margin, 0, length).values()
        earned, storage = np.maximum(price - model.unit_cost, 0), model.holding_cost * cycle_length
        gained = np.maximum(earned - time_full * storage, 0.01 * earned)
        forgone = earned + model.unit_cost - model.salvage_price + (1 - time_full) * storage
        log_kept = np.log(gained / forgone) / model.display_effect
        pull = even * demand_line(model, price) * fresh_time(model, cycle_length) / model.shelf_space**even
        log_first = np.minimum(np.log(pull / -np.expm1(even * log_kept)) / even, 0)
        return bounded_logit(np.exp(log_kept + log_first))

    def margin_to_sell(self, shelves: Array, fullness: Array, length: Array) -> Array:
        """Return the `margin` at which a cycle sells this many shelves of stock."""
        model, even = self.model, 1 - self.model.display_effect
        _, left_over, cycle_length = self.plan(0, fullness, length).values()
        last = left_over / model.shelf_space
        pull = (np.minimum(last + shelves, 1) ** even - last**even) / even + np.maximum(last + shelves - 1, 0)
        demand = pull * model.shelf_space**even / fresh_time(model, cycle_length)
        return -bounded_logit(demand / (model.price_slope * self.room))
