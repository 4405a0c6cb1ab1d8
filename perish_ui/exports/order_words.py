"""The days, cases, stickers and events of an order sheet, in words."""

import datetime as dt
from collections.abc import Sequence

from perish_core.planning.events import Event
from perish_core.planning.ordering.orders import OrderLine
from perish_core.simulation.week import WEEK, WEEKDAYS
from perish_core.units import Units, listed, percent


def day_in_words(day: dt.date) -> str:
    """A date as "Sat 4 Jul"."""
    return f"{WEEKDAYS[day.weekday()][:3]} {day.day} {day:%b}"


def case_size(line: OrderLine) -> int:
    """1 for a product that is not ordered."""
    return line.basis.product.case_size if line.basis.product else 1


def measure(line: OrderLine) -> str:
    """What the line's figures count: "cases of 12", "packs of 0.5" or "units"."""
    case, pack = case_size(line), line.basis.pack_size
    if case > 1:
        return f"cases of {case:,}" + (f" × {pack:g}" if pack else "")
    return f"packs of {pack:g}" if pack else "units"


def day_headings(days: Sequence[dt.date]) -> dict[str, dt.date]:
    """Each day under its column's heading. A week's have no month, so that they fit across a phone."""
    is_short = (days[-1] - days[0]).days < 2 * WEEK
    return {f"For {day_in_words(day).rpartition(' ')[0] if is_short else day_in_words(day)}": day for day in days}


def cases_for(line: OrderLine, day: dt.date) -> int | None:
    """None where there is no delivery."""
    return next((order.units // case_size(line) for order in line.orders if order.arrives == day), None)


def sticker_rule(line: OrderLine, days: Sequence[dt.date]) -> str:
    """The rule for these days in a few words; empty if there is no sticker."""
    basis, weekdays = line.basis, list(dict.fromkeys(day.weekday() for day in days))
    by_rule: dict[str, list[str]] = {}
    for weekday in weekdays:
        if basis.stickers[weekday]:
            by_rule.setdefault(basis.stickers[weekday], []).append(WEEKDAYS[weekday][:3])
    if not by_rule or basis.rule is None:
        return ""
    always = (
        len(by_rule) == 1
        and len({*filter(None, basis.stickers)}) == 1
        and all(basis.stickers[day] or not basis.rule.shop.trade.week[day] for day in weekdays)
    )
    rules = [rule if always or len(weekdays) == 1 else f"{', '.join(names)} {rule}" for rule, names in by_rule.items()]
    beside = " (only beside fresher stock)" * basis.rule.settings.needs_fresher
    return f"{basis.sticker_time}: {'; '.join(rules)}{beside}"


def event_in_words(event: Event, units: Units) -> str:
    """Such as "closed", "sales up 50%" or "Rye, new price $4.90"."""
    changes = []
    if event.factor:
        changes.append(f"sales {'up' if event.factor >= 1 else 'down'} {percent(abs(event.factor - 1))}")
    elif event.factor == 0:
        changes.append("not on sale" if event.product else "closed")
    if event.price:
        changes.append(f"new price {units.money(event.price)}")
    return f"{event.product}, " * bool(event.product) + listed(changes)
