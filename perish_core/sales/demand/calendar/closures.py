"""The dates on which a shop will be closed, or a product not on sale, because it was so in earlier years."""

import numpy as np
import pandas as pd

from perish_core.sales.demand.calendar.days import HOLIDAY, Calendar
from perish_core.sales.demand.calendar.recurrences import ANY_DATE, FEAST
from perish_core.sales.demand.running import Flags, Positions, discounted, lagged, ratio, trailing

_HOLIDAYS_TO_KNOW_A_HABIT = 3
_WEEKDAY_MEMORY = 28
_OPENINGS_THAT_END_A_HABIT = 3


class Closures:
    """A day is closed if, in some way that it recurs, it was missed each of the last times, too often for chance.

    Once is enough for a feast on which the whole shop closed. A holiday is also closed if all holidays so far were.
    The flags cover the past days of a daily calendar.
    """

    def __init__(self, is_open: Flags, off_sale: Flags, calendar: Calendar) -> None:
        past = np.arange(len(is_open))
        traded = is_open & ~off_sale
        by_weekday = discounted((calendar.weekday[past, None] == np.arange(7)) & is_open[:, None], _WEEKDAY_MEMORY)
        is_working_day = lagged(by_weekday)[past, calendar.weekday[past]] > 0.4 * by_weekday.max(axis=1)
        shop_missed = is_working_day & ~is_open
        # A break takes in the weekends inside it.
        told = pd.Series(np.where(is_open | shop_missed, shop_missed, np.nan))
        shop_missed = ((told.ffill() > 0) & (told.bfill() > 0)).to_numpy()
        # A product's long gaps are a matter of supply, so only the first days of one count.
        product_missed = ~traded & lagged(traded, 7) & (lagged(trailing(traded, 3)) > 0)
        self._yearly = _recurring(shop_missed, is_open, calendar, FEAST)
        self._yearly |= _recurring(product_missed, traded, calendar, np.inf)
        self._habit_ended = trailing(self._yearly[past] & traded, 7) >= _OPENINGS_THAT_END_A_HABIT
        self._is_holiday = calendar.kind == HOLIDAY
        missed, opened = (np.cumsum(self._is_holiday[past] & flags) for flags in (shop_missed | product_missed, traded))
        self._closes_on_holidays = (opened == 0) & (missed >= _HOLIDAYS_TO_KNOW_A_HABIT)

    def closed(self, origins: Positions, days: Positions) -> Flags:
        """Whether each day is one without trade, as expected at its origin."""
        by_year = self._yearly[days] & ~self._habit_ended[origins]
        return by_year | (self._is_holiday[days] & self._closes_on_holidays[origins])


def _recurring(missed: Flags, traded: Flags, calendar: Calendar, once_is_enough: float) -> Flags:
    """Over the whole calendar. A day that was neither missed nor traded, such as a closed Sunday, says nothing."""
    closed = np.zeros(len(calendar.kind), dtype=bool)
    if not missed.any():
        return closed
    told = np.flatnonzero(missed | traded)
    starts = np.zeros(len(missed), dtype=bool)
    starts[told] = missed[told] & ~lagged(missed[told])
    share_missed, share_starting = (ratio(np.cumsum(flags), np.cumsum(missed | traded)) for flags in (missed, starts))
    for ways in calendar.recurrences:
        if not ways.cycle.is_yearly:
            continue
        earlier = np.where(ways.earlier < len(missed), ways.earlier, -1)
        since_last_open = np.cumsum(np.append(traded, False)[earlier], axis=0) == 0
        times = (np.append(missed, False)[earlier] & since_last_open).sum(axis=0)
        # A break of weeks is one decision by date. Any other way would find it by accident, and must beat its length.
        latest = earlier.max(axis=0)
        by_date = (ways.chance >= ANY_DATE) & np.isin(ways.days - ways.earlier[0], (365, 366))
        by_chance = np.where(by_date, share_starting[latest], share_missed[latest]) ** times
        is_closed = ((times >= 2) & (by_chance < ways.chance)) | ((times >= 1) & (ways.chance >= once_is_enough))
        # Each past closure is repeated once, in the way that chance explains least.
        strength, best = is_closed * ways.chance / (by_chance + 1e-12), np.zeros(len(missed) + 1)
        last_missed = np.where(np.append(missed, False)[earlier], earlier, -1).max(axis=0)
        np.maximum.at(best, last_missed, strength)
        closed[ways.days[is_closed & ((strength >= best[last_missed]) | (ways.chance >= FEAST))]] = True
    return closed
