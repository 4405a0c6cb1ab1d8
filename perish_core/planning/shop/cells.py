"""What one cell or flag means, as people type it. Each function raises ValueError for what it cannot read."""

import datetime as dt
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from perish_core.planning.facts import Facts
from perish_core.sales.forecasting import public_holidays
from perish_core.sales.reading.trading_days import checked_open_days
from perish_core.sales.reading.values.dates import read_date
from perish_core.sales.reading.values.text import fold, quote
from perish_core.spellings import DecimalMark, readings

_YES = ("yes", "y", "true", "1", "x", "✓", "ja", "oui", "sí", "si", "wahr", "vrai")
_NO = ("no", "n", "false", "0", "-", "nein", "non", "falsch", "faux")
_EVERY_DAY = ("daily", "every day", "all")
_MULTI_BUY = re.compile(r"(\d{1,2}) ?for ?(\d{1,2})")


@contextmanager
def at_place(place: str) -> Iterator[None]:
    """Put the place, such as a row of a file, before the message of any ValueError."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None


def checked_number(text: str, mark: DecimalMark = "point") -> float | None:
    """None for an empty text, and 1.5 for 150%. `mark` settles a number such as 1,200."""
    if not text.strip():
        return None
    values = readings(text)
    number = values.get(mark, next(iter(values.values()), math.nan))
    if not math.isfinite(number):
        raise ValueError(f"{quote(text)} is not a number.")
    return float(f"{number / 100:.15g}") if text.rstrip().endswith("%") else number


def checked_factor(text: str, mark: DecimalMark = "point") -> float | None:
    """A day's sales against the usual: 1.5, 150% and +50% are all half as much again, and "closed" is 0."""
    if fold(text) == "closed":
        return 0
    bare = text.strip().lstrip("'")
    is_change = bare.startswith(("+", "-", "−", "–")) and bare.endswith("%")
    number = checked_number(bare.replace("–", "-"), mark)
    return round(1 + number, 12) if is_change and number is not None else number


def checked_discount(text: str, mark: DecimalMark = "point") -> float | None:
    """The share off: 0.25 for 25%, −25% and "4 for 3"."""
    if (deal := _MULTI_BUY.fullmatch(fold(text))) and 0 < int(deal[2]) < int(deal[1]):
        return 1 - int(deal[2]) / int(deal[1])
    number = checked_number(fold(text).removesuffix(" off"), mark)
    return number and abs(number)


def checked_flag(text: str) -> bool:
    """False for an empty text."""
    if fold(text) not in ("", *_YES, *_NO):
        raise ValueError(f"Write yes or no, not {quote(text)}.")
    return fold(text) in _YES


def checked_day(text: str) -> dt.date:
    """The text must be a date that can be read in only one way."""
    if text[:4].isdigit() and text[4:5] in ("-", "/", ".") and (day := read_date(text, "ymd")):
        return day
    days = {day for order in ("dmy", "mdy") if (day := read_date(text, order))}
    if len(days) != 1:
        raise ValueError(f"Write the date as in 2026-03-17, not {quote(text)}." if text else "It needs a date.")
    return days.pop()


def checked_region(text: str) -> str:
    """A country with an optional region, such as "DE-BW"."""
    try:
        public_holidays(text, 2000, 2000)
    except ValueError as error:
        raise ValueError(str(error).replace("holidays must", "The region must").removeprefix("holidays: ")) from None
    return text.strip().replace("_", "-").upper()


def typed_facts(typed: Mapping[str, Any]) -> Facts:
    """Facts with days such as "mon-fri" and "x" for yes. The error names a bad one."""
    values = {name: value for name, value in typed.items() if value not in (None, "", [], ())}
    if isinstance(days := values.get("delivery_days"), str):
        spaced = re.sub(r"\s*([-–]|\bto\b)\s*", "-", re.sub(r"[;/&+]|\band\b", " ", fold(days)))
        try:
            values["delivery_days"] = checked_open_days("mon-sun" if spaced in _EVERY_DAY else spaced)
        except ValueError:
            raise ValueError(
                f"Delivery days must be weekdays, such as mon,thu or mon-fri, not {quote(days)}."
            ) from None
    if isinstance(mark := values.get("leave_out"), str) and fold(mark) in (*_YES, *_NO):
        values["leave_out"] = fold(mark) in _YES
    return Facts(**values)


def sorted_facts(typed: Mapping[str, Any]) -> tuple[Facts, dict[str, ValueError]]:
    """The valid facts, and what is wrong with each of the others."""
    try:
        return typed_facts(typed), {}
    except ValueError:
        faults = {}
    for name, value in typed.items():
        try:
            typed_facts({name: value})
        except ValueError as error:
            faults[name] = error
    return typed_facts({name: value for name, value in typed.items() if name not in faults}), faults
