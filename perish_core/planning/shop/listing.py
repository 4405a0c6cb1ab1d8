"""What the sales alone say of a product, for the table in which its facts are typed."""

from dataclasses import dataclass

from perish_core.planning.facts import Facts
from perish_core.planning.product_plan import facts_in_file, lacking, lacks_tax_rate
from perish_core.sales import ProductSales, fit_product


@dataclass(frozen=True)
class Listing:
    """`facts` are those that the file gives, and `lacks` names those that an order needs besides."""

    facts: Facts
    lacks: tuple[str, ...]
    has_stopped: bool
    units: float


def listing_of(sales: ProductSales) -> Listing:
    fit = fit_product(sales, with_elasticity=False)
    facts = facts_in_file(fit)
    lacks = (*lacking(fit, facts), *["tax_rate"] * lacks_tax_rate(fit))
    return Listing(facts, lacks, fit.discontinued, fit.total_units)
