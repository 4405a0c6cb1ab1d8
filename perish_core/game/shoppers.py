"""A game's shoppers. They are part of the link's format: any change here would change every stored score.

NumPy does not promise the same random numbers in its next version, so these come from SHAKE-256 (FIPS 202). The hash
of the text "<seed>/<day>" is read as big-endian 32-bit words, and word w is the uniform number (w + ½) / 2³².

- The first number gives the count of regulars, by inverting its distribution function.
- The second gives the bargain hunters in the same way, for every sticker, so a deeper one never draws fewer.
- Each regular has three more: whether they dig for the freshest, come after the stickers go on, and would switch.
"""

from functools import lru_cache
from hashlib import shake_256

import numpy as np
from scipy.special import pdtr

from perish_core.game.setting import DAYS, Setting
from perish_core.simulation.demand import Shoppers
from perish_core.simulation.exact.counts import regulars
from perish_core.simulation.shop import Array
from perish_core.simulation.week import WEEK


@lru_cache(maxsize=64)
def shoppers_of(setting: Setting) -> Shoppers:
    """Every day's shoppers, with their response to each sticker that the shop allows."""
    markdowns = [0.0, *setting.shop.markdowns]
    by_kind = zip(*(_one_day(setting, day, markdowns) for day in range(DAYS)), strict=True)
    return Shoppers._make([*(np.array(kind, np.int64)[..., None] for kind in by_kind), np.array(markdowns)])


def _uniforms(seed: int, day: int, count: int) -> Array:
    words = shake_256(f"{seed}/{day}".encode()).digest(4 * count)
    return (np.frombuffer(words, ">u4") + 0.5) / 2**32


def _one_day(setting: Setting, day: int, markdowns: list[float]) -> list[object]:
    """The counts in the order of `Shoppers`."""
    trade = setting.shop.trade
    factor = trade.week[day % WEEK]
    for_regulars, for_hunters = _uniforms(setting.seed, day, 2)
    count = int(regulars(trade, trade.mean * factor).cumsum().searchsorted(for_regulars))
    digging, arriving, switching = _uniforms(setting.seed, day, 2 + 3 * count)[2:].reshape(count, 3).T
    digs, is_late = digging < trade.fresh_share, arriving < trade.sticker_window
    switchers = [np.sum(digs & is_late & (switching < trade.switch_chance(markdown))) for markdown in markdowns]
    useful = np.arange(setting.largest_order)  # more hunters than one delivery's units would buy no more
    hunters = [np.sum(pdtr(useful, trade.hunters(markdown) * factor) < for_hunters) for markdown in markdowns]
    groups = (~digs & ~is_late, digs & ~is_late, ~digs & is_late, digs & is_late)
    return [*map(np.sum, groups), switchers, hunters]
