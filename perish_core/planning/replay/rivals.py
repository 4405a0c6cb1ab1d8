"""The ways of ordering that the forecast is set beside. Each guesses every day's demand, and orders what it lacks."""

import numpy as np
import pandas as pd

from perish_core.model import Array
from perish_core.simulation.week import WEEK

_RULE_OF_THUMB_WEEKS = 4
_RULE_OF_THUMB_EXTRA = 1.1
_DAYS_TO_BE_FORGOTTEN = 14


def guesses(sales: pd.Series, today: pd.Timestamp, days: int) -> tuple[Array, Array]:
    """Demand on `days` days from `today`: as on the last such weekday, and as the mean of the last four plus a tenth.

    `sales` has the days on which the product was on sale. Only those before today are used, and a product that has not
    been on sale for two weeks is guessed to sell nothing.
    """
    past = sales.iloc[: sales.index.searchsorted(today)]
    last_week, rule_of_thumb = np.zeros((2, WEEK))
    if len(past) and (today - past.index[-1]).days <= _DAYS_TO_BE_FORGOTTEN:
        units, weekdays = past.to_numpy(), pd.DatetimeIndex(past.index).day_of_week.to_numpy()
        for weekday in range(WEEK):
            if len(same := units[weekdays == weekday][-_RULE_OF_THUMB_WEEKS:]):
                last_week[weekday], rule_of_thumb[weekday] = same[-1], _RULE_OF_THUMB_EXTRA * same.mean()
    coming = (today.day_of_week + np.arange(days)) % WEEK
    return last_week[coming], rule_of_thumb[coming]


def shortfall(demand: Array, expiring: Array, lead_time: int) -> float:
    """The demand after the lead time that the stock cannot meet, if the oldest sells first.

    `demand` is by day from today. `expiring[k]` is the stock on hand and on order with at most k days left, for k from
    0 to the number of days; its last entry is all the stock.
    """
    gone = short = 0.0
    for day, units in enumerate(demand):
        gone = max(gone, expiring[day])
        sold = min(units, expiring[-1] - gone)
        gone, short = gone + sold, short + (units - sold) * (day >= lead_time)
    return short
