"""From replayed days to each way's totals, and to how sure Perish's gain over it is.

The interval is Student's 95% interval for the sum of the daily gains, taken in blocks of a week so that runs of good
and bad days count once. Under four weeks, the days make four blocks. Products are added up by date first, since they
share their good and bad days.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from perish_core.planning.replay.replay import (
    FLOWS,
    FORESIGHT,
    LAST_WEEK,
    PERISH,
    RULE_OF_THUMB,
    SHOP,
    TUNED_RULE,
    Replay,
)
from perish_core.simulation.week import WEEK

RIVALS = (RULE_OF_THUMB, TUNED_RULE, LAST_WEEK, SHOP, FORESIGHT)
_FEWEST_BLOCKS = 4


class Performance(NamedTuple):
    """One way of ordering over the whole replay."""

    profit: float  # takings net of tax, less the cost of what was sold or wasted
    waste_share: float  # of the units that left the shelf
    fill_rate: float  # the share of the recorded sales that it had the stock for
    empty_days: int  # on which a product ran out


class Comparison(NamedTuple):
    """Perish and a rival on the same products. The interval is None for a replay of under four days."""

    own: Performance
    rival: Performance
    gain_by_day: pd.Series
    interval: tuple[float, float] | None
    products: int

    @property
    def gain(self) -> float:
        return self.own.profit - self.rival.profit


def score(replays: Sequence[Replay], way: str) -> Performance:
    """The products' total. Each must have been replayed in this way."""
    days = np.concatenate([replay.ways[way].to_numpy() for replay in replays])
    profit, sold, wasted, missed = days.sum(axis=0).tolist()
    return Performance(
        profit,
        wasted / (sold + wasted) if wasted else 0.0,
        sold / (sold + missed) if missed else 1.0,
        int((days[:, FLOWS.index("missed")] > 0).sum()),
    )


def comparisons(replays: Sequence[Replay]) -> dict[str, Comparison]:
    """Perish against each rival, on the products for which that rival is known."""
    compared = {}
    for rival in RIVALS:
        if both := [replay for replay in replays if rival in replay.ways]:
            gains = [replay.ways[PERISH]["profit"] - replay.ways[rival]["profit"] for replay in both]
            by_day = pd.concat(gains).groupby(level=0).sum() if len(gains) > 1 else gains[0]
            compared[rival] = Comparison(score(both, PERISH), score(both, rival), by_day, _interval(by_day), len(both))
    return compared


def _interval(gains: pd.Series) -> tuple[float, float] | None:
    if len(gains) < _FEWEST_BLOCKS:
        return None
    count = max(round(len(gains) / WEEK), _FEWEST_BLOCKS)
    means = np.array([block.mean() for block in np.array_split(gains.to_numpy(), count)])
    margin = float(len(gains) * stdtrit(count - 1, 0.975) * means.std(ddof=1) / count**0.5)
    return float(gains.sum()) - margin, float(gains.sum()) + margin
