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
    """Lower is better, except for `r_squared` and the signed `bias`. NaN where undefined."""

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
    """The criteria at each failure, or at the end of each interval."""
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
    """The sample size is the number of failures for times, and of intervals for counts."""
    return fit.model.parameter_count * math.log(len(fit.data.outcomes)) - 2 * fit.log_likelihood


def relative_error(fit: Fit, whole: FailureData) -> float:
    """A point of the RE curve: the share by which a fit to an early part misses the final total."""
    if not isinstance(fit.process, GrowthProcess):
        return math.nan
    return float(fit.process.mean_value(whole.observed_until)) / whole.failures - 1


def _ratio(above: float, below: float) -> float:
    return float(above / below) if below > 0 else math.nan
