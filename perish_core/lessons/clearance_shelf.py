"""What is a reduced shelf for?"""

from dataclasses import replace
from typing import Any

from perish_core.lessons.lesson import Lesson, Question
from perish_core.models.clearance_shelf import ClearanceShelf
from perish_core.models.clearance_shelf.objective import main_shelf
from perish_core.scenario import Scenario
from perish_core.units import count, percent


def _example(**changes: Any) -> Scenario:
    return Scenario.from_preset(ClearanceShelf, "paper-1", **changes)


def _planned_waste(scenario: Scenario) -> str:
    model, best, units = ClearanceShelf(**scenario.parameters), scenario.solve(), scenario.units
    sell_out = float(main_shelf(model).sell_out_level)
    thrifty = model.solve_main_only(order_up_to=sell_out)
    return (
        f"Because a full shelf sells. To waste nothing it can hold only {count(sell_out)} units, which earns "
        f"{units.money(thrifty.profit)} a {units.time_unit}. Filled to {count(best.decision['order_up_to'])}, it sells "
        f"{count(best.metrics['units_sold'])}, throws away {count(best.metrics['units_wasted'])} and earns "
        f"{units.money(best.profit)}."
    )


def _second_shelf(scenario: Scenario) -> str:
    best, alone, units = scenario.solve(), ClearanceShelf(**scenario.parameters).solve_main_only(), scenario.units
    return (
        f"Far from it: waste only falls from {count(alone.metrics['units_wasted'])} to "
        f"{count(best.metrics['units_wasted'])} a {units.time_unit}. Leftovers now fetch something, so the main shelf "
        f"is filled to {count(best.decision['order_up_to'])} instead of {count(alone.decision['order_up_to'])}. Profit "
        f"rises from {units.money(alone.profit)} to {units.money(best.profit)}."
    )


def _below_cost(scenario: Scenario) -> str:
    model, best, units = ClearanceShelf(**scenario.parameters), scenario.solve(), scenario.units
    at_cost = model.solve_two_shelves(clearance_price=model.unit_cost)
    return (
        f"Yes. The best clearance price is {units.money(best.decision['clearance_price'])}, for units that cost "
        f"{units.money(model.unit_cost)}. They have already earned their keep by filling the main shelf, and the other "
        f"choice is the bin. Charging the cost price earns {units.money(best.profit - at_cost.profit)} less a "
        f"{units.time_unit}."
    )


def _stronger_pull(scenario: Scenario) -> str:
    before, after = (each.solve().decision["order_up_to"] for each in (_example(), scenario))
    lift = 1.1 ** scenario.parameters["main_display"] - 1
    return (
        f"It goes from {count(before)} units to {count(after)}. The model believes that 10% more on show sells "
        f"{percent(lift)} more, however much is there already. No shop has that many customers: a curve fitted to "
        "ordinary shelves says nothing about a mountain, so give the model the room that you really have."
    )


LESSON = Lesson(
    "What is a reduced shelf for?",
    [
        Question(
            "Demand is known exactly and there is only the main shelf. Why would the best plan throw anything away?",
            replace(_example(), held={"transfer_age": 7}),
            _planned_waste,
        ),
        Question("Now open a clearance shelf. Does that put an end to the waste?", _example(), _second_shelf),
        Question(
            "Make clearance shoppers a little more sensitive to price. Can it be right to sell below cost?",
            _example(clearance_elasticity=1.6),
            _below_cost,
        ),
        Question(
            "Raise the pull of a full main shelf from 0.5 to 0.8. What happens to the best display?",
            _example(main_display=0.8),
            _stronger_pull,
        ),
    ],
)
