import numpy as np
import pytest

from perish_core.models.season_plan import SeasonPlan
from perish_core.models.season_plan.quadrature import nodes


def test_spans_without_demand_take_one_panel_each_and_the_peak_keeps_its_area():
    model = SeasonPlan(peak_width=0.005)
    edges = np.linspace(0, model.horizon, 1001)
    found = nodes(model, edges[:-1], np.diff(edges), 1, sharpness=0.0)
    assert found.total().sum() == pytest.approx(model.peak_width * np.sqrt(2 * np.pi), rel=1e-9)
    assert np.all(np.bincount(found.span)[np.abs(edges[:-1] - model.peak_time) > 1] == 1)


def test_spoilage_can_make_up_for_demand_that_underflows():
    model = SeasonPlan(trend="exponential", trend_rate=-1, horizon=1000)
    found = nodes(model, np.array([800.0]), np.array([100.0]), 1, sharpness=0.0, tilt=9.0)
    assert found.total() == pytest.approx(1 / 8, rel=1e-9)
