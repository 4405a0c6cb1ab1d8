"""How much to order today, given ageing stock and prices by age, after Ishii (1993).

Fresh-only shoppers (H) buy from the order y, today only (LIFO). Flexible shoppers (L₁, L₂, …) take the oldest first
(FIFO), and by period n their demand has overflowed the old stock x by Dₙ. What is left of the order after period n is

    Uₙ = (y − H − Dₙ)⁺        Dₙ = (Lₙ + Bₙ₋₁ − Σ_(j≥n) xⱼ)⁺        Bⱼ = (Lⱼ + Bⱼ₋₁ − xⱼ)⁺

Profit is linear in y and the E[Uₙ], and concave in y. The laws of the Dₙ come from convolutions, not from sampling.
"""

from perish_core.models.freshness_tiers.model import FreshnessTiers

__all__ = ["FreshnessTiers"]
