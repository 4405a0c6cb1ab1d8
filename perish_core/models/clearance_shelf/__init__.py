"""Whether a reduced shelf pays, after Lee, Oh and Hwang (2008).

A shelf holding i units sells k·i^β per period, with k = α/P^γ, and shoppers take the freshest (LIFO). The
main shelf follows a base-stock policy: each period it is filled to the same level. A shelf filled to S has

    left(S) = max(S^(1−β) − k(1−β), 0)^(1/(1−β))        held(S) = (S^(2−β) − left^(2−β)) / (k(2−β))

The main shelf passes on W = left₁(S₁)/m₁ units of age m₁ each period. They have m₂ = M − m₁ periods to sell, so the
clearance shelf settles at S₂ = W + (m₂−1)/m₂·left₂(S₂) and throws away left₂(S₂)/m₂.
"""

from perish_core.models.clearance_shelf.model import ClearanceShelf

__all__ = ["ClearanceShelf"]
