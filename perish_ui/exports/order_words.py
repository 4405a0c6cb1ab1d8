"""The days, cases, counts, stickers and events of an order sheet, in words."""

import datetime as dt
from collections.abc import Sequence

from perish_core.planning.advice import clock_time
from perish_core.planning.events import Event, Offer
from perish_core.planning.ordering.basis import Terms
from perish_core.planning.ordering.orders import OrderLine
from perish_core.simulation.shop_rule.rule import NEVER
from perish_core.simulation.week import WEEK, WEEKDAYS
from perish_core.units import Units, listed, percent
from perish_ui.exports.reasons import some_of

NO_NEED = "No need to count"

_MOST_STAIRS = 4  # that are written out one by one


def day_in_words(day: dt.date) -> str:
    """A date as "Sat 4 Jul"."""
    return f"{WEEKDAYS[day.weekday()][:3]} {day.day} {day:%b}"


def days_in_words(days: Sequence[dt.date]) -> str:
    """Three or more in a row as "Thu 2 Jul to Sat 4 Jul"."""
    if len(days) > 2 and (days[-1] - days[0]).days == len(days) - 1:
        return f"{day_in_words(days[0])} to {day_in_words(days[-1])}"
    return listed([*map(day_in_words, days)])


def measure(line: OrderLine) -> str:
    """What the line's figures count: "cases of 12", "packs of 0.5" or "units"."""
    case, pack = line.case_size, line.basis.pack_size
    if case > 1:
        return f"cases of {case:,}" + (f" × {pack:g}" if pack else "")
    return f"packs of {pack:g}" if pack else "units"


def day_headings(days: Sequence[dt.date]) -> dict[str, dt.date]:
    """Each day under its column's heading. A week's have no month, so that they fit across a phone."""
    is_short = (days[-1] - days[0]).days < 2 * WEEK
    return {f"For {day_in_words(day).rpartition(' ')[0] if is_short else day_in_words(day)}": day for day in days}


def cases_for(line: OrderLine, day: dt.date) -> int | None:
    """None where there is no delivery."""
    return next((order.units // line.case_size for order in line.orders if order.arrives == day), None)


def standing_in_words(line: OrderLine) -> str:
    """The units of each delivery that are promised, as "20 each time" or "Mon 20, Fri 30"."""
    if len({order.standing for order in line.orders}) > 1:
        return ", ".join(f"{order.arrives:%a} {order.standing:,}" for order in line.orders if order.standing)
    units = line.orders[0].standing if line.orders else 0
    return f"{units:,}{' each time' if len(line.orders) > 1 else ''}" if units else ""


def correction_in_words(line: OrderLine) -> str:
    """How a count changes the line's first order, in the measure that it is ordered in."""
    if line.count:
        return "Count allowed for"
    if line.correction is None:
        return NO_NEED
    most, up_to, step, least = line.correction
    if most - least < _MOST_STAIRS:
        ends = [up_to + stair * step for stair in range(most - least)]
        starts = [0, *(end + 1 for end in ends)]
        counts = [
            f"{start:,}" if start == end else f"{start:,}–{end:,}" for start, end in zip(starts, ends, strict=False)
        ]
        return "; ".join(f"{count}: order {most - stair:,}" for stair, count in enumerate([*counts, "more"]))
    floor = f", at least {least:,}" if least else ""
    if step == 1:
        return f"Order {most + up_to:,} less the count" + (f", at most {most:,}" if up_to else "") + floor
    cases = " cases" * (line.case_size > 1)
    return f"Order {most:,}{cases}, less 1 for each {step:,} (or part) counted over {up_to:,}{floor}"


def sticker_rule(line: OrderLine, days: Sequence[dt.date]) -> str:
    """The rule for these days in a few words; empty if there is no sticker."""
    if (terms := line.basis.terms) is None or not terms.rule.settings.stickers:
        return ""
    weekdays, week = list(dict.fromkeys(day.weekday() for day in days)), [_sticker(terms, day) for day in range(WEEK)]
    by_rule: dict[str, list[str]] = {}
    for weekday in weekdays:
        if week[weekday]:
            by_rule.setdefault(week[weekday], []).append(WEEKDAYS[weekday][:3])
    if not by_rule:
        return ""
    always = len({*filter(None, week)}) == 1 and all(week[day] or not terms.product.week[day] for day in weekdays)
    rules = [rule if always or len(weekdays) == 1 else f"{', '.join(names)} {rule}" for rule, names in by_rule.items()]
    when = "At opening" if terms.product.sticker_window == 1 else f"At {clock_time(terms.product.sticker_hour)}"
    return f"{when}: {'; '.join(rules)}{' (only beside fresher stock)' if terms.rule.settings.needs_fresher else ''}"


def _sticker(terms: Terms, weekday: int) -> str:
    """Empty on a day when nothing can be on its last day."""
    settings, supply = terms.rule.settings, terms.rule.shop.supply
    if not (terms.product.week[weekday] and settings.days[(weekday + 1 - supply.cycle) % WEEK].most):
        return ""
    steps = {step.from_counts[weekday]: step.markdown for step in settings.stickers}
    return ", ".join(
        f"{percent(markdown)} off " + (f"if over {count - 1:,}" if count > 1 else "any")
        for count, markdown in steps.items()
        if count < NEVER
    )


def event_in_words(event: Event, units: Units) -> str:
    """Such as "closed", "sales up 50%" or "Rye, new price $4.90"."""
    changes = []
    if event.factor:
        changes.append(f"sales {'up' if event.factor >= 1 else 'down'} {percent(abs(event.factor - 1))}")
    elif event.factor == 0:
        changes.append("not on sale" if event.product else "closed")
    if event.price:
        changes.append(f"new price {units.money(event.price)}")
    return f"{event.product}, {listed(changes)}" if event.product else listed(changes)


def offer_in_words(offer: Offer, units: Units) -> str:
    """Such as "Rye and Spelt at $2.90, advertised"."""
    terms = f"at {units.money(offer.price)}" if offer.price else f"at {percent(offer.discount or 0)} off"
    return f"{some_of([*offer.products], 3)} {terms}{', advertised' if offer.advertised else ''}"


def share_in_words(share: float | None) -> str:
    """In whole per cent. A forecast never promises all."""
    return "" if share is None else "over 99%" if share > 0.99 else f"{share:.0%}"


def message_line(line: OrderLine, units: int) -> str:
    """Such as "Rye: 3 cases of 12"."""
    amount, unit = units // line.case_size, measure(line)
    unit = "" if unit == "units" else unit.replace("s of", " of", 1) if amount == 1 else unit
    return f"{' '.join(line.basis.name.split())}: {amount:,} {unit}".rstrip()
