"""How full to keep a display, after Dharma, Lin and Lee 2019.

Demand falls with the price p and the age t, and rises with the stock on show, of which the shelf holds at most W:

    dI/dt = −(β₀ − β₁p)·(1 − t/E)^n·min(I, W)^γ,     I(T) = Z,     Q = I(0)
    profit per time unit = [ p(Q − Z) + s·Z − c·Q − o − h·∫₀^T I ] / T

The equation separates, so the stock has a closed form. Only its integral after the back room empties has none.
"""

from perish_core.models.shelf_display.model import ShelfDisplay

__all__ = ["ShelfDisplay"]
