"""Units promised to a customer: one number for each delivery day, or seven from Monday to Sunday."""

import re
from collections.abc import Iterable
from numbers import Real

from perish_core.quantity import InputError, quoted
from perish_core.simulation.week import EVERY_DAY, WEEK

_DAY = "|".join(f"{day}[a-z]*+" for day in EVERY_DAY)
_PART = re.compile(rf"((?:(?:{_DAY})[\s,&+/-]*)+)(?<!-)[:=]?\s*(\d+)(?:\s*[,;]\s*|\s+|$)")


def standing_units(typed: object) -> tuple[int, ...] | None:
    """From 20, seven numbers, or text such as "20" and "mon-fri 20, sat 35". Raises ValueError for anything else."""
    if typed is None or (isinstance(typed, str) and typed.strip().lower() in ("", "none")):
        return None
    if isinstance(typed, str):
        text = re.sub(r"\s*(?:[-–]|\bto\b)\s*", "-", typed.strip().lower()).replace(" and ", " ")
        entries: list[object] = [*(_by_weekday(text) or re.split(r"\s*[,;]\s*|\s+", text.strip("[]()")))]
    else:
        entries = [*typed] if isinstance(typed, Iterable) else [typed]
    units = [_whole(entry) for entry in entries]
    if len(units) not in (1, WEEK) or None in units:
        raise InputError(
            "Standing order (standing_order) must be whole units for each delivery day, such as 20, or by weekday, "
            f"such as mon 20, fri 30, not {quoted(typed)}.",
            "standing_order",
        )
    return tuple(each or 0 for each in units)


def standing_text(units: tuple[float, ...]) -> str:
    """As `standing_units` reads it again: "20", or "mon 20, fri 30"."""
    if len(units) == 1:
        return f"{units[0]:.0f}"
    named = [f"{day} {each:.0f}" for day, each in zip(EVERY_DAY, units, strict=True) if each]
    return ", ".join(named) or "mon-sun 0"


def _whole(entry: object) -> int | None:
    try:
        number = float(entry) if isinstance(entry, str | Real) and not isinstance(entry, bool) else -1.0
    except ValueError:
        return None
    return int(number) if number >= 0 and number.is_integer() else None


def _by_weekday(text: str) -> list[int]:
    """Empty unless the whole text is days with their units."""
    if len(text) > 200 or _PART.sub("", text):
        return []
    week = [0] * WEEK
    for days, units in _PART.findall(text):
        for first, last in re.findall(rf"({_DAY})(?:-({_DAY}))?", days):
            start, end = (EVERY_DAY.index(day[:3]) for day in (first, last or first))
            for later in range((end - start) % WEEK + 1):
                week[(start + later) % WEEK] += int(units)
    return week
