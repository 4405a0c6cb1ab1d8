"""From a shop's sales file to each product's demand, in steps that a page can show and a user can correct.

table = read_table(content, "sales.csv")
columns = guess_columns(table)                 # or guess_columns(table, price="Till price")
history = read_history(table, columns)
fit = fit_product(history.product("Sourdough loaf"))
"""

from perish_core.sales.fitting.demand import Demand
from perish_core.sales.fitting.fit import NOT_AN_EXPERIMENT, ProductFit, fit_product, fit_products
from perish_core.sales.fitting.regression import HoldOut
from perish_core.sales.reading.ambiguity import AmbiguityError
from perish_core.sales.reading.columns.guess import guess_columns
from perish_core.sales.reading.columns.roles import COLUMN_LABELS, Columns
from perish_core.sales.reading.files.table import Table, read_table
from perish_core.sales.reading.history import ProductSales, SalesHistory, read_history
from perish_core.sales.reading.limits import MAX_FILE_BYTES
from perish_core.sales.reading.lines import LeftOut

__all__ = [
    "COLUMN_LABELS",
    "MAX_FILE_BYTES",
    "NOT_AN_EXPERIMENT",
    "AmbiguityError",
    "Columns",
    "Demand",
    "HoldOut",
    "LeftOut",
    "ProductFit",
    "ProductSales",
    "SalesHistory",
    "Table",
    "fit_product",
    "fit_products",
    "guess_columns",
    "read_history",
    "read_table",
]
