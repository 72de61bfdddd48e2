"""Weighted averages of forecasts, and quantiles of mixed distributions."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from combiner.record import Array

_TOLERANCE = 1e-6  # of the last secant step in log x; the error left is far smaller
_MAX_STEP = 8.0  # in log x


@np.errstate(invalid="ignore")
def mix(weights: Array, values: Iterable[Array]) -> Array:
    """Return the weighted sum of the members' values: a mixture, or linear pool.

    Parameters
    ----------
    weights : ndarray
        The weights, with members on the first axis.
    values : iterable of ndarray
        Each member's values, such as point forecasts or probabilities. A member with no weight
        adds nothing, not even its NaN.

    Returns
    -------
    ndarray
        The sum over members; NaN where none has weight.

    Examples
    --------
    >>> mix(np.array([0.25, 0.75, 0]), np.array([[4, 8], [8, 12], [np.nan, np.inf]]))
    array([ 7., 11.])
    """
    terms = (weight * value for weight, value in zip(weights, values, strict=True))
    if weights.all():
        total: Array = next(terms)
    else:
        total = np.where(weights.any(axis=0), 0.0, np.nan)
        terms = (np.where(weight > 0, term, 0) for weight, term in zip(weights, terms, strict=True))
    return sum(terms, total)


@np.errstate(all="ignore")
def invert(cdf: Callable[[Array], Array], level: Array | float, scale: Array) -> Array:
    """Return quantiles of a distribution on (0, inf], by inverting its distribution function.

    The log of the cumulative hazard is nearly straight in log x, so a safeguarded secant method
    on those axes needs only a few steps.

    Parameters
    ----------
    cdf : callable
        The distribution function. It takes and returns arrays, and accepts inf.
    level : ndarray or float
        Probabilities between 0 and 1.
    scale : ndarray
        A rough mean, which broadcasts against `level`. The search starts from the exponential
        distribution with that mean.

    Returns
    -------
    ndarray
        The quantiles; inf where `cdf` never reaches the level, and NaN where it is NaN.

    Examples
    --------
    >>> invert(lambda x: 0.8 * x.clip(0, 1), np.array([0.4, 0.9]), np.ones(1)).round(6)
    array([0.5, inf])
    """
    target = _log_cumulative_hazard(np.asarray(level))
    total = cdf(np.full_like(scale, np.inf))  # below 1 for a defective distribution
    unsolved = total > level
    log_x = np.where(unsolved, np.log(scale) + target, np.where(np.isnan(total), np.nan, np.inf))
    low, high = np.full_like(log_x, -np.inf), np.full_like(log_x, np.inf)
    previous = None
    for iteration in range(200):
        residual = _log_cumulative_hazard(np.clip(cdf(np.exp(log_x)), 0, 1)) - target
        short = residual < 0
        np.copyto(low, log_x, where=short)
        np.copyto(high, log_x, where=~short)
        unsolved &= np.abs(residual) > 1e-13

        slope = 1.0 if previous is None else (residual - previous[1]) / (log_x - previous[0])
        step = (residual / slope).clip(-_MAX_STEP, _MAX_STEP)
        proposal, converged = log_x - step, np.abs(step) < _TOLERANCE
        trusted = (proposal >= low) & (proposal <= high) & np.isfinite(slope)
        if iteration > 10 and iteration % 2:  # a slow secant alternates with bisection
            trusted &= converged
        if (unsolved & ~trusted).any():
            middle = ((low + high) / 2).clip(log_x - _MAX_STEP, log_x + _MAX_STEP)
            proposal = np.where(trusted, proposal, middle)

        previous, log_x = (log_x, residual), np.where(unsolved, proposal, log_x)
        unsolved &= ~(trusted & converged) & (high - low > 1e-11) & (np.abs(log_x) < 700)
        if not unsolved.any():
            break
    return np.exp(log_x)


def _log_cumulative_hazard(probability: Array) -> Array:
    return np.log(-np.log1p(-probability))
