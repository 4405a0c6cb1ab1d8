"""What random demand and choosy shoppers do to an order."""

from perish_core.lessons.lesson import Lesson, Question
from perish_core.models.daily_shelf import DailyShelf
from perish_core.scenario import Scenario
from perish_core.units import count, percent

_NEARLY_EVERYBODY = 0.99


def _ready_meals(**changes: float) -> Scenario:
    return Scenario.from_preset(DailyShelf, "ready-meals", **changes)


def _digging(scenario: Scenario) -> str:
    digging, orderly = scenario.solve(), scenario.build().replace(fresh_share=0).solve()
    return (
        f"Higher: {orderly.decision['order_up_to']} instead of {digging.decision['order_up_to']}. When the oldest "
        "pack always goes first, spare stock gets more chances to sell, so it is cheaper to carry. Waste still falls, "
        f"from {percent(digging.metrics['waste_share'])} to {percent(orderly.metrics['waste_share'])}, and profit "
        f"rises from {scenario.units.money(digging.profit)} to {scenario.units.money(orderly.profit)} a day."
    )


def _sticker(scenario: Scenario) -> str:
    best, never = scenario.solve(), scenario.build().solve(markdown=0)
    return (
        f"More, and yet it wastes less. With {percent(best.decision['markdown'])} off, a spare unit is no longer a "
        f"dead loss, so the order level rises from {never.decision['order_up_to']} to {best.decision['order_up_to']}. "
        f"Waste falls from {count(never.metrics['units_wasted'])} to {count(best.metrics['units_wasted'])} units a "
        f"day, and the share of demand served rises from {percent(never.metrics['fill_rate'])} to "
        f"{percent(best.metrics['fill_rate'])}."
    )


def _full_shelves(scenario: Scenario) -> str:
    model = DailyShelf(**scenario.parameters)
    best, full = model.solve(), model.evaluate(order_up_to=model.level_for_service(_NEARLY_EVERYBODY))
    return (
        f"The best plan serves only {percent(best.metrics['fill_rate'])} of demand. To reach "
        f"{percent(_NEARLY_EVERYBODY)}, the order level must go from {best.decision['order_up_to']} to "
        f"{full.decision['order_up_to']}. Waste climbs from {percent(best.metrics['waste_share'])} to "
        f"{percent(full.metrics['waste_share'])}, and {percent(1 - full.profit / best.profit)} of the profit goes. "
        "The last few shoppers come on rare busy days, and the stock for them is bought on all the others too."
    )


def _no_limit(scenario: Scenario) -> str:
    limit = DailyShelf.defaults()["max_markdown_share"]
    free, limited = scenario.solve(), scenario.build().replace(max_markdown_share=limit).solve()
    return (
        f"It buys {count(free.metrics['order_quantity'])} units a day for a regular demand of "
        f"{count(scenario.parameters['demand_mean'])}, lets them age on purpose and sells "
        f"{percent(free.metrics['markdown_share'])} of them marked down. That is a price cut in disguise, and a hint "
        f"that the full price is too high. With at most {percent(limit)} sold marked down, it buys "
        f"{count(limited.metrics['order_quantity'])} a day and the sticker is a clearance again."
    )


LESSON = Lesson(
    "Why should a good shop sometimes run out?",
    (
        Question(
            "Most of these shoppers dig for the freshest pack. If they all took the oldest instead, should the order "
            "level be higher or lower?",
            _ready_meals(max_markdown=0),
            _digging,
        ),
        Question("A shop starts to mark down on the last day. Should it order more or less?", _ready_meals(), _sticker),
        Question(
            f"Head office bans stickers and wants {percent(_NEARLY_EVERYBODY)} of shoppers served. What does that "
            "service cost?",
            _ready_meals(max_markdown=0),
            _full_shelves,
        ),
        Question(
            "The margin is fat, bargain hunters are keen, and any share of sales may carry a sticker. What does the "
            "most profitable plan do?",
            _ready_meals(unit_cost=1, markdown_elasticity=4, max_markdown_share=1),
            _no_limit,
        ),
    ),
)
