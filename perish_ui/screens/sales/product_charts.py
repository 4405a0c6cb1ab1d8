"""One product's forecast, its past and its week, as the shop's demand model sees them."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.quantity import Quantity
from perish_core.sales.demand import ProductDemand
from perish_core.sales.fitting.reliability import count_prices, period_name
from perish_core.simulation.week import WEEKDAYS
from perish_core.story import Chart, Series
from perish_core.units import MONEY, SHARE

_DAYS_AHEAD, _LONGER_PERIODS_AHEAD = 14, 6
_PERIODS_BACK = 28
_BAND = (0.1, 0.9)
_MOST_POINTS = 1500


def product_charts(demand: ProductDemand) -> list[Chart]:
    sales, past = demand.sales, demand.history
    past = past[past["on_sale"]]
    sold = Quantity("Sold", f"units per {period_name(sales.period_days)}")
    when = _dates(past) if sales.period_days else np.arange(1, len(past) + 1)
    charts = [
        forecast_chart(demand),
        Chart("Sales over time", "", Quantity("Date" if sales.period_days else "Row"), sold, _points(past, when)),
    ]
    priced = past[past["price"] > 0]
    if count_prices(priced["price"]) > 1:
        caption = "As they were, with the weekdays and the seasons still in them."
        price = Quantity("Price", SHARE if sales.price_is_ratio else MONEY)
        charts.append(Chart("Sales against price", caption, price, sold, _points(priced, priced["price"].to_numpy())))
    if sales.period_days == 1:
        bars = [Series("Sales", [day[:3] for day in WEEKDAYS], demand.usual_week().weekday_factors, "bar")]
        caption = "An average trading day is 100%."
        charts.append(Chart("The week", caption, Quantity("Weekday"), Quantity("Sales", SHARE), bars))
    return [chart for chart in charts if chart and chart.series]


def _points(past: pd.DataFrame, x: NDArray[np.generic]) -> list[Series]:
    is_shown, on_offer = np.arange(len(past)) % (len(past) // _MOST_POINTS + 1) == 0, past["on_offer"].to_numpy()
    kinds = {"At the usual price": is_shown & ~on_offer, "On offer": is_shown & on_offer}
    return [
        Series(name, x[rows], past["units"].to_numpy()[rows], "points") for name, rows in kinds.items() if rows.any()
    ]


def forecast_chart(demand: ProductDemand) -> Chart | None:
    """None if the sales have no dates, or none are forecast."""
    if not (period_days := demand.sales.period_days):
        return None
    days = _DAYS_AHEAD if period_days == 1 else round(_LONGER_PERIODS_AHEAD * period_days)
    forecast, period = demand.forecast(days), period_name(period_days)
    is_open = ~forecast.closed
    mean, sold = forecast.mean[is_open], demand.sales.periods["units"].tail(_PERIODS_BACK)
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


def _dates(values: pd.Series | pd.DataFrame) -> NDArray[np.str_]:
    return values.index.astype(str).to_numpy(dtype=str)
