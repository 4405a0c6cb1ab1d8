"""Telling a product's usual price from its offers.

An offer is a cut that ends. The prices' upper envelope is their morphological closing (Serra 1982): the lowest, over
every six weeks that hold a day, of the highest price in them. It fills each dip that ends within six weeks, and keeps
each step that lasts. A period well below the envelope is on offer.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.ndimage import grey_closing, grey_opening, median_filter

from perish_core.sales.demand.running import Flags, Floats, Positions, lagged, ratio

LONGEST_OFFER_DAYS = 42
_DAYS_THAT_MAKE_A_PRICE = 3
_USUAL_ADVERT_DAYS = 7
_OVERRUN = 1.5  # a cut may run this many times as long as an earlier offer, and still be like it
_SMALLEST_CUT = 0.04
_SAME_PRICE = 0.015
_ROUNDING = 0.005
_NOISE_DEVIATIONS = 3
_WIDEST_MIX = 0.3  # the standard deviation of the logarithm of one line's price
_STRAY_DISCOUNTS = 2  # units' worth: a brief cut that gave away less was a discount at the till
_STRAY_JUMPS = 2  # slips at the till
_DAYS_BETWEEN_MARKET_MOVES = 14


@dataclass(frozen=True)
class PricePath:
    """A product's prices in each period. Where the file gives none, `usual` is NaN."""

    usual: Floats
    cut: Floats  # ln(usual ÷ price) on offer, and otherwise 0
    advertised: Floats  # from 0 to 1
    moves_daily: bool = False  # a market price, whose dips are no offers unless they are advertised
    standing_advert: float = 0.0  # one that has run too long to be taken for an offer's

    @property
    def price(self) -> Floats:
        return self.usual * np.exp(-self.cut)


def price_path(price: Floats, units: Floats, noise: Floats, advertised: Floats, period_days: float) -> PricePath:
    """From each period's average price and units. `noise` is the variance of the price's logarithm among its lines."""
    priced = np.flatnonzero((price > 0) & (units > 0))
    standing = _standing_advert(advertised[units > 0], period_days)
    if not len(priced):
        return PricePath(np.full(len(price), np.nan), np.zeros(len(price)), advertised, False, standing)
    logs, marked, sold = np.log(price[priced]), advertised[priced] > 0, units[priced]
    shortest = _DAYS_THAT_MAKE_A_PRICE if period_days == 1 else 1
    # Counted in periods with a sale, since the others show no price.
    longest = max(round(LONGEST_OFFER_DAYS / period_days * len(priced) / (np.ptp(priced) + 1)), 1)
    held, envelope = _envelope(logs, shortest, longest)
    blur = _NOISE_DEVIATIONS * np.maximum(_mix_of_lines(logs, held, sold), np.sqrt(np.nan_to_num(noise[priced])))
    on_offer = envelope - logs > np.maximum(_SMALLEST_CUT, np.where(marked, 0, blur))
    starts, ends = spells(on_offer)
    # A price that jumps up for a day as often as it drops is a mix of odd amounts, either way.
    jumps = np.sum(logs - held > np.maximum(_SMALLEST_CUT, blur))
    is_steady = jumps <= max(np.sum(ends - starts <= shortest), _STRAY_JUMPS)
    for start, end in zip(starts, ends, strict=True):
        is_deliberate = is_steady and (envelope - logs)[start:end] @ sold[start:end] > _STRAY_DISCOUNTS
        on_offer[start:end] = is_deliberate or end - start > shortest or marked[start:end].any()
    # One odd day is no move, unless it is an offer.
    steady = np.where(on_offer, logs, median_filter(logs, shortest, mode="nearest"))
    moves = _stray_moves(steady, on_offer, marked, np.maximum(_ROUNDING, np.hypot(blur, lagged(blur))))
    moves_daily = bool(moves > max(len(logs) * min(period_days / _DAYS_BETWEEN_MARKET_MOVES, 0.6), 4))
    # So is a till key for odd amounts, whose price jumps by more than any mix of sizes would.
    moves_daily |= len(logs) > 7 and bool(np.quantile((logs - held) * np.sqrt(sold), 0.7) > _WIDEST_MIX)
    on_offer &= marked | (not moves_daily)
    for step in (1, -1):
        facts = logs[::step], on_offer[::step], marked[::step]
        running = _still_running(*facts, blur[::step], longest)
        is_advertised = marked[::step][-1] and not (standing and step == 1)
        if is_advertised or (not moves_daily and (running < shortest or _ends_like_the_others(*facts[:2], running))):
            on_offer[::step][len(logs) - running :] = True
    between, same = np.full(len(price), np.nan), max(_SAME_PRICE, float(np.median(blur)))
    between[priced[~on_offer]] = logs[~on_offer] if moves_daily else _steps(logs[~on_offer], shortest, longest, same)
    usual = np.fmin(pd.Series(between).ffill().to_numpy(), pd.Series(between).bfill().to_numpy())
    usual = np.where(np.isnan(usual), logs.max(), usual)
    cut = np.full(len(price), np.nan)
    cut[priced] = on_offer * (usual[priced] - logs).clip(0)
    # A period without a sale inside an offer was on offer too.
    cut = np.nan_to_num(np.minimum(pd.Series(cut).ffill().to_numpy(), pd.Series(cut).bfill().to_numpy()))
    return PricePath(np.exp(usual).round(10), cut * (cut > _SAME_PRICE), advertised, moves_daily, standing)


