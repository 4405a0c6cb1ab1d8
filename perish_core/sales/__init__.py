"""From a shop's sales file to each product's demand, in steps that a page can show and a user can correct.

table = read_table(content, "sales.csv")
columns = guess_columns(table)                 # or guess_columns(table, price="Till price")
history = read_history(table, columns)
fit = fit_product(history.product("Sourdough loaf"))
"""

from perish_core.sales.demand import ShopDemand, fit_demand
from perish_core.sales.fitting.demand import Demand
from perish_core.sales.fitting.fit import NOT_AN_EXPERIMENT, ProductFit, fit_product, fit_products
from perish_core.sales.fitting.regression import HoldOut
from perish_core.sales.fitting.reliability import Doubt
from perish_core.sales.forecasting import Forecast, forecast_product
from perish_core.sales.reading.ambiguity import AmbiguityError
from perish_core.sales.reading.choices import read_files, read_frame
from perish_core.sales.reading.columns.guess import guess_columns
from perish_core.sales.reading.columns.roles import COLUMN_LABELS, Columns
from perish_core.sales.reading.files.table import Table
from perish_core.sales.reading.history import ProductSales, SalesHistory, read_history
from perish_core.sales.reading.limits import MAX_FILE_BYTES
from perish_core.sales.reading.opening import read_table, read_tables
from perish_core.sales.reading.rows.account import LeftOut
from perish_core.sales.reading.summary import describe_best_sellers

__all__ = [
    "COLUMN_LABELS",
    "MAX_FILE_BYTES",
    "NOT_AN_EXPERIMENT",
    "AmbiguityError",
    "Columns",
    "Demand",
    "Doubt",
    "Forecast",
    "HoldOut",
    "LeftOut",
    "ProductFit",
    "ProductSales",
    "SalesHistory",
    "ShopDemand",
    "Table",
    "describe_best_sellers",
    "fit_demand",
    "fit_product",
    "fit_products",
    "forecast_product",
    "guess_columns",
    "read_files",
    "read_frame",
    "read_history",
    "read_table",
    "read_tables",
]
