"""When does a markdown stop paying?"""

from typing import Any

from scipy.optimize import brentq

from perish_core.lessons.lesson import Lesson, Question
from perish_core.models.markdown_timing import MarkdownTiming
from perish_core.result import Result
from perish_core.scenario import Scenario
from perish_core.units import percent


def _example(**changes: Any) -> Scenario:
    return Scenario.from_preset(MarkdownTiming, "paper-1", **changes)


def _model(scenario: Scenario) -> MarkdownTiming:
    return MarkdownTiming(**scenario.parameters)


def _profit(scenario: Scenario, result: Result) -> str:
    return scenario.units.show(result.profit, scenario.model.profit_quantity.unit)


def _worth(scenario: Scenario) -> str:
    best, plain, units = scenario.solve(), _model(scenario).solve_without_markdown(), scenario.units
    return (
        f"Yes: {_profit(scenario, best)} against {_profit(scenario, plain)} without. But the whole plan changes. The "
        f"list price rises from {units.money(plain.decision['price'])} to {units.money(best.decision['price'])}, and "
        f"{percent(best.metrics['markdown_share'])} of the stock sells marked down, at "
        f"{units.money(best.metrics['markdown_price'])}."
    )


def _frequent_deliveries(scenario: Scenario) -> str:
    best, marked_down, units = scenario.solve(), _example().solve(), scenario.units

    def lead_of_fresh_stock(gap: float) -> float:
        return _model(scenario).solve_without_markdown(cycle_length=gap).profit - marked_down.profit

    break_even = brentq(lead_of_fresh_stock, best.decision["cycle_length"], marked_down.decision["cycle_length"])
    return (
        f"No. Ordering {units.every(best.decision['cycle_length'])} and never marking down earns "
        f"{_profit(scenario, best)}, against {_profit(scenario, marked_down)}. A markdown is a remedy for old stock: "
        f"it wins only when deliveries must be more than {units.duration(break_even)} apart."
    )


def _dear_storage(scenario: Scenario) -> str:
    best, before, units = scenario.solve(), _example().solve(), scenario.units
    return (
        f"Neither: it goes. The sticker draws its crowd late, so the markdown plan kept stock for up to "
        f"{units.duration(before.decision['cycle_length'])}. Now it is better to order "
        f"{units.every(best.decision['cycle_length'])} and sell everything at {units.money(best.decision['price'])}, "
        f"for {_profit(scenario, best)}."
    )


def _deep_discount(scenario: Scenario) -> str:
    best, units = scenario.solve(), scenario.units
    return (
        f"It rises to {units.money(best.decision['price'])}, where nobody buys, and the sticker goes on at once: "
        f"{percent(best.metrics['markdown_share'])} of the stock sells at "
        f"{units.money(best.metrics['markdown_price'])}. That is an everyday price dressed as a bargain, and it earns "
        f"less than the smaller markdown did: {_profit(scenario, best)} against "
        f"{_profit(scenario, _example().solve())}."
    )


LESSON = Lesson(
    "When does a markdown stop paying?",
    [
        Question(
            "Demand fades with age, and the supplier comes at most once a period. Does a 30% markdown pay, and what "
            "does it do to the list price?",
            _example(),
            _worth,
        ),
        Question(
            "The supplier offers to come as often as you like, at the same cost per delivery. Do you still mark down?",
            _example(min_cycle=0.01),
            _frequent_deliveries,
        ),
        Question(
            "Back to one delivery a period at most, but storage costs 100 instead of 40. Does the markdown come "
            "sooner or later?",
            _example(holding_cost=100),
            _dear_storage,
        ),
        Question(
            "Storage is back at 40, and head office wants 40% off instead of 30%. What happens to the list price?",
            _example(discount=0.4),
            _deep_discount,
        ),
    ],
)
