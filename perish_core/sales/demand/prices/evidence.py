"""What one product's own sales say about the effect of each driver.

Model: the units y(t) have the mean μ(t) = level(t) · weekday factor · exp(x(t)·β), with a smooth level.

Estimate: profile quasi-likelihood (Severini and Staniswalis 1994), with a variance that grows as μ^1.5. For a given β
the level is a Gaussian-weighted local mean of y ÷ exp(x·β). With x̃ the drivers less their own local means, Newton's
step is (Σ √μ x̃x̃')⁻¹ Σ x̃(y − μ)/√μ. A weak pull towards the prior holds the effects that the sales cannot tell apart.

Uncertainty: sales come in good and bad spells, so the variance for independent days is far too small. Each driver is
slid along the residuals to every other date, as a pretended offer or price change, and the scatter of those scores is
its variance. A rise that looks like any other turn of the season so says little.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from perish_core.sales.demand.running import Flags, Floats, Positions, ratio

_LEVEL_DAYS = 10  # the Gaussian's deviation. Longer periods have this many, over the square root of their length.
_STEPS = 12
_SETTLED = 1e-4
_FEWEST_SALES = 8
_WEAK = 0.05  # of the prior's precision
_FREAK_DEVIATIONS = 4


@dataclass(frozen=True)
class Evidence:
    """A Gaussian likelihood of the effects β, as exp(pull·β − β'·information·β / 2)."""

    information: Floats
    pull: Floats
    # For each driver that varied, its score at each pretended date, as a unit vector. Products share good spells.
    pretended: dict[int, Floats]

    @classmethod
    def none(cls, drivers: int) -> "Evidence":
        return cls(np.zeros((drivers, drivers)), np.zeros(drivers), {})


def evidence_of(
    units: Floats,
    usable: Flags,
    sold_out: Flags,
    drivers: Floats,
    weekdays: Positions,
    period_days: float | None,
    prior: tuple[Floats, Floats],
) -> Evidence:
    """From the `usable` periods. A sold-out one counts as its sales or as what was expected, whichever is more."""
    count = drivers.shape[1]
    if np.sum(units[usable & ~sold_out] > 0) < _FEWEST_SALES:
        return Evidence.none(count)
    varied = np.flatnonzero(np.ptp(drivers[usable], axis=0) > 1e-9)
    if not len(varied):
        return Evidence.none(count)
    days = np.unique(weekdays[usable])[1:]
    terms = np.column_stack([drivers[:, varied], weekdays[:, None] == days])
    start = np.append(prior[0][varied], np.zeros(len(days)))
    weak = _WEAK * np.append(prior[1][varied], np.ones(len(days))) ** -2
    sold = usable * units / units[usable].mean()
    is_plain = ~(drivers[:, 1:] > 0).any(axis=1)

    def local(values: Floats) -> Floats:
        if period_days is None:
            return values.mean(axis=0) * np.ones_like(values)
        return gaussian_filter1d(values, _LEVEL_DAYS / period_days**0.5, axis=0, mode="constant", truncate=3)

    effects, demand = start.copy(), sold
    for _ in range(_STEPS):
        shape = usable * np.exp((terms @ effects).clip(-30, 30))
        root = shape**0.5
        sums = local(np.column_stack([root, ratio(demand, root), root[:, None] * terms]))
        mean = shape * ratio(sums[:, 1], sums[:, 0])
        # Both are scaled by the standard deviation, μ^¾.
        own, errors = (
            (terms - ratio(sums[:, 2:], sums[:, :1])) * mean[:, None] ** 0.25,
            ratio(demand - mean, mean**0.75),
        )
        dispersion = max(float(np.mean(errors[usable] ** 2)), 1e-12)
        information, score = own.T @ own, own.T @ errors
        step = np.linalg.solve(information + np.diag(dispersion * weak), score - dispersion * weak * (effects - start))
        if np.abs(step).max() < _SETTLED:
            break
        effects = effects + step / max(1, np.abs(terms @ step)[usable].max())
        # A feast would pass for the effect of whatever price stood near it.
        ceiling = np.where(is_plain, mean + _FREAK_DEVIATIONS * dispersion**0.5 * mean**0.75, np.inf)
        demand = np.where(sold_out & usable, np.maximum(sold, mean), np.minimum(sold, ceiling))
    else:
        effects = effects - step / max(1, np.abs(terms @ step)[usable].max())

    # The weekdays are of no interest here, so what they could explain is taken from the drivers.
    main, week = own[:, : len(varied)], own[:, len(varied) :]
    main = main - week @ np.linalg.lstsq(week, main, rcond=None)[0]
    pretended = np.fft.irfft(np.fft.rfft(main, axis=0).conj() * np.fft.rfft(errors)[:, None], len(units), axis=0)
    size = (main**2).sum(axis=0)
    spells = ratio((pretended**2).sum(axis=0), size * usable.sum())
    # Offers differ among themselves by more than ordinary days do.
    own_days = ratio((main**2 * errors[:, None] ** 2).sum(axis=0), size)
    spare = max(1 - terms.shape[1] / usable.sum(), 0.1)
    scale = np.maximum(np.maximum(spells, dispersion) * np.maximum(own_days / dispersion, 1) / spare, 1e-12) ** -0.5
    found = Evidence.none(count)
    found.information[np.ix_(varied, varied)] = scale[:, None] * (main.T @ main) * scale
    found.pull[varied] = found.information[np.ix_(varied, varied)] @ effects[: len(varied)] + scale**2 * (errors @ main)
    directions = ratio(pretended, np.linalg.norm(pretended, axis=0))
    found.pretended.update(zip(varied.tolist(), directions.T, strict=True))
    return found
