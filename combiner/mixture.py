"""Weighted averages of forecasts, and quantiles of mixed distributions."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from combiner.record import Array

_TOLERANCE = 1e-6  # of the last secant step in log x; the error left is far smaller
_REACH = 8.0


@np.errstate(invalid="ignore")
def mix(weights: Array, values: Iterable[Array]) -> Array:
    """Sum over members (the first axis). One with no weight adds nothing, not even its NaN."""
    terms = (weight * value for weight, value in zip(weights, values, strict=True))
    if weights.all():
        total: Array = next(terms)
    else:
        total = np.where(weights.any(axis=0), 0.0, np.nan)
        terms = (np.where(weight > 0, term, 0) for weight, term in zip(weights, terms, strict=True))
    return sum(terms, total)


@np.errstate(all="ignore")
def invert(cdf: Callable[[Array], Array], level: Array | float, scale: Array) -> Array:
    """Quantiles of a distribution on (0, inf]: inf where the cdf never reaches the level.

    The log of the cumulative hazard is nearly straight in log x, so a guarded secant method on
    those axes needs only a few steps from the exponential distribution with mean `scale`.
    """
    target = np.log(-np.log1p(-np.asarray(level)))
    ever = cdf(np.full_like(scale, np.inf))
    open_ = ever > level
    u = np.where(open_, np.log(scale) + target, np.where(np.isnan(ever), np.nan, np.inf))
    low, high = np.full_like(u, -np.inf), np.full_like(u, np.inf)
    previous = None
    for round_ in range(200):
        miss = np.log(-np.log1p(-np.clip(cdf(np.exp(u)), 0, 1))) - target
        short = miss < 0
        np.copyto(low, u, where=short)
        np.copyto(high, u, where=~short)
        slope = 1.0 if previous is None else (miss - previous[1]) / (u - previous[0])
        step = (miss / slope).clip(-_REACH, _REACH)
        proposal, small = u - step, np.abs(step) < _TOLERANCE
        open_ &= np.abs(miss) > 1e-13
        trusted = (proposal >= low) & (proposal <= high) & np.isfinite(slope)
        if round_ > 10 and round_ % 2:  # a slow secant alternates with bisection
            trusted &= small
        if (open_ & ~trusted).any():
            proposal = np.where(trusted, proposal, ((low + high) / 2).clip(u - _REACH, u + _REACH))
        previous, u = (u, miss), np.where(open_, proposal, u)
        open_ &= ~(trusted & small) & (high - low > 1e-11) & (np.abs(u) < 700)
        if not open_.any():
            break
    return np.exp(u)
