"""Why leave stock unsold on purpose?"""

from typing import Any

from perish_core.lessons.lesson import Lesson, Question
from perish_core.models.shelf_display import ShelfDisplay
from perish_core.result import Result
from perish_core.scenario import Scenario
from perish_core.units import count, percent


def _florist(**changes: Any) -> Scenario:
    return Scenario.from_preset(ShelfDisplay, "roses", **changes)


def _profit(scenario: Scenario, result: Result) -> str:
    return scenario.units.show(result.profit, scenario.model.profit_quantity.unit)


def _selling_out(scenario: Scenario) -> str:
    best, sold_out = scenario.solve(), scenario.build().solve(ending_stock=0)
    loss = scenario.parameters["unit_cost"] - scenario.parameters["salvage_price"]
    return (
        f"No. The best plan orders {count(best.metrics['order_quantity'])} and leaves "
        f"{count(best.decision['ending_stock'])} unsold, losing {scenario.units.money(loss)} on each. It earns "
        f"{_profit(scenario, best)}, against {_profit(scenario, sold_out)} for the best plan that sells out. A nearly "
        "bare display sells slowly, and the leftovers keep it from getting that far."
    )


def _no_display_effect(scenario: Scenario) -> str:
    best = scenario.solve()
    return (
        f"The best ending stock is {count(best.decision['ending_stock'])}, from an order of "
        f"{count(best.metrics['order_quantity'])}. Demand is known here, so leftovers were never a safety stock: they "
        "were advertising, and without an audience they are only a loss."
    )


def _better_clearance(scenario: Scenario) -> str:
    before, after = _florist().solve(), scenario.solve()
    waste, profit = after.metrics["waste_rate"] / before.metrics["waste_rate"], after.profit / before.profit
    return (
        f"More. Leftovers rise from {count(before.decision['ending_stock'])} to "
        f"{count(after.decision['ending_stock'])} a delivery, or by {percent(waste - 1)} per "
        f"{scenario.units.time_unit}, while profit rises by only {percent(profit - 1)}. A better outlet makes a full "
        "display cheaper to keep, so the florist buys more of it."
    )


def _endless_shelf(scenario: Scenario) -> str:
    best = scenario.solve()
    return (
        f"No. The best order is {count(best.metrics['order_quantity'])}, on a shelf for "
        f"{count(scenario.parameters['shelf_space'])}. Profit rises from {_profit(scenario, _florist().solve())} to "
        f"{_profit(scenario, best)}, and more space adds nothing. Each extra bunch on show draws fewer shoppers than "
        "the last, and all of them age."
    )


LESSON = Lesson(
    "Why leave stock unsold on purpose?",
    [
        Question(
            "A florist knows demand exactly, and clears leftover roses far below cost. Should each delivery sell out?",
            _florist(),
            _selling_out,
        ),
        Question(
            "Now shoppers take no notice of how full the display is. How much should be left over?",
            _florist(display_effect=0),
            _no_display_effect,
        ),
        Question(
            "The display matters again, and a market stall offers three times as much for leftovers. Will the florist "
            "have more of them or fewer?",
            _florist(salvage_price=4.5),
            _better_clearance,
        ),
        Question(
            "A fuller display sells more. Given ten times the shelf space for nothing, should the florist fill it?",
            _florist(shelf_space=240),
            _endless_shelf,
        ),
    ],
)
