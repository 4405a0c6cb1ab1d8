"""Sales and profit per period of both shelves in their steady state, for arrays of plans."""

import numpy as np

from perish_core.model import Account, Numbers
from perish_core.models.clearance_shelf.parameters import ClearanceParameters
from perish_core.models.clearance_shelf.shelf import DisplayShelf


def main_shelf(model: ClearanceParameters) -> DisplayShelf:
    """Return the main shelf, at the list price."""
    return DisplayShelf.priced(model.main_scale, model.main_display, model.main_elasticity, model.list_price)


def clearance_shelf(model: ClearanceParameters, price: Numbers) -> DisplayShelf:
    """Return the clearance shelf at this price."""
    return DisplayShelf.priced(model.clearance_scale, model.clearance_display, model.clearance_elasticity, price)


def highest_price(model: ClearanceParameters) -> Numbers:
    """Return the highest clearance price that is allowed."""
    return model.max_clearance_ratio * model.list_price


def account(
    model: ClearanceParameters, order_up_to: Numbers, transfer_age: Numbers, clearance_price: Numbers
) -> Account:
    """Return the money and goods per period under these plans."""
    main = main_shelf(model).flow(order_up_to)
    aged = main.left / transfer_age
    is_open = transfer_age < model.shelf_life
    price = np.where(is_open, clearance_price, 0)
    transferred, periods = aged * is_open, np.maximum(model.shelf_life - transfer_age, 1)
    shelf = clearance_shelf(model, price)
    level = shelf.steady_level(transferred, periods)
    clearance = shelf.flow(level)
    wasted = np.where(is_open, clearance.left / periods, aged)
    breakdown = {
        "revenue": model.list_price * main.sold + price * clearance.sold,
        "purchases": -model.unit_cost * (main.sold + aged),
        "storage": -model.holding_cost * (main.mean_stock + clearance.mean_stock),
        "deliveries": -model.order_cost,
        "disposal": -model.disposal_cost * wasted,
    }
    metrics = {
        "order_quantity": main.sold + aged,
        "units_sold": main.sold + clearance.sold,
        "units_wasted": wasted,
        "units_transferred": transferred,
        "clearance_sold": clearance.sold,
        "clearance_stock": level,
    }
    return Account(breakdown, metrics)
