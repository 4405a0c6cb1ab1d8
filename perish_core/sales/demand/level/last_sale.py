"""What the time of a product's last sale says about the buyers who came after it and found none.

Buyers are taken to come at random, by the product's own pattern over the hours. If n of them came by the time that a
share f of the day's trade had passed, and the product stayed in stock, then f^n is uniform. So the `silence`, −n ln f,
has the standard exponential distribution; a sell-out makes it longer.
"""

import numpy as np
import pandas as pd

from perish_core.sales.demand.running import Flags, Floats, discounted, lagged, ratio, trailing
from perish_core.sales.reading.product_sales import ProductSales

_WEEKS_OF_CLOSING_TIMES = 12
_PATTERN_HALF_LIFE = 90
_FEWEST_BUYERS_FOR_A_PATTERN = 40
_PRIOR_DAYS = 2
_LONG_SILENCE = 2.5
_SILENCE_THAT_IS_PROOF = 7
_DAYS_THAT_SHOW_A_HABIT = 91
_DEVIATIONS_THAT_SHOW_A_HABIT = 1.5
_SMALL_PART_OF_THE_SHOP = 0.5
# For a file that does not time its single buyers.
_FEWEST_UNITS_TO_TIME = 8
_SHORTEST_EARLY_HOURS = 0.5
_LEAST_USUAL_GAP = 0.02
_GAPS_TO_BE_SURE = 8
_GAPS_TO_BE_LIKELY = 2.5
_SHARE_THAT_IS_OFTEN = 0.04


def early_endings(sales: ProductSales) -> tuple[Flags, Floats]:
    """The days whose last sale came far too early, and the share of each day's trade before it, or NaN."""
    periods = sales.periods
    last = periods["last_sale_hour"].to_numpy(dtype=float)
    by_gaps = _beyond_usual_gaps(periods, _usual_last_hours(periods, 0.85) - last)
    if sales.hourly_buyers is None:
        return by_gaps, np.full(len(last), np.nan)
    buyers = sales.hourly_buyers.reindex(periods.index, fill_value=0).to_numpy(dtype=float)
    shop = pd.DataFrame({"units": sales.shop_units, "last_sale_hour": sales.shop_last_sale_hours})
    share = _share_by_last_sale(buyers, last, _closing_hours(periods, shop))
    return np.where(np.isnan(share), by_gaps, _fell_silent(buyers, share)), share


def _usual_last_hours(periods: pd.DataFrame, level: float) -> Floats:
    """For each day, this quantile of that weekday's recent last sales. NaN until there have been two."""
    hours = periods["last_sale_hour"].to_numpy(dtype=float)
    weekdays = pd.DatetimeIndex(periods.index).day_of_week.to_numpy()
    late = np.full(len(hours), np.nan)
    for weekday in range(7):
        same = (weekdays == weekday) & ~np.isnan(hours)
        recent = pd.Series(hours[same]).rolling(_WEEKS_OF_CLOSING_TIMES, min_periods=2)
        late[same] = lagged(recent.quantile(level).to_numpy(), fill=np.nan)
    return late


def _closing_hours(periods: pd.DataFrame, shop: pd.DataFrame) -> Floats:
    """The shop's last sale of each day. Where the product is most of the shop, that stops when it sells out."""
    shop = shop.reindex(periods.index)
    last = shop["last_sale_hour"].to_numpy(dtype=float)
    is_small_part = periods["units"].cumsum() < _SMALL_PART_OF_THE_SHOP * shop["units"].cumsum()
    return np.where(is_small_part, last, np.maximum(last, _usual_last_hours(periods, 1)))


def _share_by_last_sale(buyers: Floats, last: Floats, closing: Floats) -> Floats:
    """The share of each day's trade that had passed at its last sale, or NaN. `buyers` is by day and hour.

    An hour's rate is that of earlier days up to their last sale, so that their own sell-outs do not lower it.
    """
    hours = np.arange(24)
    # In a shop that trades past midnight, the small hours end the day.
    hours = hours + 24 * (hours + 24 <= np.nan_to_num(closing).max(initial=0))
    before_last, before_closing = (np.nan_to_num(end[:, None] - hours).clip(0, 1) for end in (last, closing))
    is_last = hours == np.floor(last)[:, None]
    sold = lagged(discounted((buyers - is_last).clip(0), _PATTERN_HALF_LIFE))
    # A busy day has both a later last sale and more buyers in each hour.
    exposure = lagged(discounted(before_last * buyers.sum(axis=1, keepdims=True), _PATTERN_HALF_LIFE))
    rates = ratio(sold, exposure + _PRIOR_DAYS * buyers.sum(axis=1, keepdims=True))
    share = ratio((rates * before_last).sum(axis=1), (rates * before_closing).sum(axis=1), np.nan)
    is_known = (sold.sum(axis=1) >= _FEWEST_BUYERS_FOR_A_PATTERN) & (share > 0)
    return np.where(is_known, share.clip(max=1), np.nan)


def _fell_silent(buyers: Floats, share: Floats) -> Flags:
    """Days whose silence proves a sell-out, and those with a long one if there are more of them than chance gives."""
    silence = -buyers.sum(axis=1) * np.log(share)
    is_long, chance = silence > _LONG_SILENCE, np.exp(-_LONG_SILENCE)
    by_chance = chance * trailing(~np.isnan(share), _DAYS_THAT_SHOW_A_HABIT)
    margin = _DEVIATIONS_THAT_SHOW_A_HABIT * (by_chance * (1 - chance)) ** 0.5
    is_habit = trailing(is_long, _DAYS_THAT_SHOW_A_HABIT) > by_chance + margin + 1
    return (silence > _SILENCE_THAT_IS_PROOF) | (is_habit & is_long)


def _beyond_usual_gaps(periods: pd.DataFrame, early_by: Floats) -> Flags:
    """The last sale is set against the later of that weekday's recent ones, since closing times differ by weekday.

    The usual gap between the two is their lower-middle distance, which sell-outs on up to half the days leave alone.
    A quiet day needs a longer gap than a busy one, since its last buyer may well come early by chance. A
    product that has often surely sold out needs a shorter one.
    """
    usual_gap = pd.Series(np.abs(early_by)).rolling(7 * _WEEKS_OF_CLOSING_TIMES, min_periods=5).quantile(0.4)
    units = periods["units"]
    usual_units = units.rolling(7 * _WEEKS_OF_CLOSING_TIMES, min_periods=1).median()
    quietness = ratio(usual_units.to_numpy(), units.to_numpy(), 1.0).clip(0.7, 1.5) ** 2
    gaps_early = ratio(early_by, usual_gap.to_numpy() * quietness + _LEAST_USUAL_GAP)
    gaps_early[(units.to_numpy() < _FEWEST_UNITS_TO_TIME) | ~(early_by > _SHORTEST_EARLY_HOURS)] = 0
    sure = gaps_early > _GAPS_TO_BE_SURE
    timed = usual_gap.notna().to_numpy()
    sells_out_often = trailing(sure, 56) > 1 + _SHARE_THAT_IS_OFTEN * trailing(timed, 56)
    return sure | (sells_out_often & (gaps_early > _GAPS_TO_BE_LIKELY))
