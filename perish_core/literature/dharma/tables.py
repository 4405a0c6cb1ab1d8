"""The paper's Example 1 and Table 1, printed and recomputed."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from perish_core.analysis.batches import solve_each
from perish_core.literature.paper import Figure, PrintedTable, Row
from perish_core.model import Plan
from perish_core.models.shelf_display import ShelfDisplay
from perish_core.result import Result
from perish_core.scenario import Scenario

_LABELS = {
    "price": "Price",
    "order_quantity": "Order",
    "ending_stock": "Ending stock",
    "cycle_length": "Cycle",
    "profit": "Profit",
    "back_room_time": "Back room empty after",
}
_EXAMPLE = "29.2096 35.6485 4.5265 0.0204 10785.59 0.0071"

# Per cent changes in the first five of `_LABELS`, as the parameter moves by each of `_CHANGES`.
_CHANGES = (20, 10, -10, -20)
# fmt: off
_TABLE_1 = {
    "market_size": ("14.20 23.23 43.10 -23.25 145.50", "7.13 12.77 22.77 -13.21 64.70",
                    "-7.23 -16.00 -25.35 18.29 -48.78", "-14.65 -36.74 -53.01 45.67 -81.97"),
    "price_slope": ("-11.64 -17.66 -41.71 23.66 -60.56", "-6.34 -8.23 -22.12 11.03 -35.29",
                    "7.73 7.05 24.55 -9.87 48.99", "17.37 12.91 51.44 -18.90 117.20"),
    "display_effect": ("0.69 28.89 30.52 -9.67 49.05", "0.37 13.98 15.72 -4.77 22.18",
                       "-0.42 -13.08 -16.50 4.51 -18.15", "-0.87 -25.25 -33.47 8.55 -32.85"),
    "freshness_effect": ("-0.28 -7.96 -0.78 -5.04 -7.90", "-0.14 -4.21 -0.39 -2.68 -4.06",
                         "0.14 4.77 0.39 3.09 4.32", "0.29 10.24 0.79 6.68 8.95"),
    "shelf_life": ("0.35 12.33 0.91 9.58 9.09", "0.19 6.32 0.50 4.90 4.85",
                   "-0.23 -6.67 -0.63 -5.17 -5.64", "-0.51 -13.76 -1.45 -10.65 -12.29"),
    "unit_cost": ("5.58 -20.41 -53.28 23.84 -52.81", "2.78 -9.72 -30.29 11.59 -29.30",
                  "-2.76 8.50 39.28 -11.43 36.01", "-5.53 15.30 89.65 -23.19 80.10"),
    "holding_cost": ("0.00 -0.13 -0.29 -0.06 -0.16", "0.00 -0.07 -0.15 -0.03 -0.08",
                     "0.00 0.07 0.15 0.03 0.08", "0.00 0.14 0.29 0.06 0.16"),
    "order_cost": ("0.03 1.09 0.09 1.74 -1.81", "0.02 0.55 0.04 0.87 -0.91",
                   "-0.02 -0.56 -0.05 -0.88 0.91", "-0.04 -1.13 -0.09 -1.77 1.84"),
    "shelf_space": ("-0.23 11.95 19.10 3.06 5.89", "-0.12 6.07 9.57 1.56 3.10",
                    "0.12 -6.28 -9.63 -1.63 -3.45", "0.26 -12.78 -19.32 -3.32 -7.32"),
    "salvage_price": ("0.53 2.22 26.50 -4.36 4.74", "0.26 1.07 12.17 -2.02 2.21",
                      "-0.24 -0.99 -10.39 1.76 -1.93", "-0.47 -1.91 -19.33 3.30 -3.64"),
}
# fmt: on
_UNREADABLE = {
    ("market_size", 10): "This row is missing from the copy that we read, so its figures come from a separate "
    "calculation and are no check on the paper.",
    ("order_cost", -20): "The cycle and the profit are garbled in the copy that we read, so those two figures come "
    "from a separate calculation.",
    ("shelf_space", -20): "A 7 in the order and one in the profit are garbled in the copy that we read.",
}


class Curvatures(NamedTuple):
    """Second derivatives of the profit of one cycle: the paper's J, K, L and M."""

    cycle: float
    price_and_stock: float
    stock: float
    price: float


