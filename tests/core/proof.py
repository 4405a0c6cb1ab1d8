"""Checks that every model has to pass, for use on presets, slider ends and random scenarios."""

import contextlib
import math

import numpy as np
import pytest
from scipy.optimize import differential_evolution

from perish_core.analysis.surface import scalar_decisions


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def slider_ends(model):
    """The model with one slider at a time pushed to either end, and with each choice made, where that is valid."""
    variants = []
    for name, quantity in model.parameters.items():
        for value in (quantity.slider if quantity.is_scalar else quantity.choices) or ():
            with contextlib.suppress(ValueError):
                variants.append(pytest.param(model.replace(**{name: value}), id=f"{name}={value}"))
    return variants


def money_scale(result):
    """What a tolerance on profit is relative to, since profit itself may be near zero."""
    return max(abs(result.profit), 1e-3 * max(map(abs, result.breakdown.values())), 1e-300)


def assert_sound(model, result):
    """Every figure is there and finite, no quantity is negative, and the plan earns what the solver said."""
    metrics = result.metrics
    assert set(metrics) == set(model.metrics)
    assert all(math.isfinite(value) for value in (result.profit, *metrics.values(), *result.breakdown.values()))
    assert min(metrics["order_quantity"], metrics["units_sold"], metrics["units_wasted"]) >= 0
    if model.name == "clearance_shelf":
        # Here the order comes from the main shelf and the waste from the other's steady state, so they can disagree.
        # The other models derive one figure from the other two; their own tests have independent oracles.
        assert metrics["order_quantity"] == pytest.approx(metrics["units_sold"] + metrics["units_wasted"], rel=1e-9)
    assert model.evaluate(**result.decision).profit == pytest.approx(result.profit, abs=1e-9 * money_scale(result))


def assert_unbeaten(model, held=None, tolerance=1e-6, evolve=True):
    """Neither sampled plans nor differential evolution earn more than `solve`."""
    held = held or {}
    best = model.solve(**held)
    assert_sound(model, best)
    assert all(best.decision.get(name, value) == value for name, value in held.items())
    free = [name for name in scalar_decisions(model) if name not in held]
    rng = np.random.default_rng(0)

    def profits(unit_points, ranges):
        plans = {}
        for name, position, (low, high) in zip(free, unit_points, ranges, strict=True):
            values = low + np.clip(position, 0, 1) * (high - low)
            plans[name] = np.round(values) if model.decisions[name].kind == "whole" else values
        return np.nan_to_num(model.profits(**plans, **held), nan=-1e100)

    rivals = []
    for ranges in ([model.decision_range(name) for name in free], [model.view_range(name, best) for name in free]):
        # Drawn past the ends, so that faces and corners are sampled too; the powers reach the small scales.
        points = rng.uniform(-0.1, 1.1, (len(free), 2000))
        rivals += [profits(points, ranges).max(), profits(np.clip(points, 0, 1) ** 6, ranges).max()]
    if evolve:
        found = differential_evolution(
            lambda points: -profits(points, ranges),
            [(0, 1)] * len(free),
            vectorized=True,
            updating="deferred",
            polish=False,
            tol=1e-9,
            maxiter=80,
            rng=rng,
        )
        rivals.append(-found.fun)
    assert max(rivals) <= best.profit + tolerance * money_scale(best)
    return best
