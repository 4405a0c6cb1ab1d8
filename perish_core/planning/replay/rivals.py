"""The ways of ordering that the forecast is set beside. Each guesses every day's demand, and orders what it lacks."""

import numpy as np

from perish_core.model import Array
from perish_core.planning.replay.record import Record
from perish_core.simulation.week import WEEK

USUAL_MARGIN = 0.1
# On the mean of the last four such weekdays. Of margins that would have done equally well, the first is taken.
MARGINS = (USUAL_MARGIN, 0.15, 0.05, 0.2, 0, 0.25, -0.05, 0.3, -0.1, 0.4, -0.2, 0.5, -0.3, 0.6, -0.4, 0.8, 1)

_WEEKS_AVERAGED = 4
_OPEN_DAYS_TO_BE_FORGOTTEN = 14


def guesses(record: Record, today: int, days: int) -> Array:
    """Demand by way and day from `today`: as on the last such weekday, then the mean of four with each of `MARGINS`.

    Only earlier days on which the product was on sale are used. A weekday that has none yet goes by the last days of
    any kind, and a product that has been off sale for fourteen open days is guessed to sell nothing.
    """
    known = record.known_on(today)
    past = np.flatnonzero(record.on_sale[:known])
    last, mean = np.zeros((2, days))
    if len(past) and record.is_open[past[-1] : known].sum() <= _OPEN_DAYS_TO_BE_FORGOTTEN:
        for ahead in range(min(days, WEEK)):
            alike = past[(past - today - ahead) % WEEK == 0]
            units = record.packs[(alike if len(alike) else past)[-_WEEKS_AVERAGED:]]
            last[ahead::WEEK], mean[ahead::WEEK] = units[-1], units.mean()
    return np.vstack([last, np.outer(1 + np.array(MARGINS), mean)]) * record.is_open[today : today + days]


def shortfall(demand: Array, expiring: Array, lead_time: int) -> Array:
    """By way, the demand after the lead time that the stock cannot meet, if the oldest sells first.

    `demand` is by way and day from today. `expiring[k]` is each way's stock on hand and on order with at most k days
    left, for k from 0 to the number of days; its last entry is all the stock.
    """
    gone, short = np.zeros((2, len(demand)))
    for day, units in enumerate(demand.T):
        gone = np.maximum(gone, expiring[day])
        sold = np.minimum(units, expiring[-1] - gone)
        gone, short = gone + sold, short + (units - sold) * (day >= lead_time)
    return short
