"""Is old stock worth as much as new?"""

from typing import Any

from perish_core.lessons.lesson import Lesson, Question
from perish_core.models.freshness_tiers import FreshnessTiers
from perish_core.scenario import Scenario
from perish_core.units import count


def _example(**changes: Any) -> Scenario:
    return Scenario.from_preset(FreshnessTiers, "paper-1", **changes)


def _order(scenario: Scenario) -> float:
    return scenario.solve().decision["order_quantity"]


def _against_average(scenario: Scenario) -> str:
    model, best, units = FreshnessTiers(**scenario.parameters), scenario.solve(), scenario.units
    average = model.evaluate(order_quantity=model.average_order)
    return (
        f"Order {count(best.decision['order_quantity'])}, not {count(model.average_order)}: it earns "
        f"{units.money(best.profit)} against {units.money(average.profit)}. A unit left over still fetches "
        f"{units.money(model.prices[-2])} next {units.time_unit}, more than the {units.money(model.unit_cost)} that it "
        "cost, and the model expects no later delivery to compete with it."
    )


def _old_stock(scenario: Scenario) -> str:
    usual, best = _example(), scenario.solve()
    extra = sum(scenario.parameters["stock"]) - sum(usual.parameters["stock"])
    return (
        f"No. With {count(extra)} more in stock, the order falls by only {count(_order(usual) - _order(scenario))}, to "
        f"{count(_order(scenario))}. Fresh-only shoppers will not touch old stock, and "
        f"{count(best.metrics['old_stock_wasted'])} units of it expire before a flexible shopper comes for them."
    )


def _above_the_price(scenario: Scenario) -> str:
    model, best, units = FreshnessTiers(**scenario.parameters), scenario.solve(), scenario.units
    return (
        f"Yes, {count(best.decision['order_quantity'])} units. Each sale loses money, but turning a fresh-only shopper "
        f"away costs more, so the loss is {units.money(-best.profit)} instead of "
        f"{units.money(-model.evaluate(order_quantity=0).profit)}. Ordering stops only when the cost reaches "
        f"{units.money(model.prices[-1] + model.fresh_shortage_cost)}, the price plus that lost goodwill."
    )


def _long_life(scenario: Scenario) -> str:
    model = FreshnessTiers(**scenario.parameters)
    return (
        f"It orders {count(_order(scenario))}, though today's demand is about {count(model.average_order)}. The model "
        "weighs one order as if it were the last, so it buys for the whole shelf life. A shop with regular deliveries "
        "needs a standing rule instead, which the Daily shelf page finds."
    )


LESSON = Lesson(
    "Is old stock worth as much as new?",
    [
        Question(
            "Average demand is 50 and you hold 25 units of old stock. How many should you order?",
            _example(),
            _against_average,
        ),
        Question(
            "You find 60 more units that expire tonight. Should the order fall to nothing?",
            _example(stock=(70, 15)),
            _old_stock,
        ),
        Question(
            "The supplier now asks 11 for a unit that sells at 10. Do you order any?",
            _example(unit_cost=11),
            _above_the_price,
        ),
        Question(
            "Start with an empty shelf, and let the product keep its full price for 7 periods. What does the model do?",
            _example(prices=(10,) * 7, stock=(0,) * 6),
            _long_life,
        ),
    ],
)
