"""What random demand and choosy shoppers do to an order, and what the exact rule makes of dates and deliveries."""

from perish_core.lessons.lesson import Lesson, Question
from perish_core.models.daily_shelf import DailyShelf
from perish_core.result import Result
from perish_core.scenario import Scenario
from perish_core.simulation.week import WEEK
from perish_core.units import count, percent

_NEARLY_EVERYBODY = 0.99
_FRIDAY = 4
_FULL_SHELF, _FEW = 8, 4  # units


def _ready_meals(**changes: float) -> Scenario:
    return Scenario.from_preset(DailyShelf, "ready-meals", **changes)


def _on_friday(scenario: Scenario, result: Result) -> int:
    """The order level as the page gives it, which is by weekday."""
    return DailyShelf(**scenario.parameters).weekday_levels(result.decision["order_up_to"])[_FRIDAY]


def _digging(scenario: Scenario) -> str:
    digging, orderly = scenario.solve(), scenario.build().replace(fresh_share=0).solve()
    return (
        f"Higher: on a Friday, {_on_friday(scenario, orderly)} instead of {_on_friday(scenario, digging)}. When the "
        "oldest pack always goes first, spare stock gets more chances to sell, so it is cheaper to carry. Waste still "
        f"falls, from {percent(digging.metrics['waste_share'])} to {percent(orderly.metrics['waste_share'])}, and "
        f"profit rises from {scenario.units.money(digging.profit)} to {scenario.units.money(orderly.profit)} a day."
    )


def _sticker(scenario: Scenario) -> str:
    best, never = scenario.solve(), scenario.build().solve(markdown=0)
    return (
        f"More, and yet it wastes less. With {percent(best.decision['markdown'])} off, a spare unit is no longer a "
        f"dead loss, so Friday's order level rises from {_on_friday(scenario, never)} to {_on_friday(scenario, best)}. "
        f"Waste falls from {count(never.metrics['units_wasted'])} to {count(best.metrics['units_wasted'])} units a "
        f"day, and the share of demand served rises from {percent(never.metrics['fill_rate'])} to "
        f"{percent(best.metrics['fill_rate'])}."
    )


def _full_shelves(scenario: Scenario) -> str:
    model = DailyShelf(**scenario.parameters)
    best, full = model.solve(), model.evaluate(order_up_to=model.level_for_service(_NEARLY_EVERYBODY))
    return (
        f"The best plan serves only {percent(best.metrics['fill_rate'])} of demand. To reach "
        f"{percent(_NEARLY_EVERYBODY)}, Friday's order level must go from {_on_friday(scenario, best)} to "
        f"{_on_friday(scenario, full)}. Waste climbs from {percent(best.metrics['waste_share'])} to "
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


def _old_stock(scenario: Scenario) -> str:
    model = DailyShelf(**scenario.parameters)
    rule, level = model.exact_rule(), model.solve().decision["order_up_to"]
    old, fresh = rule.order(0, (_FULL_SHELF, 0)), rule.order(0, (0, _FULL_SHELF))
    return (
        f"No. The exact rule orders {old} if they are old and {fresh} if they are fresh. Today's order is for "
        "tomorrow, and by then the old units are gone, sold or not. They count only as far as they spare fresh units "
        f"from being sold today. A single level sees no difference, and orders {level - _FULL_SHELF} either way."
    )


def _old_stock_when_digging(scenario: Scenario) -> str:
    model = DailyShelf(**scenario.parameters)
    digging, orderly = model.exact_rule(), model.replace(fresh_share=0).exact_rule()
    shelves = (0, _FEW), (_FEW, _FEW)
    (alone, beside), (orderly_alone, orderly_beside) = (
        [rule.order(0, stock) for stock in shelves] for rule in (digging, orderly)
    )
    return (
        f"For nothing. With {_FEW} fresh units the exact rule orders {alone}, and with {_FEW} old "
        f"ones beside them it still orders {beside}. An old unit sells only once the fresh ones are gone, so it leaves "
        f"tomorrow's stock as it was. If shoppers took the oldest, the same old units would cut the order from "
        f"{orderly_alone} to {orderly_beside}."
    )


def _delivery_day(scenario: Scenario) -> str:
    model, money = DailyShelf(**scenario.parameters), scenario.units.money
    three, four, two = (
        model.replace(delivery_days=days).exact_rule().result
        for days in (model.delivery_days, (*model.delivery_days, "sat"), ("mon", "thu"))
    )
    # In whole cents, so that the printed sums add up.
    weekly = {deliveries: round(WEEK * result.profit, 2) for deliveries, result in ((2, two), (3, three), (4, four))}
    return (
        f"Up to {money(weekly[4] - weekly[3])} a week: under the exact rule, the week's profit rises "
        f"from {money(weekly[3])} to {money(weekly[4])}. Friday's delivery no longer has to cover "
        f"a guess at two days, so waste falls from {percent(three.metrics['waste_share'])} to "
        f"{percent(four.metrics['waste_share'])} while demand served rises from {percent(three.metrics['fill_rate'])} "
        f"to {percent(four.metrics['fill_rate'])}. Going down to Monday and Thursday would cost "
        f"{money(weekly[3] - weekly[2])} a week, so the third delivery is worth that much."
    )


EXACT_RULE_LESSON = Lesson(
    "What are a date and a delivery worth?",
    (
        Question(
            f"This product keeps for two days, and shoppers take the oldest. There are {_FULL_SHELF} on the "
            "shelf. Should tomorrow's order be the same whether they are all fresh or all on their last day?",
            Scenario.from_preset(DailyShelf, "paper-2"),
            _old_stock,
        ),
        Question(
            "In this shop every shopper digs for the freshest. For how much should a unit on its last day count now?",
            Scenario.from_preset(DailyShelf, "paper-1"),
            _old_stock_when_digging,
        ),
        Question(
            "Sandwiches come on Monday, Wednesday and Friday. The supplier offers Saturday as well. What should the "
            "shop pay for it?",
            Scenario.from_preset(DailyShelf, "sandwiches"),
            _delivery_day,
        ),
    ),
)
