"""The clearance model's objective as plain scalar code."""

from collections.abc import Callable, Sequence

from scipy.optimize import brentq

from perish_core.models.clearance_shelf import ClearanceShelf

_MOST_STOCK = 5000.0  # a few times what the paper's example needs, where no shelf space is given


def _left(level: float, rate: float, display: float) -> float:
    return max(level ** (1 - display) - rate * (1 - display), 0) ** (1 / (1 - display))


def _held(level: float, left: float, rate: float, display: float) -> float:
    return (level ** (2 - display) - left ** (2 - display)) / (rate * (2 - display))


def problem(model: ClearanceShelf) -> tuple[Callable[[Sequence[float]], float], list[tuple[float, float]]]:
    """Minus the profit of (level, transfer age, clearance price), and their bounds."""
    main_rate = model.main_scale / model.list_price**model.main_elasticity

    def cleared(inflow: float, periods: int, price: float) -> float:
        if periods == 0:
            return -model.disposal_cost * inflow
        rate, display = model.clearance_scale / price**model.clearance_elasticity, model.clearance_display

        def surplus(level: float) -> float:
            return inflow + (periods - 1) / periods * _left(level, rate, display) - level

        level = brentq(surplus, inflow, periods * inflow) if surplus(inflow) > 0 else inflow
        left = _left(level, rate, display)
        storage = model.holding_cost * _held(level, left, rate, display)
        return price * (level - left) - storage - model.disposal_cost * left / periods

    def loss(plan: Sequence[float]) -> float:
        level, age, price = float(plan[0]), round(plan[1]), float(plan[2])
        left = _left(level, main_rate, model.main_display)
        costs = model.unit_cost * (level - (age - 1) * left / age) + model.order_cost
        costs += model.holding_cost * _held(level, left, main_rate, model.main_display)
        return costs - model.list_price * (level - left) - cleared(left / age, model.shelf_life - age, price)

    highest_price = model.decision_range("clearance_price")[1]
    ages = (0.51, model.shelf_life + 0.49)
    return loss, [(0.0, model.shelf_space or _MOST_STOCK), ages, (highest_price / 1000, highest_price)]
