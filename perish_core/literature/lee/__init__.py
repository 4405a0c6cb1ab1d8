"""Lee, Oh and Hwang (2008): a main shelf and a clearance shelf whose sales grow with their displays."""

from perish_core.literature.lee.methods import grid_search, tabu_search
from perish_core.literature.lee.tables import tables
from perish_core.literature.paper import Method, Paper
from perish_core.models.clearance_shelf import ClearanceShelf

PAPER = Paper(
    model=ClearanceShelf,
    citation="Lee, Oh and Hwang 2008",
    summary="All six grid-search profits come out, but two of them only with a “discount” price above the list price. "
    "One tabu result is the best plan for the wrong transfer age.",
    methods=[
        Method(
            "Tabu search",
            "Searches along random directions that it has not used lately, then along its overall progress (a "
            "Hooke-Jeeves move). When it stalls, it restarts from a runner-up that it remembers. The seed is fixed.",
            tabu_search,
        ),
        Method(
            "Grid search",
            "Tries evenly spaced levels and clearance prices at each transfer age, and keeps the best.",
            grid_search,
        ),
    ],
    tables=tables,
)
