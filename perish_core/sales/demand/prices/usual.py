"""Telling a product's usual price from its offers.

An offer is a cut that ends. The prices' upper envelope is their morphological closing (Serra 1982): the lowest, over
every six weeks that hold a day, of the highest price in them. It fills each dip that ends within six weeks, and keeps
each step that lasts. A period well below the envelope is on offer.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.ndimage import grey_closing, grey_opening, median_filter

from perish_core.sales.demand.running import Flags, Floats, Positions, lagged

LONGEST_OFFER_DAYS = 42
_DAYS_THAT_MAKE_A_PRICE = 3
_SMALLEST_CUT = 0.04
_SAME_PRICE = 0.015
_NOISE_DEVIATIONS = 3
_DAYS_BETWEEN_MARKET_MOVES = 10


@dataclass(frozen=True)
class PricePath:
    """A product's prices in each period. Where the file gives none, `usual` is NaN."""

    usual: Floats
    cut: Floats  # ln(usual ÷ price) on offer, and otherwise 0
    advertised: Floats  # from 0 to 1
    moves_daily: bool = False  # a market price, whose dips are no offers unless they are advertised

    @property
    def price(self) -> Floats:
        return self.usual * np.exp(-self.cut)


def price_path(price: Floats, noise: Floats, advertised: Floats, period_days: float) -> PricePath:
    """From each period's average price, 0 without a sale, and the variance of its logarithm from the mix of lines."""
    priced = np.flatnonzero(price > 0)
    if not len(priced):
        return PricePath(np.full(len(price), np.nan), np.zeros(len(price)), advertised)
    logs, marked = np.log(price[priced]), advertised[priced] > 0
    # Sizes and extras move an average price a little every day. A shelf price mostly stands still.
    jitter = np.quantile(np.abs(np.diff(logs)), 0.25) / 0.45 if len(logs) > 7 else 0.0
    blur = _NOISE_DEVIATIONS * np.maximum(jitter, np.sqrt(np.nan_to_num(noise[priced])))
    shortest = _DAYS_THAT_MAKE_A_PRICE if period_days == 1 else 1
    # Counted in periods with a sale, since the others show no price.
    longest = max(round(LONGEST_OFFER_DAYS / period_days * len(priced) / (np.ptp(priced) + 1)), 1)
    envelope = _envelope(logs, shortest, longest)
    on_offer = envelope - logs > np.maximum(_SMALLEST_CUT, np.where(marked, 0, blur))
    moves = _stray_moves(logs, on_offer, marked, np.maximum(_SAME_PRICE, blur * (noise[priced] > 0)))
    moves_daily = bool(moves > max(len(logs) * period_days / _DAYS_BETWEEN_MARKET_MOVES, 4))
    on_offer &= marked | (not moves_daily)
    for step in (1, -1):
        running = _still_running(logs[::step], on_offer[::step], marked[::step], blur[::step], longest)
        if running < shortest or _ends_like_the_others(logs[::step], on_offer[::step], marked[::step], running):
            on_offer[::step][len(logs) - running :] = True
    between = np.full(len(price), np.nan)
    steady = median_filter(logs[~on_offer], 2 * shortest - 1, mode="nearest")
    between[priced[~on_offer]] = steady if moves_daily else _steps(steady, max(_SAME_PRICE, float(np.median(blur))))
    usual = np.fmin(pd.Series(between).ffill().to_numpy(), pd.Series(between).bfill().to_numpy())
    usual = np.where(np.isnan(usual), logs.max(), usual)
    cut = np.full(len(price), np.nan)
    cut[priced] = on_offer * (usual[priced] - logs).clip(0)
    # A period without a sale inside an offer was on offer too.
    cut = np.nan_to_num(np.minimum(pd.Series(cut).ffill().to_numpy(), pd.Series(cut).bfill().to_numpy()))
    return PricePath(np.exp(usual).round(10), cut * (cut > _SAME_PRICE), advertised, moves_daily)


def spells(flags: Flags) -> tuple[Positions, Positions]:
    """Where each run of true values starts, and the place after its end."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def _envelope(logs: Floats, shortest: int, longest: int) -> Floats:
    """A price that stood for less than `shortest` periods is no ceiling to measure cuts from."""
    margin = longest + shortest
    padded = np.pad(logs, margin, mode="edge")
    return np.asarray(grey_closing(grey_opening(padded, shortest), longest + 1))[margin:-margin]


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


def _ends_like_the_others(logs: Floats, on_offer: Flags, marked: Flags, running: int) -> bool:
    """Whether a cut is advertised, or more of the product's cuts ended at about this age than went on to last."""
    if marked[len(logs) - running :].any():
        return True
    before = slice(0, len(logs) - running)
    starts, ends = spells(on_offer[before])
    kept = logs[before][~on_offer[before]]
    lasting_cuts = np.sum(np.diff(kept) < (logs[-1] - logs[before][-1]) / 2)
    return bool(np.sum(1.5 * (ends - starts) >= running) > lasting_cuts)


def _steps(logs: Floats, same: float) -> Floats:
    """Each stretch of prices that stay within `same` of their mean so far, at its median."""
    starts, total = [0], 0.0
    for place, value in enumerate(logs.tolist()):
        if place > starts[-1] and abs(value - total / (place - starts[-1])) > same:
            starts.append(place)
            total = 0.0
        total += value
    stretches = np.split(logs, starts[1:]) if len(logs) else []
    return np.concatenate([logs[:0], *(np.full(len(each), np.median(each)) for each in stretches)])
