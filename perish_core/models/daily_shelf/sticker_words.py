"""A shop rule's stickers in a sentence, and in a table if they differ by weekday."""

from collections.abc import Sequence

from perish_core.models.daily_shelf.rules import ShopRule
from perish_core.quantity import Quantity
from perish_core.simulation.shop_rule.rule import NEVER
from perish_core.simulation.week import WEEKDAYS
from perish_core.story import DataTable
from perish_core.units import percent

Steps = tuple[tuple[int, float], ...]  # (count, discount), rising


def _days_by_steps(rule: ShopRule, weekdays: Sequence[int]) -> dict[Steps, list[int]]:
    days: dict[Steps, list[int]] = {}
    for day in weekdays:
        deepest = {step.from_counts[day]: step.markdown for step in rule.settings.stickers}
        days.setdefault(tuple(pair for pair in deepest.items() if pair[0] < NEVER), []).append(day)
    return days


def sentence(rule: ShopRule, weekdays: Sequence[int], when: str = "") -> str:
    """For the weekdays that can have last-day stock. `when` is such as "At 5 pm"."""
    kinds, window = list(_days_by_steps(rule, weekdays)), rule.shop.trade.sticker_window
    if not any(kinds):
        return "No routine sticker."
    when = when or ("At opening" if window == 1 else f"With {percent(window)} of the day's trade to come")
    only = ", but only while fresher stock is there too" * rule.settings.needs_fresher
    one_day = rule.shop.supply.shelf_life == 1
    if len(kinds) > 1:
        return f"{when}, count what is {'left' if one_day else 'on its last day'} and sticker it like this{only}:"
    (count, markdown), *deeper = kinds[0]
    enough = ("any", "2 or more")[count - 1] if count < 3 else f"more than {count - 1:,}"
    more = "".join(f"; if more than {count - 1:,}, {percent(markdown)}" for count, markdown in deeper)
    left = "left" if one_day else "on their last day"
    return f"{when}, if {enough} are {left}, take {percent(markdown)} off{more}{only}."


def table(rule: ShopRule, weekdays: Sequence[int]) -> DataTable | None:
    def in_words(count: int, markdown: float) -> str:
        return f"{percent(markdown)} off " + (f"if over {count - 1:,}" if count > 1 else "any")

    rows = [
        (", ".join(WEEKDAYS[day][:3] for day in days), "; ".join(in_words(*step) for step in steps) or "None")
        for steps, days in _days_by_steps(rule, weekdays).items()
    ]
    return DataTable("", "", [Quantity("Day"), Quantity("Sticker")], rows) if len(rows) > 1 else None
