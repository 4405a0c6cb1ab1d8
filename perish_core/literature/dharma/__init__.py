"""Dharma, Lin and Lee 2019: price, ending stock and cycle when demand depends on age and on the display."""

from perish_core.literature.dharma.methods import alternate
from perish_core.literature.dharma.tables import tables
from perish_core.literature.paper import Method, Paper
from perish_core.models.shelf_display import ShelfDisplay

PAPER = Paper(
    model=ShelfDisplay,
    citation="Dharma, Lin and Lee 2019",
    summary="The example and every legible figure of Table 1 come out. The printed curvatures do not, but their signs "
    "are right, so the example's optimum stands.",
    methods=[
        Method(
            "Alternating method",
            "Starts at half the shelf life. Finds the best price and ending stock for the gap between deliveries, then "
            "the best gap for those, until the gap settles.",
            alternate,
        )
    ],
    tables=tables,
)
