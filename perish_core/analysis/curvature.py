"""The second-order check of an optimum: at a strict interior maximum, profit's Hessian is negative definite.

The Hessian comes from central differences on the model's own objective, with a step of 0.1% of each decision. Entry (i,
j) is xᵢ·xⱼ·∂²profit/∂xᵢ∂xⱼ, so the eigenvalues are amounts of profit whatever the decisions' units.
"""

from dataclasses import dataclass

import numpy as np

from perish_core.model import Array, Model, Plan
from perish_core.result import Result

_STEP = 1e-3  # of each decision's own size


@dataclass(frozen=True)
class Curvature:
    """The scaled Hessian of profit in the `free` decisions, and its eigenvalues in ascending order."""

    free: tuple[str, ...]
    at_limit: tuple[str, ...]  # these cannot move both ways, so the test does not apply to them
    hessian: Array
    eigenvalues: Array
    noise: float  # what rounding alone can put into an eigenvalue

    @property
    def is_peak(self) -> bool:
        """Whether every eigenvalue is negative by more than rounding."""
        return bool(np.all(self.eigenvalues < -self.noise))


def curvature(model: Model, best: Result, held: Plan) -> Curvature:
    """Return the curvature at the plan `best`, in the continuous decisions that are neither `held` nor at a limit."""
    plan = {name: value for name, value in best.decision.items() if model.decisions[name].is_scalar}
    smooth = [name for name in plan if model.decisions[name].kind == "number" and name not in held]
    moves = 1 + _STEP * np.array([-1.0, 0.0, 1.0])
    free = [
        name for name in smooth if plan[name] and np.isfinite(model.profits(**plan | {name: plan[name] * moves})).all()
    ]
    grid = np.meshgrid(*(plan[name] * moves for name in free), indexing="ij")
    profits = model.profits(**plan | dict(zip(free, grid, strict=True)))

    def profit_at(offset: Array) -> float:
        return float(profits[tuple(1 + offset.astype(int))])

    def second_difference(one: Array, other: Array) -> float:
        if (one == other).all():
            return profit_at(one) - 2 * profit_at(0 * one) + profit_at(-one)
        return (profit_at(one + other) - profit_at(one - other) - profit_at(other - one) + profit_at(-one - other)) / 4

    axes = np.eye(len(free))
    differences = np.array([second_difference(one, other) for one in axes for other in axes])
    hessian = np.nan_to_num(differences).reshape(axes.shape) / _STEP**2
    noise = 1e-14 * max(map(abs, best.breakdown.values())) / _STEP**2
    # The differences have an error of the order of the step squared, so a mixed derivative below that is zero.
    own = np.abs(np.diag(hessian))
    hessian[np.abs(hessian) <= _STEP**2 * np.sqrt(np.outer(own, own))] = 0
    at_limit = tuple(name for name in smooth if name not in free)
    return Curvature(tuple(free), at_limit, hessian, np.linalg.eigvalsh(hessian), noise)
