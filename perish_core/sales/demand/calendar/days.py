"""What kind of day each date is."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from perish_core.sales.demand.calendar.places import holidays_of
from perish_core.sales.demand.calendar.recurrences import Recurrences, recurrences
from perish_core.sales.demand.running import Positions

ORDINARY, HOLIDAY, EVE, DAY_AFTER = KINDS = range(4)


@dataclass(frozen=True)
class Calendar:
    """One entry for each period, past and future. Periods longer than a day are all ordinary Mondays."""

    weekday: Positions  # Monday is 0
    kind: Positions  # one of KINDS
    name: list[str]  # of a holiday, and otherwise empty
    recurrences: tuple[Recurrences, ...]
    _arguments: tuple[Any, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        """All of a shop's products share it, so another process builds it once in place of receiving many."""
        return calendar_of, self._arguments


@lru_cache(maxsize=8)
def calendar_of(first: pd.Timestamp, periods: int, period_days: float, place: str | None) -> Calendar:
    """Raises ValueError for an unknown place."""
    arguments = first, periods, period_days, place
    kind, name = np.zeros(periods, dtype=np.intp), [""] * periods
    if period_days != 1:
        return Calendar(kind, kind, name, (), arguments)
    dates = pd.date_range(first, periods=periods)
    holidays = holidays_of(place, first.year, dates[-1].year) if place else ()
    # A day that is two things at once is the later of them here: Christmas Eve stays an eve when it is a day off.
    for step, role, in_lieu in (
        (1, DAY_AFTER, True),
        (-1, EVE, True),
        (1, DAY_AFTER, False),
        (0, HOLIDAY, True),
        (-1, EVE, False),
        (0, HOLIDAY, False),
    ):
        for holiday in holidays:
            day = (holiday.date - first.date()).days + step
            if holiday.in_lieu == in_lieu and 0 <= day < periods:
                kind[day], name[day] = role, holiday.name if role == HOLIDAY else name[day]
    return Calendar(dates.day_of_week.to_numpy().astype(np.intp), kind, name, recurrences(dates, place), arguments)
