"""Farrington et al. (2025) and Hendrix et al. (2019): the best order rule for a shelf, by value iteration."""

from perish_core.literature.exact_rules.tables import large_tables, small_tables
from perish_core.literature.paper import Paper
from perish_core.models.daily_shelf import DailyShelf

PAPER = Paper(
    model=DailyShelf,
    citation="Farrington et al. 2025, Hendrix et al. 2019",
    summary="Both papers find the best order for every count of stock by value iteration, as the daily shelf's exact "
    "rule does. Their figures are taken at second hand: Farrington's Table 3 from a transcription, and Hendrix's "
    "profits from the tests of Farrington's program, viso_jax. A row opens the shop with its best single level, "
    "whose figures on that page are simulated and per day.",
    methods=[],
    tables=small_tables,
)

__all__ = ["PAPER", "large_tables"]
