"""The display model's objective as plain scalar code."""

from collections.abc import Callable, Sequence

from scipy.integrate import quad

from perish_core.models.shelf_display import ShelfDisplay


def problem(model: ShelfDisplay) -> tuple[Callable[[Sequence[float]], float], list[tuple[float, float]]]:
    """Minus the profit of (price, ending stock, cycle length), and the bounds of each."""
    life, space, display = model.shelf_life, model.shelf_space, model.display_effect
    even, power = 1 - display, model.freshness_effect + 1

    def fresh_time(age: float) -> float:
        return life / power * (1 - max(1 - age / life, 0) ** power)

    def loss(plan: Sequence[float]) -> float:
        price, left_over, cycle = map(float, plan)
        demand = max(model.market_size - model.price_slope * price, 0)

        def on_show(age: float) -> float:
            return (left_over**even + even * demand * (fresh_time(cycle) - fresh_time(age))) ** (1 / even)

        ordered, full_for, stock_time = on_show(0), 0.0, 0.0
        if demand > 0 and ordered > space:
            fresh = fresh_time(cycle) - (space**even - left_over**even) / (even * demand)
            full_for = life * (1 - max(1 - power * fresh / life, 0) ** (1 / power))
            pace = demand * space**display
            ordered = space + pace * fresh
            lingering = life / (power + 1) * (1 - (1 - full_for / life) ** (power + 1))
            stock_time = ordered * full_for - pace * life / power * (full_for - lingering)
        if model.holding_rule == "trapezoid":
            stock_time += (min(ordered, space) + left_over) / 2 * (cycle - full_for)
        else:
            stock_time += quad(on_show, full_for, cycle)[0]
        income = price * (ordered - left_over) + model.salvage_price * left_over
        return (model.unit_cost * ordered + model.order_cost + model.holding_cost * stock_time - income) / cycle

    return loss, [model.decision_range("price"), (0.0, space), (1e-6 * life, life)]
