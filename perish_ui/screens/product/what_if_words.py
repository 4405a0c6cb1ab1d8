"""What a what-if is worth, in one sentence, and the name of each lever."""

from perish_core.planning.advice import Advice
from perish_core.planning.advice.levers import STEP, Lever
from perish_core.pricing.price_list import break_even
from perish_core.product import Product
from perish_core.simulation.week import day_numbers, days_in_words
from perish_core.units import percent
from perish_ui.screens.product.wording import as_shown

_NOISE = 0.0015  # of the takings: two searches for a rule may differ by this much
_NEAR_ENOUGH = 0.25  # of what the new price alone adds or takes away


def sentence(plan: Advice, changed: Advice) -> str:
    """`changed` is a what-if of `plan`."""
    product, worth = plan.product, as_shown(plan.plan.profit, changed.plan.profit)
    name = next(iter(changed.changes)) if len(changed.changes) == 1 else ""
    units, subject = product.units, _subject(name, product, changed.product)
    if abs(worth) <= (0.005 if name in ("price", "unit_cost") else _NOISE * plan.plan.takings):
        return f"{subject} makes next to no difference to your profit."
    said = f"{subject} {'is worth' if worth > 0 else 'loses you'} {units.round_money(abs(worth))} a week"
    if name == "price":
        return said + _price_effect(plan, changed)
    if name == "unit_cost" and worth < 0:
        restored = product.price + (changed.product.unit_cost - product.unit_cost) * (1 + product.tax_rate)
        return f"{said}. A price of {units.money(restored)} would restore your margin."
    if name in ("shelf_life", "case_size", "delivery_days") and changed.plan.bought:
        each = units.money(abs(worth) / changed.plan.bought)
        return f"{said}, so pay up to {each} more each." if worth > 0 else f"{said}, so ask for {each} off each."
    return f"{said}."


def _price_effect(plan: Advice, changed: Advice) -> str:
    """The break-even is at today's waste, as on My prices."""
    week = plan.today or plan.plan
    if not (week.sold and plan.plan.sold):
        return "."
    move, cost = changed.trial.shop.trade.mean / plan.trial.shop.trade.mean - 1, plan.product.unit_cost
    before, after = (each.product.net_price - cost * week.bought / week.sold for each in (plan, changed))
    way, can_lose = "fall" if move < 0 else "rise", break_even(before, after) if before > 0 else None
    said = f" if sales {way} by {percent(round(abs(move), 2))}, as we assume."
    # Whole cases, or sales that come out of the waste, can upset the plain arithmetic. It would then only confuse.
    plainly, simulated = week.sold * (after * (1 + move) - before), changed.plan.profit - plan.plan.profit
    is_plain = abs(plainly - simulated) <= _NEAR_ENOUGH * week.sold * abs(after - before)
    if can_lose is None or not is_plain or (plainly > 0) != (simulated > 0):
        return said
    limit = percent(round(abs(can_lose), 2))
    return f"{said} It pays if they {way} by {'less' if move < 0 else 'more'} than {limit}."


def _subject(name: str, before: Product, after: Product) -> str:
    money, days = before.units.money, after.shelf_life - before.shelf_life
    match name:
        case "price":
            return f"A price of {money(after.price)}"
        case "unit_cost":
            return f"A cost of {money(after.unit_cost)}"
        case "shelf_life":
            return {1: "An extra day", -1: "A day less"}.get(days, f"A shelf life of {after.shelf_life} days")
        case "case_size":
            return f"A case of {after.case_size:,}" if after.case_size > 1 else "Ordering singly"
        case "lead_time":
            return "Ordering a day later"
        case "delivery_days":
            return _deliveries({*day_numbers(before.deliveries)}, {*day_numbers(after.deliveries)})
        case "service_target":
            return f"Serving at least {percent(after.service_target or 0)}"
    return "All this together"


def _deliveries(before: set[int], after: set[int]) -> str:
    if before < after:
        return f"A delivery on {days_in_words(sorted(after - before))} too"
    if after < before:
        return f"No delivery on {days_in_words(sorted(before - after))}"
    return f"Delivery on {days_in_words(sorted(after))}"


def lever_name(product: Product, lever: Lever) -> str:
    money = {"price": f"Price {percent(STEP)} higher", "unit_cost": f"Cost {percent(STEP)} lower"}
    return money.get(lever.name) or _subject(lever.name, product, product.replace(**{lever.name: lever.value}))
