"""Did it pay? The money gained or lost by each past offer and lasting change of price.

With u units sold at the price p, u₀ that would have sold at the usual price p₀, and the cost c, all net of tax,

    gain = u·(p − c + funding) − u₀·(p₀ − c) + the neighbours' change + the dip afterwards·(p₀ − c).

The neighbours' change in takings counts at their own margin. The doubts about u₀ and about the neighbours are taken as
independent, so the halves of their 80% ranges add as squares.
"""

import math
from collections.abc import Callable
from enum import StrEnum, auto
from typing import Any

import numpy as np
import pandas as pd

from perish_core.planning.earnings import Books
from perish_core.sales import ShopDemand

_WITHOUT = ["units_without", "units_without_low", "units_without_high"]
_MONEY = ["own_gain", "neighbours_gain", "dip_gain", "gain", "gain_low", "gain_high"]


class Verdict(StrEnum):
    PAID = auto()
    LOST = auto()
    UNCLEAR = auto()  # its range takes in both
    NO_COST = auto()


def offer_payoffs(offers: pd.DataFrame, demand: ShopDemand, books: Books) -> pd.DataFrame:
    """The rows of `demand.past_offers()` with their `verdict` and `gain`, its range, and its three parts.

    Prices that the file gives as a share of the full one become money.
    """
    margins = _neighbours_margins(demand, books)
    return _with_money(offers, books, "usual_price", lambda row: _offer_gain(row, books, margins))


def change_payoffs(changes: pd.DataFrame, books: Books) -> pd.DataFrame:
    """As `offer_payoffs`, for `demand.past_price_changes()`. Each is judged on its own product's sales.

    A rise adds no sales, and a cut loses none. Where it seems to, `is_masked` is true: something else, such as the
    season, moved them. None of that is credited to the price, and it may hide an effect as large as itself.
    """
    side = np.sign(changes["price"] - changes["old_price"])
    lost = side.to_numpy()[:, None] * changes[_WITHOUT].sub(changes["units"], axis=0).to_numpy(dtype=float)
    likely, least, most = lost[:, 0], lost.min(axis=1), lost.max(axis=1)
    most = np.where(likely < 0, np.maximum(most - likely, -likely), most)
    ends = [(changes["units"] + side * each.clip(min=0)).clip(lower=0) for each in (likely, least, most)]
    judged = changes.assign(
        units_without=ends[0],
        units_without_low=np.minimum(ends[1], ends[2]),
        units_without_high=np.maximum(ends[1], ends[2]),
        is_masked=likely < 0,
    )

    def gain(row: Any) -> list[float]:
        own, below, above, _ = _own_gain(row, row.old_price, row.price, books)
        return [own, 0, 0, own, own - below, own + above]

    return _with_money(judged, books, "old_price", gain)


def _with_money(rows: pd.DataFrame, books: Books, usual: str, gain: Callable[[Any], list[float]]) -> pd.DataFrame:
    scale = np.array([books.till_price(name, 1) for name in rows["product"]], dtype=float)
    rows = rows.assign(**{name: rows[name] * scale for name in ("price", usual)})
    money = pd.DataFrame([gain(row) for row in rows.itertuples()], rows.index, _MONEY, float)
    cases = [money["gain"].isna(), money["gain_low"] > 0, money["gain_high"] < 0]
    verdicts = np.select(cases, [Verdict.NO_COST.value, Verdict.PAID.value, Verdict.LOST.value], Verdict.UNCLEAR.value)
    return rows.join(money).assign(verdict=verdicts)


def _own_gain(row: Any, usual: float, costed_at: float, books: Books) -> tuple[float, float, float, float]:
    """The gain on the product itself, how far it may be below and above that, and the usual margin."""
    cost, net = books.unit_cost(row.product, row.start, row.end, costed_at), books.net_share(row.product)
    margin = usual * net - cost
    shifts = [margin * (row.units_without - end) for end in (row.units_without_low, row.units_without_high)]
    return row.units * (row.price * net - cost) - row.units_without * margin, -min(shifts), max(shifts), margin


def _offer_gain(row: Any, books: Books, margins: dict[str, tuple[float, float]]) -> list[float]:
    own, below, above, margin = _own_gain(row, row.usual_price, row.usual_price, books)
    own += row.units * _funding(row, books)
    share, per_unit = margins.get(row.product, (math.nan, math.nan))
    if math.isnan(share):  # no neighbour has a cost, so they are taken to be like this product
        share, per_unit = margin / row.usual_price, margin
    if books.shop.history.price_is_ratio:
        neighbours = row.neighbours_units * per_unit
    else:
        neighbours = row.neighbours_takings * share
    shifts = [per_unit * (end - row.neighbours_units) for end in (row.neighbours_units_low, row.neighbours_units_high)]
    gain = own + neighbours + (dip := row.dip_units * margin)
    return [own, neighbours, dip, gain, gain - math.hypot(below, min(shifts)), gain + math.hypot(above, max(shifts))]


def _funding(row: Any, books: Books) -> float:
    """For each unit, if the shop file has the offer."""
    start, end = row.start.date(), row.end.date()
    known = [offer for offer in books.shop.offers(row.product) if offer.start <= end and start <= offer.end]
    return known[-1].funding if known else 0


def _neighbours_margins(demand: ShopDemand, books: Books) -> dict[str, tuple[float, float]]:
    """By product, what the rest of its category keeps of its takings, and of each unit."""
    costed = books.lines.dropna(subset="profit")[["profit", "takings", "units"]]
    sums = costed.groupby("product", observed=True).sum().reindex(list(demand.products), fill_value=0)
    categories = demand.elasticities().set_index("product")["category"].dropna()
    sums = sums.loc[categories.index]
    rest = sums.groupby(categories).transform("sum") - sums
    rest = rest[(rest["takings"] > 1e-6) & (rest["units"] > 1e-6)]
    shares, per_unit = rest["profit"] / rest["takings"], rest["profit"] / rest["units"]
    return {str(name): (shares[name], per_unit[name]) for name in rest.index}
