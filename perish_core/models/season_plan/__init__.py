"""A price and a calendar of deliveries for one season, after Chang, Teng, Ouyang and Dye (2006).

Demand is f = A(p)·g(t). Cycle i runs short from sᵢ₋₁ to its delivery at tᵢ, and then has stock until sᵢ. Of the
shoppers who would have to wait for x, the share β(x) are backlogged and the rest are lost sales. Against a sale made at
once from fresh stock,

    a sale after x in stock costs   φ(x) = (h + cθ)·(e^(θx) − 1)/θ
    a shopper x too early costs     ψ(x) = b·x·β(x) + (p − c + l)·(1 − β(x))
    profit = (p − c)·∫f − n·K − Σ [ ∫_short ψ(tᵢ − t)·f + ∫_stock φ(t − tᵢ)·f ]

The sum is called the *timing cost*, since it is all that the times can change. `solver` says how it is minimised.
"""

from perish_core.models.season_plan.model import SeasonPlan

__all__ = ["SeasonPlan"]
