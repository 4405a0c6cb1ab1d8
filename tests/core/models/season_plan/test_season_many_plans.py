import numpy as np
import pytest

from perish_core.models.season_plan import SeasonPlan
from perish_core.models.season_plan.calendars import Layout
from perish_core.models.season_plan.solver import many_plans
from perish_core.models.season_plan.solver.timing import Constraints, best_times


def test_out_of_work_long_calendars_share_times_while_short_ones_stay_exact(monkeypatch):
    model = SeasonPlan(spoilage_rate=20, impatience=50, patience_curve="exponential")
    prices, counts, timed = np.linspace(3, 7, 9), np.array([[3], [200]]), []
    exact = model.profits(price=prices, deliveries=counts)

    def counted(layout, *rest):
        timed.extend(layout.counts.tolist())
        return best_times(layout, *rest)

    monkeypatch.setattr(many_plans, "best_times", counted)
    monkeypatch.setattr(many_plans, "_EXACT_CYCLES", 0)
    monkeypatch.setattr(many_plans, "_MOST_WORK", 2000)
    short, long = model.profits(price=prices, deliveries=counts)
    assert timed.count(200) == 2
    assert short == pytest.approx(exact[0], rel=1e-5)
    assert long[[0, -1]] == pytest.approx(exact[1, [0, -1]], rel=1e-9)
    assert np.all(long <= exact[1] + 1e-9 * np.abs(exact[1]))


def test_sharp_impatience_counts_as_more_work():
    def work(impatience):
        layout = Layout(SeasonPlan(impatience=impatience), np.array([100]))
        return many_plans._work(best_times(layout, Constraints(4.0), np.array([4.0])).calendars, Constraints(4.0))

    assert work(1e9) > 4 * work(0.8)
