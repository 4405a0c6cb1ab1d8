"""The days of the week. Day 0 is Monday."""

from collections.abc import Iterable

from perish_core.quantity import InputError, quoted
from perish_core.units import listed

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
WEEK = len(WEEKDAYS)
DAY_CHOICES = {name[:3].lower(): name[:3] for name in WEEKDAYS}  # as links write them → as people read them
EVERY_DAY = tuple(DAY_CHOICES)


def day_numbers(days: Iterable[str]) -> tuple[int, ...]:
    """("mon", "wed") → (0, 2)"""
    return tuple(EVERY_DAY.index(day) for day in days)


def days_in_words(days: Iterable[int]) -> str:
    """(0, 2, 4) → "Monday, Wednesday and Friday" """
    return listed([WEEKDAYS[day] for day in days])


def checked_weekday(weekday: int) -> int:
    """The weekday as an int. Raises ValueError unless it is from 0 to 6."""
    if weekday not in range(WEEK):
        raise InputError(f"weekday must be from 0 (Monday) to 6 (Sunday), not {quoted(weekday)}.", "weekday")
    return int(weekday)
