"""The demand curve, by Poisson regression, with a jackknife interval for its elasticity.

Model: the units y(t) sold at the price p(t) have the mean

    μ(t) = exp(x(t)·β) · p(t)^(−ε),

where ε is the elasticity and x(t) holds a constant, the weekday, the season and, for a product that pools several
shops or items, one level for each.

Estimate: β and ε maximise the Poisson pseudo-likelihood Σ [y(t) ln μ(t) − μ(t)]. It keeps the periods with no sale
and needs only the mean to be right (Santos Silva and Tenreyro 2006). The method is statsmodels' iteratively
reweighted least squares, which stops when the deviance changes by less than 1e-8. A fit that has not converged
after 100 steps gives no estimate.

Interval: a one-step delete-a-block jackknife (after Künsch 1989). With the design X, the information
H = X'diag(μ)X, and block b's own information H(b) and score s(b) = X(b)'(y − μ), leaving b out moves the estimate
by about d(b) = −(H − H(b))⁻¹ s(b). That is one Newton step from the full fit, in place of a refit. Over B blocks the
variance of ε is (B − 1)/B · Σ d(b)², and the 95% interval uses Student's t with B − 1 degrees of freedom. Its floor
is the 90% quasi-Poisson interval for independent periods. Blocks allow for runs of good and bad days. Newey-West
errors do too, but are too narrow on a few months of sales.
"""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from perish_core.model import Array

_BLOCK_DAYS = 14
_BLOCK_OF_LONGER_PERIODS = 6
_FEWEST_BLOCKS = 8
_MOST_BLOCKS = 200
_YEAR_DAYS = 357  # the first and last of 52 weekly totals
_TREND_DAYS = 56
_CURVED_TREND_DAYS = 118
_FEWEST_SPARE_PERIODS = 3
_HELD_OUT_DAYS = 28
_FEWEST_TRAINING_PERIODS = 21


@dataclass(frozen=True)
class Estimate:
    """An elasticity, the ends of its 95% interval, and the fitted units of each period."""

    elasticity: float
    low: float
    high: float
    fitted: Array


@dataclass(frozen=True)
class HoldOut:
    """How well recent periods were forecast from the earlier ones.

    Attributes:
        periods: how many were held out.
        model_error: the fit's mean absolute error, in units a period.
        weekday_average_error: the same for the earlier periods' weekday averages.
    """

    periods: int
    model_error: float
    weekday_average_error: float


def estimate_elasticity(periods: pd.DataFrame, period_days: float | None) -> Estimate | None:
    """Fit the units and price of `periods`, which are in order of date; within each `part`, if there is that column.

    Returns None where the price cannot be told from the calendar, or there are too few sales.
    """
    units = periods["units"].to_numpy()
    calendar = _calendar_terms(periods.index, periods.index, period_days)
    if "part" in periods:
        calendar = np.column_stack([calendar, pd.get_dummies(periods["part"], dtype=float)])
    # A weekday or month that never sold has no finite effect, and nothing to say about price.
    is_group = np.isin(calendar, (0, 1)).all(axis=0)
    live = ~calendar[:, is_group & (units @ calendar == 0)].any(axis=1)
    calendar, units = calendar[live], units[live]
    log_price = np.log(periods["price"].to_numpy()[live])
    if not units.any():
        return None
    basis = _basis(calendar)
    own_movement = log_price - basis @ (basis.T @ log_price)
    spare = len(units) - basis.shape[1] - 1
    if spare < _FEWEST_SPARE_PERIODS or own_movement.std() < 1e-6 or np.ptp(log_price[units > 0]) < 1e-6:
        return None
    design = np.column_stack([own_movement, basis])
    result = _poisson(units, design)
    if result is None:
        return None
    block = _BLOCK_DAYS if period_days in (1, None) else _BLOCK_OF_LONGER_PERIODS
    rows_in_a_period = len(periods) / periods.index.nunique()
    margin = _margin(design, units, result.mu * units.mean(), round(block * rows_in_a_period))
    fitted = np.zeros(len(periods))
    fitted[live] = result.mu * units.mean()
    elasticity = -float(result.params[0])
    return Estimate(elasticity, elasticity - margin, elasticity + margin, fitted) if np.isfinite(margin) else None