def spells(flags: Flags) -> tuple[Positions, Positions]:
    """Where each run of true values starts, and the place after its end."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def _envelope(logs: Floats, shortest: int, longest: int) -> tuple[Floats, Floats]:
    """The prices without any that stood above the rest for less than `shortest` periods, and their closing."""
    margin = longest + shortest
    held = np.asarray(grey_opening(np.pad(logs, margin, mode="edge"), (shortest,)))
    return held[margin:-margin], np.asarray(grey_closing(held, (longest + 1,)))[margin:-margin]


def _mix_of_lines(logs: Floats, held: Floats, units: Floats) -> Floats:
    """The standard deviation that sizes and extras give each period's average price. It falls as more are sold.

    A shelf price mostly stands still, and does not jump up for a day. An average of mixed lines does both.
    """
    if len(logs) <= 7:
        return np.zeros(len(logs))
    root = np.sqrt(np.maximum(units, 1))
    # Each quantile is over what it would be for a standard normal noise.
    restless = np.quantile(np.abs(np.diff(logs)) / np.hypot(1 / root[1:], 1 / root[:-1]), 0.25) / 0.32
    jumpy = np.quantile((logs - held) * root, 0.95) / 2.3
    # It also forgets itself, where a price that wanders is further away a week later.
    next_day, next_week = (np.quantile(np.abs(logs[lag:] - logs[:-lag]), 0.25) for lag in (1, 7))
    is_noise = float(np.clip(2.5 - ratio(next_week, next_day), 0, 1))
    return is_noise * min(max(restless, jumpy), _WIDEST_MIX) / root


def _stray_moves(logs: Floats, on_offer: Flags, marked: Flags, same: Floats) -> int:
    """How many changes of price were neither advertised nor one end of a cut that came back to the same price."""
    moved = (np.abs(logs - lagged(logs, fill=logs[0])) > same) & ~marked & ~lagged(marked)
    starts, ends = _came_back(logs, on_offer)
    moved[starts] = moved[ends] = False
    return int(moved.sum())


def _came_back(logs: Floats, on_offer: Flags) -> tuple[Positions, Positions]:
    """The offers that ended much nearer the price before them than they went."""
    starts, ends = spells(on_offer)
    inside = (starts > 0) & (ends < len(logs))
    starts, ends = starts[inside], ends[inside]
    back = np.abs(logs[ends] - logs[starts - 1]) < (logs[starts - 1] - logs[starts]) / 3
    return starts[back], ends[back]


def _still_running(logs: Floats, on_offer: Flags, marked: Flags, blur: Floats, longest: int) -> int:
    """For how many periods the last price has been a cut; 0 if it is none, or too old to be an offer."""
    recent = slice(-longest - 1, None)
    gap = np.maximum(_SMALLEST_CUT, 0 if marked[-1] else np.maximum(blur[-1], blur[recent]))
    higher = np.flatnonzero((logs[recent] - logs[-1] > gap) & ~on_offer[recent])
    if not len(higher):
        return 0
    # The cut began with its first deep step, and not with a slow slide from some older, higher price.
    after = logs[recent][higher[-1] + 1 :]
    return len(after) if logs[recent][higher[-1]] - after[0] > _SMALLEST_CUT else 0


def _ends_like_the_others(logs: Floats, on_offer: Flags, running: int) -> bool:
    """Whether more of the product's cuts ended at about this age than went on to last."""
    before = slice(0, len(logs) - running)
    starts, ends = spells(on_offer[before])
    kept = logs[before][~on_offer[before]]
    lasting_cuts = np.sum(np.diff(kept) < (logs[-1] - logs[before][-1]) / 2)
    return bool(np.sum(_OVERRUN * (ends - starts) >= running) > lasting_cuts)


def _standing_advert(advertised: Floats, period_days: float) -> float:
    """The last period's advertisement if it has outlasted a week and all the product's earlier ones; otherwise 0."""
    starts, ends = spells(advertised > 0)
    if not len(ends) or ends[-1] < len(advertised):
        return 0.0
    *earlier, running = ends - starts
    return float(advertised[-1] * (running > max([_USUAL_ADVERT_DAYS / period_days, *np.multiply(_OVERRUN, earlier)])))


def _steps(logs: Floats, shortest: int, longest: int, same: float) -> Floats:
    """Each stretch of prices that stay within `same` of their mean so far, at its median."""
    # A clean price counts from its first day, and a noisy average only once it has held.
    logs = median_filter(logs, 2 * shortest - 1, mode="nearest" if same == _SAME_PRICE else "reflect")
    if same > _SAME_PRICE and len(logs):
        # An average that rose for a while and fell back was a dearer mix, such as a guest coffee.
        logs = _envelope(logs, longest, longest)[0]
    starts, total = [0], 0.0
    for place, value in enumerate(logs.tolist()):
        if place > starts[-1] and abs(value - total / (place - starts[-1])) > same:
            starts.append(place)
            total = 0.0
        total += value
    stretches = np.split(logs, starts[1:]) if len(logs) else []
    return np.concatenate([logs[:0], *(np.full(len(each), np.median(each)) for each in stretches)])
