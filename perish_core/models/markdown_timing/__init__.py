"""When to mark down, after Zabihi and Khakzar Bafraei.

Demand fades with age t. From the markdown at t₁ the price is lower and demand is boosted:

    D₁(t) = (a − b·p)·e^(−λt)                    D₂(t) = (a − b·p(1−α))·(t/τ)^β·e^(−λt)
    profit per time unit = [ ∫₀^t₁ (p − c − h·t)·D₁ + ∫_t₁^T (p(1−α) − c − h·t)·D₂ − A ] / T

The integrals are incomplete gamma functions and profit is a concave parabola in p, so only t₁ and T are searched.
"""

from perish_core.models.markdown_timing.model import MarkdownTiming

__all__ = ["MarkdownTiming"]
