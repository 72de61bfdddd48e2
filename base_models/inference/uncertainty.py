"""How well a log pins down a fit: standard errors, and profile-likelihood intervals."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from base_models.arrays import Array, quiet
from base_models.core.model import Fit, Status
from base_models.core.poisson import PoissonProcess
from base_models.covariates.process import CovariateProcess
from base_models.inference.region import ranges
from base_models.inference.surface import Surface, current_intensity, remaining_faults, surface_of

__all__ = ["Estimate", "Uncertainty", "point_estimates", "uncertainty"]

_STEP = 1e-3
_SLACK = 1e-4  # a deviance that moves the scale by a hundredth of its standard error


@dataclass(frozen=True)
class Estimate:
    """A value with its standard error and confidence interval.

    inf is a value or an end with no bound, and NaN one that is not known.
    """

    estimate: float = math.nan
    standard_error: float = math.nan
    lower: float = math.nan
    upper: float = math.nan


@dataclass(frozen=True)
class Uncertainty:
    """The state at the end of the log, and the parameters.

    The interval of `remaining_faults` is for the number that remain, not only for its mean.
    """

    remaining_faults: Estimate = Estimate()
    intensity: Estimate = Estimate()
    parameters: Mapping[str, Estimate] = field(default_factory=dict)


@quiet
def point_estimates(fit: Fit) -> Uncertainty:
    """Gather the estimates alone, for a fit that the likelihood says nothing about.

    Parameters
    ----------
    fit
        A fitted model.

    Returns
    -------
    Uncertainty
        Estimates with no errors or intervals.
    """
    if fit.process is None:
        return Uncertainty()
    return Uncertainty(
        Estimate(remaining_faults(fit.process, fit.data)),
        Estimate(current_intensity(fit.process, fit.data)),
        {name: Estimate(value) for name, value in fit.parameters.items()},
    )


@quiet
def uncertainty(fit: Fit, confidence: float = 0.9) -> Uncertainty:
    """Compute standard errors and profile-likelihood intervals.

    Parameters
    ----------
    fit
        A maximum-likelihood fit. Only an `ok` one has standard errors.
    confidence
        The confidence level of the intervals.

    Returns
    -------
    Uncertainty
        The remaining faults, the current intensity and the parameters.
    """
    known = point_estimates(fit)
    surface = None if fit.status is Status.NOT_CONVERGED else surface_of(fit)
    if surface is None:
        return known
    z = float(special.ndtri((1 + confidence) / 2))
    lower, upper = ranges(surface, z * z)
    regular = fit.status is Status.OK and surface.smooth
    errors = _standard_errors(surface) if regular else np.full(len(lower), np.nan)

    def bounded(value: float, index: int) -> Estimate:
        ends = np.minimum(lower[index], value), np.maximum(upper[index], value)
        return Estimate(value, float(errors[index]), *map(float, ends))

    remaining = bounded(known.remaining_faults.estimate, 0)
    if isinstance(fit.process, PoissonProcess | CovariateProcess):
        remaining = _with_poisson_noise(remaining, z)
    remaining = _in_whole_faults(remaining)
    parameters, names = known.parameters, getattr(fit.model, "parameter_names", ())
    if set(parameters) == set(names):
        parameters = {name: bounded(fit.parameters[name], i) for i, name in enumerate(names, 2)}
    return Uncertainty(remaining, bounded(known.intensity.estimate, 1), parameters)


def _standard_errors(surface: Surface) -> Array:
    """The delta method on the observed information; NaN if the fit is at no smooth peak."""
    best, size = surface.best, len(surface.best)
    least, most = surface.quantities(best[None], np.array([_SLACK]))[:, 0]
    variances: Array = (most - least) ** 2 / (4 * _SLACK)
    if not size:
        return np.sqrt(variances)
    steps = _STEP * np.eye(size)
    corners = np.array([a * steps[:, None] + b * steps for a in (1, -1) for b in (1, -1)])
    heights = surface.deviance(best + corners.reshape(-1, size)).reshape(4, size, size)
    information = (heights[0] - heights[1] - heights[2] + heights[3]) / (8 * _STEP**2)
    if not np.isfinite(information).all() or np.linalg.eigvalsh(information)[0] <= 0:
        return np.full(len(variances), np.nan)
    moved = surface.quantities(best + np.vstack([steps, -steps]), np.zeros(2 * size))[0]
    slopes = (moved[:size] - moved[size:]) / (2 * _STEP)
    variances += (slopes * (np.linalg.inv(information) @ slopes)).sum(axis=0)
    return np.sqrt(variances)


def _with_poisson_noise(mean: Estimate, z: float) -> Estimate:
    """Widen the interval of a Poisson mean to one for the count, whose root has variance 1/4."""
    low, middle, high = np.sqrt([mean.lower, mean.estimate, mean.upper])
    drop = 0 if math.isinf(middle) else math.hypot(middle - low, z / 2) - (middle - low)
    upper = high if math.isinf(high) else (middle + math.hypot(high - middle, z / 2)) ** 2
    return replace(mean, lower=float(np.maximum(low - drop, 0) ** 2), upper=float(upper))


def _in_whole_faults(count: Estimate) -> Estimate:
    lower = np.minimum(np.rint(count.lower), np.floor(count.estimate))
    upper = np.maximum(np.rint(count.upper), np.ceil(count.estimate))
    return replace(count, lower=float(lower), upper=float(upper))
