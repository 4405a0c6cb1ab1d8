"""One model of the shop's demand. docs/methods/demand.md and forecasts.md have the method.

    demand = fit_demand(history, holidays="DE-BW")
    demand.forecast(days=7)["Baguette"].quantile(0.65)

Data flows one way. `timeline` puts the sales on the shop's periods. `learning` finds what prices, offers and occasions
do to them. `study` follows the ordinary trade that is left, with running estimates that use no later day. `product`
multiplies the two together again.
"""

from perish_core.sales.demand.forecast import Forecast
from perish_core.sales.demand.prices.pooling import Sensitivity
from perish_core.sales.demand.product import ProductDemand, UsualWeek
from perish_core.sales.demand.shop import ShopDemand, demand_of, fit_demand

__all__ = ["Forecast", "ProductDemand", "Sensitivity", "ShopDemand", "UsualWeek", "demand_of", "fit_demand"]
