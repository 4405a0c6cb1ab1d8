"""Chang, Teng, Ouyang and Dye (2006): one price and a calendar of deliveries, when only some shoppers wait."""

from perish_core.literature.chang.methods import shoot
from perish_core.literature.chang.tables import tables
from perish_core.literature.paper import Method, Paper
from perish_core.models.season_plan import SeasonPlan
from perish_core.result import Result
from perish_core.units import number

_CLEARLY = 1e-13  # of the largest eigenvalue: anything smaller may be rounding


def _check_times(model: SeasonPlan, result: Result) -> str:
    eigenvalues = model.times_curvature(result)
    if not len(eigenvalues):
        return "Every time in the calendar is at an end of the season, so the times have no curvature to check."
    lowest, highest = eigenvalues[0], eigenvalues[-1]
    found = (
        f"In the one free time of the calendar, the second derivative is {number(highest)}"
        if len(eigenvalues) == 1
        else f"In the {len(eigenvalues):,} free times of the calendar, the Hessian's eigenvalues run from "
        f"{number(lowest)} to {number(highest)}"
    )
    if highest < _CLEARLY * lowest < 0:
        return f"{found}, so profit curves downwards however the times move."
    return f"{found}. That is not clearly negative throughout, so this test cannot confirm a peak in the times."


PAPER = Paper(
    model=SeasonPlan,
    citation="Chang, Teng, Ouyang and Dye 2006",
    summary="Both schedules come out to the last digit, but both profits count spoiled units as sold. That slip also "
    "favours five deliveries in Example 1, where the paper's own equations and method give eight.",
    methods=[
        Method(
            "Shooting method",
            "Guesses the first delivery, from which all other times follow, until the last sells out with the season. "
            "Steps the number of deliveries from an estimate, updates the price, and repeats until the price settles.",
            shoot,
        )
    ],
    tables=tables,
    further_check=_check_times,
)
