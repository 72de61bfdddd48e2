"""Elementary functions of growth curves, written to stay exact at both ends."""

import numpy as np

from base_models.arrays import Array, Values


def exp_cdf(x: Values) -> Array:
    """Evaluate the standard exponential distribution function.

    Parameters
    ----------
    x
        A cumulative hazard.

    Returns
    -------
    Array
        1 - exp(-x), the share of the faults found.
    """
    return -np.expm1(np.negative(x))


def exp_cdf_integral(x: Array) -> Array:
    """Integrate `exp_cdf` from 0.

    Parameters
    ----------
    x
        The upper limit.

    Returns
    -------
    Array
        x - (1 - exp(-x)), exact near 0.
    """
    series = x * x * (1 / 2 - x * (1 / 6 - x * (1 / 24 - x * (1 / 120 - x / 720))))
    return np.where(np.abs(x) < 0.01, series, x + np.expm1(-x))


def mean_exp_cdf(x: Array) -> Array:
    """Average `exp_cdf` from 0.

    Parameters
    ----------
    x
        The upper limit.

    Returns
    -------
    Array
        The mean of 1 - exp(-u) for u from 0 to x.
    """
    return exp_cdf_integral(x) / np.where(x == 0, 1, x)


def delayed_hazard(x: Array) -> Array:
    """Evaluate the cumulative hazard of the delayed S-shaped curve.

    Parameters
    ----------
    x
        The rate b times the time.

    Returns
    -------
    Array
        x - log(1 + x), exact near 0.
    """
    series = x * x * (1 / 2 - x * (1 / 3 - x * (1 / 4 - x * (1 / 5 - x / 6))))
    return np.where(x < 0.002, series, x - np.log1p(np.minimum(x, 1e300)))


def inflected_hazard(x: Array, beta: Values) -> Array:
    """Evaluate the cumulative hazard of the inflection S-shaped curve.

    Parameters
    ----------
    x
        The rate b times the time.
    beta
        The inflection factor, above -1.

    Returns
    -------
    Array
        log(1 + (exp(x) - 1) / (1 + beta)), with no overflow.
    """
    near = np.minimum(x, 600)
    return np.log1p(np.expm1(near) / (1 + beta)) + (x - near)


def inflection_divisor(x: Array, beta: Values) -> Array:
    """Evaluate the denominator of the inflection S-shaped curve.

    Parameters
    ----------
    x
        The rate b times the time.
    beta
        The inflection factor, above -1.

    Returns
    -------
    Array
        1 + beta exp(-x), exact when beta is near -1.
    """
    return exp_cdf(x) + (1 + beta) * np.exp(-x)


def softplus(u: Array) -> Array:
    """Evaluate log(1 + exp(u)), several times faster than `np.logaddexp`.

    Parameters
    ----------
    u
        Any numbers.

    Returns
    -------
    Array
        The values, with no overflow.
    """
    return np.maximum(u, 0) + np.log1p(np.exp(-np.abs(u)))


def log_time(t: Array) -> Array:
    """Take the log of times that may be 0.

    Parameters
    ----------
    t
        Times.

    Returns
    -------
    Array
        log t, kept finite at 0 so that a power of 0 stays 1.
    """
    return np.log(np.maximum(t, 1e-300))


def inflected_log_slope(t: Array, b: Array, beta: Array) -> Array:
    """Evaluate the log of the slope of the inflection S-shaped curve.

    Parameters
    ----------
    t
        Times.
    b
        The detection rate.
    beta
        The inflection factor, above -1.

    Returns
    -------
    Array
        The log of the slope of (1 - exp(-b t)) / (1 + beta exp(-b t)).
    """
    logs: Array = np.log(b * (1 + beta)) - b * t - 2 * np.log(inflection_divisor(b * t, beta))
    return logs