def curvatures(model: ShelfDisplay, plan: Plan) -> Curvatures:
    """Return the second derivatives at this plan, by central differences with steps of 10⁻⁴ of each decision."""
    spacing = {name: 1e-4 * plan[name] for name in model.decisions}
    axes = np.ix_(*(plan[name] + spacing[name] * np.array([-1, 0, 1]) for name in model.decisions))
    earned = model.profits(**dict(zip(model.decisions, axes, strict=True))) * axes[2]
    price, stock, cycle = spacing.values()
    return Curvatures(
        cycle=np.diff(earned[1, 1], 2).item() / cycle**2,
        price_and_stock=np.diff(np.diff(earned[::2, ::2, 1]), axis=0).item() / (4 * price * stock),
        stock=np.diff(earned[1, :, 1], 2).item() / stock**2,
        price=np.diff(earned[:, 1, 1], 2).item() / price**2,
    )


def _numbers(result: Result) -> dict[str, float]:
    return {**result.decision, **result.metrics, "profit": result.profit}


def _example(model: ShelfDisplay, best: Result) -> PrintedTable:
    scenario = Scenario.from_preset(ShelfDisplay, "paper-1")
    printed = zip(_LABELS, _EXAMPLE.split(), strict=True)
    optimum = [Figure(_LABELS[name], text, _numbers(best)[name]) for name, text in printed]
    bends = curvatures(model, best.decision)
    second_order = [
        Figure("J, in ten thousands", "-2.15", bends.cycle / 1e4),
        Figure("K", "1.0970", bends.price_and_stock),
        Figure("L", "-1.0038", bends.stock),
        Figure("M", "-15.7429", bends.price),
        Figure("LM − K²", "14.5996", bends.stock * bends.price - bends.price_and_stock**2),
    ]
    explanation = (
        "J comes out with the stray factor E of equation 15, and L with Z² in place of Z^(γ+1). We found no slip that "
        "gives the printed K and M: the paper's own equations 54 and 56 give our figures. Every sign is right, so the "
        "optimum stands."
    )
    return PrintedTable(
        "Example 1",
        "Our optimum under the paper's trapezoid rule, and the second derivatives of one cycle's profit there.",
        [Row("The optimum", scenario, optimum), Row("Curvatures", scenario, second_order, explanation)],
    )


def _sensitivity_rows(model: ShelfDisplay, best: Result) -> Iterator[Row]:
    cases = [(name, *pair) for name, lines in _TABLE_1.items() for pair in zip(_CHANGES, lines, strict=True)]
    scenarios = [
        Scenario.from_preset(ShelfDisplay, "paper-1", **{name: round(model.values[name] * (1 + change / 100), 12)})
        for name, change, _ in cases
    ]
    results = solve_each([scenario.build() for scenario in scenarios], {})
    for (name, change, line), scenario, result in zip(cases, scenarios, results, strict=True):
        assert result is not None
        figures = [
            Figure(f"{_LABELS[figure]}, % change", text, 100 * (_numbers(result)[figure] / _numbers(best)[figure] - 1))
            for figure, text in zip(_LABELS, line.split(), strict=False)
        ]
        label = f"{model.parameters[name].symbol} {change:+}%".replace("-", "−")
        yield Row(label, scenario, figures, _UNREADABLE.get((name, change), ""))


def tables() -> list[PrintedTable]:
    """Return Example 1 and Table 1, recomputed."""
    model = ShelfDisplay.preset("paper-1")
    best = model.solve()
    caption = "One parameter changed at a time and the plan optimised afresh, against Example 1."
    return [_example(model, best), PrintedTable("Table 1", caption, list(_sensitivity_rows(model, best)))]
