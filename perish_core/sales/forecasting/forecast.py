"""A product's coming demand, period by period."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from perish_core.sales.fitting.demand import FLAT_WEEK, daily_demand
from perish_core.sales.forecasting.distribution import Distributions
from perish_core.sales.forecasting.horizon import calibrated
from perish_core.sales.forecasting.running import Flags, Floats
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


def undated_forecast(sales: ProductSales, rows: int) -> Forecast:
    """Without dates the rows have no order, so every coming one is like the average of those in stock."""
    periods = sales.periods
    in_stock = periods["units"][~periods["stock_out"].astype(bool)]
    units = in_stock if len(in_stock) else periods["units"]
    demand = daily_demand(units, None, FLAT_WEEK)
    index = pd.RangeIndex(1, rows + 1, name="period")
    return Forecast(
        product=sales.name,
        period_days=None,
        mean=pd.Series(demand.mean, index=index, name="mean"),
        variance=pd.Series(demand.mean if demand.sd is None else demand.sd**2, index=index, name="variance"),
        closed=pd.Series(False, index=index, name="closed"),
        holiday=pd.Series("", index=index, name="holiday"),
        notes=("There are no dates, so every period gets the average of the file's rows.",),
        counted=np.full(rows, not sales.sold_by_weight),
    )
