"""A product's coming demand, period by period."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from perish_core.sales.demand.level.distribution import Distributions
from perish_core.sales.demand.level.horizon import calibrated
from perish_core.sales.demand.running import Flags, Floats
from perish_core.sales.reading.history import ProductSales


@dataclass(frozen=True, eq=False)
class Forecast:
    """Each Series has a row for every coming day, or for every week of a weekly file. A closed day's demand is zero.

    An undated file's rows are numbered from 1.
    """

    product: str
    period_days: float | None  # 1 for daily sales, 7 for weekly, None without dates
    mean: pd.Series
    variance: pd.Series
    closed: pd.Series  # true where the shop is known or expected to be closed
    holiday: pd.Series  # the name of a public holiday, and otherwise empty
    notes: tuple[str, ...]  # for the user: what was assumed
    counted: Flags = field(repr=False)  # for each row, whether demand comes in whole units
    # For each row, how earlier outcomes ranked in their forecasts.
    _past_scores: tuple[Floats, ...] = field(default=(), repr=False)

    def quantile(self, level: float) -> pd.Series:
        """The amount that covers demand on this share of such days. For whole units, round it to the nearest.

        Raises ValueError unless 0 < level < 1.
        """
        if not 0 < level < 1:
            raise ValueError(f"level must be between 0 and 1, such as 0.65, not {level}.")
        distinct = {id(scores): scores for scores in self._past_scores}
        asked = {key: calibrated(level, scores) for key, scores in distinct.items()}
        levels = np.array([asked[id(scores)] for scores in self._past_scores] or [level] * len(self.mean))
        amounts = Distributions(self.mean.to_numpy(), self.variance.to_numpy(), self.counted).quantile(levels)
        return pd.Series(amounts, index=self.mean.index, name=level)


def joined(forecasts: Sequence[Forecast]) -> Forecast:
    """One product's forecasts, one after another."""
    return replace(
        forecasts[0],
        mean=pd.concat(each.mean for each in forecasts),
        variance=pd.concat(each.variance for each in forecasts),
        closed=pd.concat(each.closed for each in forecasts),
        holiday=pd.concat(each.holiday for each in forecasts),
        counted=np.concatenate([each.counted for each in forecasts]),
        _past_scores=tuple(scores for each in forecasts for scores in each._past_scores),
    )


def undated_forecast(sales: ProductSales, rows: int) -> Forecast:
    """Without dates the rows have no order, so every coming one is like the average of those in stock."""
    periods = sales.periods
    in_stock = periods["units"][~periods["stock_out"].astype(bool)]
    units = in_stock if len(in_stock) else periods["units"]
    mean = float(units.mean()) if len(units) else 0.0
    index = pd.RangeIndex(1, rows + 1, name="period")
    return Forecast(
        product=sales.name,
        period_days=None,
        mean=pd.Series(mean, index=index, name="mean"),
        variance=pd.Series(units.var() if len(units) > 1 else mean, index=index, name="variance"),
        closed=pd.Series(False, index=index, name="closed"),
        holiday=pd.Series("", index=index, name="holiday"),
        notes=("There are no dates, so every period gets the average of the file's rows.",),
        counted=np.full(rows, not sales.sold_by_weight),
    )
