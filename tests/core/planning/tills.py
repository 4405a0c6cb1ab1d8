"""Synthetic tills for the tests of orders and backtests."""

import datetime as dt
from functools import cache

import numpy as np
import pandas as pd

from perish_core.planning.facts import Facts
from perish_core.planning.shop.range import Range
from perish_core.planning.shop.shop_file import ShopFile
from perish_core.planning.shop_demand import Jobs, learn, learnt_from
from perish_core.sales import read_files

WEEK = np.array([0.8, 0.8, 0.9, 1.0, 1.1, 1.6, 0.8])
MONDAY = dt.date(2026, 5, 25)  # the day after twenty weeks of sales
_FITS = {}


def day(number):
    return MONDAY + dt.timedelta(days=number)


def till(means=(("Bun", 40),), weeks=20, seed=0, noise=True, closed=()):
    generator, dates = np.random.default_rng(seed), pd.date_range(end=day(-1), periods=7 * weeks)
    frames = []
    for name, mean in means:
        usual = mean * np.tile(WEEK, weeks)
        units = generator.poisson(generator.gamma(40, usual / 40)) if noise else usual.round().astype(int)
        frames.append(pd.DataFrame({"Date": dates, "Product": name, "Units": units, "Price": 2.0}))
    rows = pd.concat(frames, ignore_index=True)
    return rows[~rows["Date"].dt.day_of_week.isin(closed)]


@cache
def _read(text):
    return read_files([("till.csv", text.encode())])


def demand_of(shop):
    """Many tests share a till, and so its fit."""
    key = shop.history, learnt_from(shop)
    return _FITS[key] if key in _FITS else _FITS.setdefault(key, learn(shop))


def range_of(rows, events=(), region=None, products=None, offers=(), **facts):
    history = _read(rows.to_csv(index=False))
    defaults = Facts(**{"unit_cost": 0.7, "shelf_life": 1, "lead_time": 0} | facts)
    return Range(history, ShopFile(products or {}, defaults, region=region, events=tuple(events), offers=tuple(offers)))


def job_of(shop, name="Bun"):
    return Jobs(shop, demand_of(shop))(name)


def units(line):
    """By the day that they are for, with MONDAY as 0."""
    return {(order.arrives - MONDAY).days: order.units for order in line.orders}
