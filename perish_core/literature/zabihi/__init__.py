"""Zabihi and Khakzar Bafraei: price, markdown time and cycle when demand fades with age."""

from perish_core.literature.paper import Method, Paper
from perish_core.literature.zabihi.methods import alternate
from perish_core.literature.zabihi.tables import tables
from perish_core.models.markdown_timing import MarkdownTiming

PAPER = Paper(
    model=MarkdownTiming,
    citation="Zabihi and Khakzar Bafraei",
    summary="The printed plans earn the printed profits, but most stop just short of the peak, and that peak is only "
    "a local one: with frequent deliveries, never marking down earns more.",
    methods=[
        Method(
            "Alternating method",
            "Finds the markdown time and the gap between deliveries at which profit levels off for the price, then the "
            "best price for those times, until the price settles. It never considers doing without a markdown.",
            alternate,
        )
    ],
    tables=tables,
)
