"""A product's latest sales, and the forecast that its orders rest on."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.planning.product_plan import Job
from perish_core.quantity import Quantity
from perish_core.sales import ProductFit
from perish_core.sales.fitting.reliability import period_name
from perish_core.story import Chart, Series

_DAYS_AHEAD, _LONGER_PERIODS_AHEAD = 14, 6
_PERIODS_BACK = 28
_BAND = (0.1, 0.9)


def forecast_chart(job: Job, fit: ProductFit) -> Chart | None:
    """None if the sales have no dates, or none are forecast. Raises ValueError for an event that is not valid."""
    if not fit.period_days:
        return None
    days = _DAYS_AHEAD if fit.period_days == 1 else round(_LONGER_PERIODS_AHEAD * fit.period_days)
    forecast, period = job.demand.forecast(days), period_name(fit.period_days)
    is_open = ~forecast.closed
    mean, sold = forecast.mean[is_open], job.sales.periods["units"].tail(_PERIODS_BACK)
    if not mean.any():
        return None
    band = [forecast.quantile(level)[is_open].to_numpy() for level in _BAND]
    series = [
        Series("Sold", _dates(sold), sold.to_numpy(), "points"),
        Series("Forecast", _dates(mean), mean.to_numpy()),
        Series("Likely range", _dates(mean), band, "band"),
    ]
    caption = " ".join([f"Demand falls within the range on about four {period}s in five.", *forecast.notes])
    return Chart("The forecast", caption, Quantity("Date"), Quantity("Demand", f"units per {period}"), series)


def _dates(values: pd.Series) -> NDArray[np.str_]:
    return values.index.astype(str).to_numpy(dtype=str)
