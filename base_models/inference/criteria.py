"""How closely a fitted curve follows the cumulative failures."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from base_models.arrays import Array, quiet
from base_models.core.model import Fit
from base_models.core.poisson import PoissonProcess
from base_models.core.process import GrowthProcess
from base_models.data import FailureData

__all__ = ["Criteria", "bic", "criteria", "relative_error"]

_KNOTS = 200  # a mean value with no closed form is interpolated between this many points


@dataclass(frozen=True)
class Criteria:
    """Goodness-of-fit criteria on the cumulative failures.

    Lower is better, except for `r_squared` and the signed `bias`. NaN where undefined. With n
    points, k parameters, counts y and errors e = m - y:

    Attributes
    ----------
    mse
        Mean squared error, divided by n and not by n - k.
    bias
        The mean of e.
    variation
        The standard deviation of e.
    rms_pe
        Root mean square prediction error: sqrt(bias^2 + variation^2).
    meop
        Mean error of prediction: sum(abs(e)) / (n - k + 1).
    theil
        Theil's statistic in percent: 100 sqrt(sum(e^2) / sum(y^2)).
    bmmre
        Balanced mean magnitude of relative error: the mean of abs(e) / min(m, y).
    r_squared
        The coefficient of determination.
    """

    mse: float = math.nan  # divided by n, not by n - k
    bias: float = math.nan
    variation: float = math.nan
    rms_pe: float = math.nan
    meop: float = math.nan
    theil: float = math.nan  # in percent
    bmmre: float = math.nan
    r_squared: float = math.nan

    @classmethod
    @quiet
    def of(cls, fitted: Array, seen: Array, parameters: int) -> Criteria:
        """Compare mean values with cumulative counts.

        Parameters
        ----------
        fitted
            The mean value at each point.
        seen
            The cumulative failures there.
        parameters
            The number of fitted parameters.

        Returns
        -------
        Criteria
            The criteria.
        """
        errors, n = fitted - seen, len(seen)
        squares, bias = float(errors @ errors), errors.mean()
        variation = _ratio(((errors - bias) ** 2).sum(), n - 1) ** 0.5
        smaller = np.minimum(fitted, seen)
        relative = np.abs(errors[smaller > 0]) / smaller[smaller > 0]
        return cls(
            mse=squares / n,
            bias=float(bias),
            variation=variation,
            rms_pe=math.hypot(bias, variation),
            meop=_ratio(np.abs(errors).sum(), n - parameters + 1),
            theil=100 * _ratio(squares, float(seen @ seen)) ** 0.5,
            bmmre=_ratio(relative.sum(), len(relative)),
            r_squared=1 - _ratio(squares, n * seen.var()),
        )


def criteria(fit: Fit) -> Criteria:
    """Measure a fit at each failure, or at the end of each interval.

    Parameters
    ----------
    fit
        A fitted model.

    Returns
    -------
    Criteria
        The criteria; all NaN if the fit has no mean value function.
    """
    if not isinstance(fit.process, GrowthProcess):
        return Criteria()
    points = slice(1, len(fit.data.outcomes) + 1)
    times, seen = fit.data.edges[points], fit.data.seen[points].astype(float)
    if isinstance(fit.process, PoissonProcess) or len(times) <= _KNOTS:
        fitted = fit.process.mean_value(times)
    else:
        knots = np.union1d(times[:: len(times) * 2 // _KNOTS], np.linspace(0, times[-1], _KNOTS))
        fitted = np.interp(times, knots, fit.process.mean_value(knots))
    return Criteria.of(fitted, seen, fit.model.parameter_count)


def bic(fit: Fit) -> float:
    """Compute the Bayesian information criterion.

    Parameters
    ----------
    fit
        A fitted model.

    Returns
    -------
    float
        The BIC. The sample size is the number of failures for times, and of intervals for counts.
    """
    return fit.model.parameter_count * math.log(len(fit.data.outcomes)) - 2 * fit.log_likelihood


def relative_error(fit: Fit, whole: FailureData) -> float:
    """Compute a point of the relative error (RE) curve.

    Parameters
    ----------
    fit
        A fit to an early part of the log.
    whole
        The whole log.

    Returns
    -------
    float
        The share by which the fit misses the final total.
    """
    if not isinstance(fit.process, GrowthProcess):
        return math.nan
    return float(fit.process.mean_value(whole.observed_until)) / whole.failures - 1


def _ratio(above: float, below: float) -> float:
    return float(above / below) if below > 0 else math.nan