def _margin(design: Array, units: Array, fitted: Array, block: int) -> float:
    """Half the 95% interval: how far the elasticity moves when each block of periods is left out in turn.

    With few blocks that can be small by luck, or because one block holds the only promotion, so the 90% interval
    for independent periods is a floor.
    """
    weighted, residuals = fitted[:, None] * design, units - fitted
    information = design.T @ weighted
    blocks = min(len(units), int(np.clip(len(units) // block, _FEWEST_BLOCKS, _MOST_BLOCKS)))
    shifts = [
        np.linalg.pinv(information - design[rows].T @ weighted[rows], rtol=1e-10, hermitian=True)[0]
        @ (residuals[rows] @ design[rows])
        for rows in np.array_split(np.arange(len(units)), blocks)
    ]
    jackknife = np.sqrt((blocks - 1) / blocks * np.sum(np.square(shifts)))
    spare = len(units) - design.shape[1]
    dispersion = np.sum(residuals**2 / np.maximum(fitted, 1e-12)) / spare
    independent = np.sqrt(dispersion * abs(np.linalg.pinv(information, hermitian=True)[0, 0]))
    return float(max(stdtrit(blocks - 1, 0.975) * jackknife, stdtrit(spare, 0.95) * independent))


def hold_out(periods: pd.DataFrame, period_days: float, *, with_price: bool) -> HoldOut | None:
    """Forecast the last four weeks (at least four periods) from the earlier ones; None if those are too few."""
    dates, units = pd.DatetimeIndex(periods.index), periods["units"].to_numpy()
    past = np.asarray(dates <= dates[-1] - pd.Timedelta(days=max(_HELD_OUT_DAYS, 4 * period_days)))
    if past.sum() < _FEWEST_TRAINING_PERIODS or not units[past].any():
        return None
    design = _calendar_terms(dates, dates[past], period_days)
    log_price = np.log(periods["price"].to_numpy()) if with_price else np.zeros(len(units))
    if np.ptp(log_price[past]) > 0.01:
        design = np.column_stack([design, log_price - log_price[past].mean()])
    result = _poisson(units[past], design[past])
    if result is None:
        return None
    forecast = np.exp(np.minimum(design[~past] @ result.params, 20)) * units[past].mean()
    weekdays = dates.day_of_week if period_days == 1 else np.zeros(len(dates))
    averages = pd.Series(units[past]).groupby(np.asarray(weekdays[past])).mean()
    baseline = averages.reindex(weekdays[~past]).fillna(units[past].mean()).to_numpy()
    errors = (float(np.abs(units[~past] - guess).mean()) for guess in (forecast, baseline))
    return HoldOut(int((~past).sum()), *errors)


def _calendar_terms(index: pd.Index, known: pd.Index, period_days: float | None) -> Array:
    """A constant, weekdays and the season.

    The season is a term for each month if the `known` dates span a year. Otherwise it is a trend, held level after
    the last known date.
    """
    terms = [np.ones(len(index))]
    if period_days is not None:
        dates, seen = pd.DatetimeIndex(index), pd.DatetimeIndex(known)
        span = (seen[-1] - seen[0]).days
        if period_days == 1 and len(seen) >= 14:
            terms += [np.asarray(dates.day_of_week == weekday, dtype=float) for weekday in seen.day_of_week.unique()]
        if span >= _YEAR_DAYS and len(seen) >= 24:
            terms += [np.asarray(dates.month == month, dtype=float) for month in seen.month.unique()]
        elif span >= _TREND_DAYS:
            time = np.minimum((dates - seen[0]).days.to_numpy() / span, 1) - 0.5
            terms += [time, time**2] if span >= _CURVED_TREND_DAYS else [time]
    return np.column_stack(terms)


def _basis(terms: Array) -> Array:
    """An orthonormal basis of the terms. They are linearly dependent, since the weekdays add up to the constant."""
    vectors, sizes, _ = np.linalg.svd(terms, full_matrices=False)
    return vectors[:, sizes > 1e-9 * sizes[0]]


def _poisson(units: Array, design: Array) -> Any:
    """Fit units relative to their mean, so that the tolerance means the same for grams and tonnes."""
    # Imported here: it takes over a second, and reading a file does not need it.
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    with warnings.catch_warnings():
        # A perfect fit and overlapping terms are both fine here; a failure shows in `converged`.
        warnings.simplefilter("ignore")
        try:
            result = GLM(units / units.mean(), design, family=Poisson(), hasconst=True).fit()
        except (ValueError, np.linalg.LinAlgError):
            return None
    return result if result.converged else None
