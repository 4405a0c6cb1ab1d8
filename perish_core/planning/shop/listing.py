"""What the sales alone say of a product, for the table in which its facts are typed."""

from dataclasses import dataclass

from perish_core.planning.facts import Facts
from perish_core.planning.product_plan import facts_in_file, lacking, lacks_tax_rate
from perish_core.sales.demand import ProductDemand


@dataclass(frozen=True)
class Listing:
    """`facts` are those that the file gives, and `lacks` names those that an order needs besides."""

    facts: Facts
    lacks: tuple[str, ...]
    has_stopped: bool
    units: float


def listing_of(demand: ProductDemand) -> Listing:
    facts = facts_in_file(demand)
    lacks = (*lacking(demand, facts), *["tax_rate"] * lacks_tax_rate(demand.sales))
    return Listing(facts, lacks, demand.stopped, demand.sales.total_units)
