"""What a plan needs and a sales file may not say."""

from typing import Any, Self

from perish_core.declared import Declared, parameter
from perish_core.planning.standing_orders import standing_units
from perish_core.simulation.week import DAY_CHOICES, WEEK
from perish_core.units import MONEY, SHARE, TIME, UNITS


# fmt: off
class Facts(Declared):
    """Prices and costs are for one unit as the file counts it: a kilogram, for goods sold by weight."""

    price: float | None = parameter(
        None, "Full price", MONEY, above_low=True, help="For one unit as the file counts it, such as a kilogram.")
    unit_cost: float | None = parameter(
        None, "Cost price", MONEY, above_low=True, help="For one unit as the file counts it, such as a kilogram.")
    cost_share: float | None = parameter(
        None, "Cost as a share of the price", SHARE, above_low=True, high=10, help="Used where no cost is known.")
    shelf_life: int | None = parameter(None, "Shelf life", TIME, low=1, high=365, help="From delivery to the bin.")
    pack_size: float | None = parameter(
        None, "Pack size", above_low=True, help="For goods sold by weight: 0.5 if a shopper takes half a kilogram.")
    period_days: float | None = parameter(
        None, "Time that one row covers", TIME, above_low=True, high=366, help="For a file without dates: 7 if weekly.")
    lead_time: int | None = parameter(
        None, "From order to delivery", TIME, high=14, help="0 if it arrives before you open.")
    case_size: int | None = parameter(None, "Case size", UNITS, low=1, high=1e4, help="Orders are whole cases.")
    tax_rate: float | None = parameter(
        None, "Tax included in the price", SHARE, high=1,
        help="The rate of VAT or sales tax, if prices include it. Margins are counted without it.")
    delivery_days: tuple[str, ...] | None = parameter(
        None, "Delivery days", choices=DAY_CHOICES, help="Such as mon,thu or mon-fri. Every open day if not given.")
    supplier: str | None = parameter(None, "Supplier", max_length=80, help="The order sheet is grouped by it.")
    leave_out: bool | None = parameter(None, "Leave out", help="For what does not go off, such as mugs and gift cards.")
    category: str | None = parameter(
        None, "Category", max_length=80, help="Products that shoppers choose between. It outranks the file's.")
    standing_order: tuple[float, ...] | None = parameter(
        None, "Standing order", UNITS, high=1e7, max_length=WEEK,
        help="Promised to a customer and not rung through the till: 20 for each delivery day, or mon 20, fri 30.")
    largest_order: int | None = parameter(
        None, "Largest order", UNITS, low=1, high=1e9,
        help="The most that can be made or delivered in a day, standing orders included.")
    service_target: float | None = parameter(
        None, "Shoppers to serve, at least", SHARE, high=0.999, help="Without it, orders aim only at profit.")
    # fmt: on

    def __init__(self, /, **values: Any) -> None:
        super().__init__(**values | {"standing_order": standing_units(values.get("standing_order"))})

    def over(self, fallback: Self) -> Self:
        """These facts, with the gaps filled from `fallback`."""
        return fallback.replace(**{name: value for name, value in self.values.items() if value is not None})
