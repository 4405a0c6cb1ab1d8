"""What a sticker is for, once the stock is paid for and the clock is running."""

import math

from perish_core.lessons.lesson import Lesson, Question
from perish_core.models.closing_time import ClosingTime
from perish_core.scenario import Scenario
from perish_core.units import count, percent


def _chicken(**changes: object) -> Scenario:
    return Scenario.from_preset(ClosingTime, "chicken", **changes)


def _below_cost(scenario: Scenario) -> str:
    model, money = ClosingTime(**scenario.parameters), scenario.units.money
    best = model.solve()
    markdown = best.decision["markdown"]
    return (
        f"Yes. The best sticker is {percent(markdown)} off, which is {money(model.price * (1 - markdown))} against a "
        f"cost price of {money(model.unit_cost)}. That cost is spent whether a pack sells or not. The stock brings in "
        f"{money(best.profit)} instead of {money(model.leave_alone().profit)}, and the sticker pays as soon as "
        f"{math.ceil(model.break_even(markdown) or 0)} packs sell."
    )


def _few_left(scenario: Scenario) -> str:
    model, money = ClosingTime(**scenario.parameters), scenario.units.money
    best, stickered = model.solve(), model.evaluate(markdown=model.usual_markdown)
    return (
        f"No. Without one, {count(best.metrics['units_sold'])} sell on average, for {money(best.profit)}. At "
        f"{percent(model.usual_markdown)} off, {count(stickered.metrics['units_sold'])} sell, for "
        f"{money(stickered.profit)}: the discount goes mostly to people who would have paid in full. The least waste "
        "and the most money are different aims."
    )


def _coming_back(scenario: Scenario) -> str:
    model, money = ClosingTime(**scenario.parameters), scenario.units.money
    several, once = model.solve(), model.replace(rounds=1).solve()
    return (
        f"Smaller: {percent(several.decision['markdown'])} instead of {percent(once.decision['markdown'])}. A sticker "
        "can deepen but never come off, so it pays to start lower and see who comes. The later rounds add "
        f"{money(several.profit - once.profit)}, where the first sticker added "
        f"{money(once.profit - model.leave_alone().profit)}."
    )


def _fresher_stock(scenario: Scenario) -> str:
    model, money = ClosingTime(**scenario.parameters), scenario.units.money
    beside, alone = model.solve(), model.replace(fresher_stock="none").solve()
    return (
        f"Deeper: {percent(beside.decision['markdown'])} instead of {percent(alone.decision['markdown'])}. Some "
        "regulars now dig past the old packs, and one who takes an old pack no longer buys a fresh one, which loses "
        f"{money(-beside.breakdown['fresher_sales_lost'])} of margin. Only bargain hunters are new trade. The same "
        f"packs are worth {money(beside.profit)} instead of {money(alone.profit)}."
    )


LESSON = Lesson(
    "What is a pack worth an hour before the bin?",
    (
        Question(
            "Fourteen packs expire tonight, and five would usually sell. Can it be right to sell below the cost price?",
            _chicken(),
            _below_cost,
        ),
        Question(
            "Four packs are left, with five shoppers to come on average. One may well be wasted. Does a sticker pay?",
            _chicken(stock=4),
            _few_left,
        ),
        Question(
            "Staff will pass the shelf twice more tonight. Should the first sticker be deeper or smaller?",
            _chicken(rounds=3),
            _coming_back,
        ),
        Question(
            "Tomorrow's packs are already on the same shelf. Should the sticker be deeper or smaller?",
            _chicken(fresher_stock="plenty"),
            _fresher_stock,
        ),
    ),
)
