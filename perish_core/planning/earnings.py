"""What the shop took and kept, by arithmetic on its sales. Nothing here is forecast.

Takings are as on the till. Profit is takings net of tax, less the cost of what was sold and of any waste on record.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from perish_core.planning.facts import Facts
from perish_core.planning.shop.range import Range
from perish_core.simulation.week import WEEK

RECENT_WEEKS = 4
_SUMS = ["units", "takings", "profit", "costed_takings"]
_USUAL_PRICE = 0.75  # the quantile of a quarter's prices, which offers seldom reach


@dataclass(frozen=True, eq=False)
class Books:
    """A cost in the file has a date, so for the past it outranks one that was typed, which is today's."""

    shop: Range

    @cached_property
    def _facts(self) -> pd.DataFrame:
        """By product, the typed `price`, `unit_cost` and `cost_share`, and the `tax_rate` that its prices include."""
        history, defaults, names = self.shop.history, self.shop.shop.defaults, [*self.shop.history.products]
        columns = ["price", "unit_cost", "cost_share", "tax_rate"]

        def frame(rows: list[Facts]) -> pd.DataFrame:
            return pd.DataFrame([[getattr(row, name) for name in columns] for row in rows], names, columns, float)

        facts = frame([self.shop.facts(name) for name in names])
        if history.prices_include_tax is not None:
            rates = history.totals["tax_rate"].groupby("product", observed=True).median().clip(upper=1)
            facts["tax_rate"] = facts["tax_rate"].fillna(rates if history.prices_include_tax else 0)
        return facts.fillna(frame([defaults] * len(names))).fillna({"tax_rate": 0})

    @cached_property
    def _dated_costs(self) -> pd.Series:
        costs = self.shop.history.totals["unit_cost"].groupby("product", observed=True).ffill()
        return costs.groupby("product", observed=True).bfill()

    @cached_property
    def lines(self) -> pd.DataFrame:
        """By product and period: `units`, `takings`, `profit` and the `costed_takings` behind it; NaN if unknown."""
        history, totals = self.shop.history, self.shop.history.totals
        products, periods = (totals.index.get_level_values(level) for level in ("product", "period"))
        facts = self._facts.loc[products].set_axis(totals.index)
        scale = facts["price"] if history.price_is_ratio else 1
        price, unpriced = (totals["price"] * scale).fillna(facts["price"]), totals["units"] - totals["priced_units"]
        takings = (totals["revenue"] * scale + (unpriced * price).fillna(0)).where(price.notna() | (unpriced == 0))
        quarters = pd.DatetimeIndex(periods).to_period("Q") if history.period_days else np.zeros(len(totals))
        usual = price.groupby([products, quarters], observed=True).transform("quantile", _USUAL_PRICE)
        net = 1 / (1 + facts["tax_rate"])
        cost = self._dated_costs.fillna(facts["unit_cost"]).fillna(facts["cost_share"] * usual * net)
        profit = takings * net - cost * (totals["units"] + totals["wasted"].fillna(0))
        columns = [totals["units"], takings, profit, takings.where(profit.notna())]
        return pd.DataFrame(dict(zip(_SUMS, columns, strict=True)))

    def till_price(self, name: str, price: float) -> float:
        """In money, a price that the file may write as a share of the full one; NaN if that is not known."""
        return price * self._facts["price"][name] if self.shop.history.price_is_ratio else price

    def net_share(self, name: str) -> float:
        """Of a price, after tax."""
        return 1 / (1 + self._facts["tax_rate"][name])

    def unit_cost(self, name: str, start: pd.Timestamp, end: pd.Timestamp, usual_price: float) -> float:
        """On those days; NaN if it is not known."""
        dated, facts = self._dated_costs.loc[name], self._facts.loc[name]
        then = dated[(dated.index >= start) & (dated.index <= end)]
        choices: list[Any] = [(then if len(then) else dated).mean(), facts["unit_cost"]]
        choices.append(facts["cost_share"] * usual_price * self.net_share(name))
        return next((float(cost) for cost in choices if pd.notna(cost)), np.nan)


class Earnings(NamedTuple):
    """Each frame has the columns of `Books.lines`.

    Attributes:
        by_week: by the first day of each whole week, counted back from the file's end, or of each longer period.
            Empty without dates.
        recent: by product, the sums over the latest `days`, or over the whole of a file without dates.
        earlier: the shop's sums over as many days before those; None if the file does not go back so far.
        days: that `recent` covers; None without dates.
        last: the last date with a sale, at which they end.
    """

    by_week: pd.DataFrame
    recent: pd.DataFrame
    earlier: pd.Series | None
    days: int | None
    last: pd.Timestamp | None = None


def earnings(books: Books) -> Earnings:
    history, lines = books.shop.history, books.lines

    def by_product(rows: pd.DataFrame) -> pd.DataFrame:
        return rows.groupby("product", observed=True).sum(min_count=1)

    if history.period_days is None:
        return Earnings(pd.DataFrame(columns=_SUMS), by_product(lines), None, None)
    dates, length = pd.DatetimeIndex(lines.index.get_level_values("period")), max(history.period_days, WEEK)
    last = dates[lines["units"].to_numpy() > 0].max() if (lines["units"] > 0).any() else dates.max()
    if history.period_days < WEEK:
        covered = (last - dates.min()).days + round(history.period_days)
        starts = last - pd.to_timedelta((last - dates).days // WEEK * WEEK + WEEK - 1, unit="D")
        is_whole = (dates <= last) & ((starts >= dates.min()) | (covered < WEEK))
        lines, dates, length = lines[is_whole], starts[is_whole], min(covered, WEEK)
    else:
        lines, dates = lines[dates <= last], dates[dates <= last]
    by_week = lines.groupby(dates).sum(min_count=1)
    count = max(min(round(RECENT_WEEKS * WEEK / length), round((dates.max() - dates.min()).days / length) + 1), 1)
    age = np.round((dates.max() - dates).days / max(length, WEEK))
    earlier = lines[(age >= count) & (age < 2 * count)].sum(min_count=1) if age.max() >= 2 * count - 1 else None
    return Earnings(by_week, by_product(lines[age < count]), earlier, round(count * length), last)
