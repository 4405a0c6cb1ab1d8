"""Rival calendars that cannot win are abandoned, which must change nothing but the work."""

import numpy as np
import pytest

from perish_core.models.season_plan import SeasonPlan
from perish_core.models.season_plan.calendars import Layout
from perish_core.models.season_plan.solver.timing import Constraints, local_best_times, starting_price
from tests.core.models.season_plan.season_cases import random_model


def climbed(model, counts, contest):
    layout = Layout(model, np.array(counts))
    with np.errstate(all="ignore"):
        timed = local_best_times(layout, Constraints(), starting_price(layout, Constraints()), contest)
        return timed.before_deliveries - model.order_cost * layout.counts


@pytest.mark.parametrize("seed", range(30))
def test_the_winner_is_that_of_a_contest_climbed_to_its_end(seed):
    model, counts = random_model(seed), [1, 2, 3, 5, 8]
    whole, cut_short = climbed(model, counts, None), climbed(model, counts, np.zeros(5, dtype=np.intp))
    assert cut_short.max() == pytest.approx(whole.max(), rel=1e-10)


def test_a_hopeless_calendar_stops_short_of_its_best_but_only_for_its_own_rivals():
    alone, apart, rivals = (climbed(SeasonPlan(), [1, 8], each) for each in (None, np.array([0, 1]), np.array([0, 0])))
    assert apart == pytest.approx(alone, rel=1e-12)
    assert rivals[0] < alone[0] - 0.01
    assert rivals[1] == pytest.approx(alone[1], rel=1e-12)
