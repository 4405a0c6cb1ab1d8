"""A product's coming demand, period by period."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from perish_core.sales.forecasting.distribution import Distributions
from perish_core.sales.forecasting.horizon import calibrated
from perish_core.sales.forecasting.running import Floats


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
    whole_units: bool  # whether the product is counted, so that its quantiles are whole numbers
    notes: tuple[str, ...] = ()  # for the user: what was assumed
    _past_scores: tuple[Floats, ...] = field(default=(), repr=False)  # for each row

    def quantile(self, level: float) -> pd.Series:
        """The least amount that covers demand on this share of such days. Raises ValueError unless 0 < level < 1."""
        if not 0 < level < 1:
            raise ValueError(f"level must be between 0 and 1, such as 0.65, not {level}.")
        distinct = {id(scores): scores for scores in self._past_scores}
        asked = {key: calibrated(level, scores) for key, scores in distinct.items()}
        levels = np.array([asked[id(scores)] for scores in self._past_scores] or [level] * len(self.mean))
        counted = np.full(len(levels), self.whole_units)
        amounts = Distributions(self.mean.to_numpy(), self.variance.to_numpy(), counted).quantile(levels)
        return pd.Series(amounts, index=self.mean.index, name=level)
