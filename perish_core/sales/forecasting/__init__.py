"""From a product's sales to the distribution of its demand on each coming day. See docs/methods/forecasts.md.

    forecast = forecast_product(history.product("Baguette"), days=14, holidays="DE-BW")
    forecast.mean, forecast.variance, forecast.quantile(0.65)

Every estimate is a running one, which uses no later day. One `Forecaster` so serves every date of a backtest.
"""

from perish_core.sales.forecasting.calendar import public_holidays
from perish_core.sales.forecasting.forecast import Forecast
from perish_core.sales.forecasting.forecaster import Forecaster, forecast_product
from perish_core.sales.forecasting.hours import hourly_shares

__all__ = ["Forecast", "Forecaster", "forecast_product", "hourly_shares", "public_holidays"]
