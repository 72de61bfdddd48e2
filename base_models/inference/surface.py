"""The likelihood around a fit, and what each nearby set of parameters would imply."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping

import numpy as np
from scipy import special

from base_models.arrays import Array, Values
from base_models.bases.nhpp import NHPP
from base_models.bases.parametric import ParametricModel
from base_models.core.curve import MAX_TOTAL_RATIO, GrowthCurve
from base_models.core.model import Fit, Status
from base_models.core.poisson import PoissonProcess
from base_models.core.process import GrowthProcess, Process
from base_models.covariates.process import CovariateProcess, Future
from base_models.data import FailureData
from base_models.fitting.losses import loss_of

_END = np.ones(1)
_REACH = 25.0  # how far from its estimate a published parameter is tried, in logs


class Surface(ABC):
    """The likelihood surface around a fit.

    Points are rows of coordinates, inside the box from `low` to `high`. The quantities are the
    remaining faults, the current intensity, then the published parameters.
    """

    best: Array  # the fit's own point
    low: Array
    high: Array
    runaway: float  # more remaining faults than this stand for no bound
    smooth: bool = True

    @abstractmethod
    def deviance(self, points: Array) -> Array:
        """Evaluate twice the log-likelihood lost against the fit.

        Parameters
        ----------
        points
            Rows of coordinates.

        Returns
        -------
        Array
            The deviance of each; inf or NaN outside the model's domain.
        """

    @abstractmethod
    def quantities(self, points: Array, slack: Array) -> Array:
        """Evaluate what some points imply.

        Parameters
        ----------
        points
            Rows of coordinates.
        slack
            The further deviance that a parameter with no coordinate may use up at each.

        Returns
        -------
        Array
            The least and the most of each quantity, as (2, points, quantities).
        """


def surface_of(fit: Fit) -> Surface | None:
    """Set up the likelihood surface around a fit.

    Parameters
    ----------
    fit
        A fitted model.

    Returns
    -------
    Surface | None
        The surface; None where the fit has no place among its own model's parameters, as in a
        limit.
    """
    model, process = fit.model, fit.process
    if isinstance(model, NHPP) and isinstance(process, PoissonProcess):
        own = process.model.identity == model.identity and process.unit == fit.data.observed_until
        return _ShapeSurface(fit, model, process, own) if own or len(model.shape) == 1 else None
    if isinstance(process, CovariateProcess):
        return _CovariateSurface(process)
    if isinstance(model, ParametricModel) and set(fit.parameters) == set(model.parameter_names):
        # From a boundary, a ridge through more than two published parameters is too thin to follow.
        followable = fit.status is Status.OK or len(fit.parameters) < 3
        return _PublishedSurface(fit, model) if followable else None
    return None


def remaining_faults(process: Process, data: FailureData) -> float:
    """Compute the failures still expected, however long testing goes on.

    A growth process that is not Poisson draws on a fixed pool, which each failure makes smaller.

    Parameters
    ----------
    process
        A fitted process.
    data
        The failure log.

    Returns
    -------
    float
        The expected number after the end of the log; inf if it has no bound.
    """
    if isinstance(process, GrowthProcess) and not isinstance(process, PoissonProcess):
        return float(process.mean_value(np.inf)) - data.failures
    return float(process.outlook(data, np.asarray(data.last_origin)).mean_count(np.inf))


def current_intensity(process: Process, data: FailureData) -> float:
    """Compute the failure intensity at the end of the log.

    Parameters
    ----------
    process
        A fitted process.
    data
        The failure log.

    Returns
    -------
    float
        Failures per unit of time.
    """
    return float(np.divide(1, process.outlook(data, np.asarray(data.last_origin)).typical_wait()))


class _ShapeSurface(Surface):
    """An NHPP's shape. The failures expected in the log are independent of it, and Poisson."""

    def __init__(self, fit: Fit, model: NHPP, process: PoissonProcess, own: bool) -> None:
        self._model, self._data, self.runaway = model, fit.data, MAX_TOTAL_RATIO * fit.data.failures
        self._loss = loss_of(model, [fit.data], "mle")
        self._least = self._losses(process.model, process.shape).item()
        shape = model.shape
        self.low, self.high = np.reshape([p.corners[:2] for p in shape.values()], (-1, 2)).T
        found = [p.coordinate(process.shape[key]) for key, p in shape.items()] if own else self.low
        self.best = np.clip(found, self.low, self.high)
        self.smooth = not any(p.grid for p in shape.values())

    def deviance(self, points: Array) -> Array:
        losses = np.broadcast_to(self._losses(self._model, self._shape(points)), len(points))
        return 2 * self._data.failures * (losses - self._least)

    def quantities(self, points: Array, slack: Array) -> Array:
        model, shape, end = self._model, self._shape(points), self._data.observed_until
        whole = model.curve(_END, **shape) * np.ones((len(points), 1))
        left = model.rise(_END, np.full(1, np.inf), **shape) / whole
        intensity = np.exp(model.log_slope(_END, **shape)) / whole / end
        expected = _poisson_range(self._data.failures, slack)[..., None]
        state = expected * np.hstack([left, intensity])
        published = np.sort(self._published(shape, expected[..., 0]), axis=0)
        return np.concatenate([state, published], axis=-1)

    def _losses(self, curve: GrowthCurve, shape: Mapping[str, Values]) -> Array:
        row = {name: np.reshape(values, (1, -1, 1)) for name, values in shape.items()}
        return self._loss(curve, row, np.zeros(1, dtype=int)).ravel()

    def _shape(self, points: Array) -> dict[str, Array]:
        named = enumerate(self._model.shape.items())
        return {name: p.value(points[:, axis, None]) for axis, (name, p) in named}

    def _published(self, shape: dict[str, Array], expected: Array) -> Array:
        model, end = self._model, self._data.observed_until / self._model.unit
        rows = [
            model.in_real_time({name: column[row, 0] for name, column in shape.items()}, end)
            for row in range(expected.shape[1])
        ]
        real = {name: np.array([row[name] for row in rows]) for name in shape}
        scales = expected / model.curve(np.asarray(end), **real)
        published = np.frompyfunc(
            lambda scale, row: tuple(model.published(np.float64(scale), row).values()), 2, 1
        )
        return np.array(published(scales, np.array(rows)).tolist(), dtype=float)


class _CovariateSurface(Surface):
    """A covariate model's hazard and effects. The failures in the log are independent of them."""

    def __init__(self, process: CovariateProcess) -> None:
        self._likelihood = likelihood = process.likelihood
        self.best, self.low, self.high = process.point, likelihood.low, likelihood.high
        self.runaway = MAX_TOTAL_RATIO * likelihood.data.failures

    def deviance(self, points: Array) -> Array:
        loss = self._likelihood.loss
        return 2 * self._likelihood.data.failures * (loss(points) - loss(self.best))

    def quantities(self, points: Array, slack: Array) -> Array:
        likelihood, data = self._likelihood, self._likelihood.data
        faults = _poisson_range(data.failures, slack) / likelihood.found(points)[:, -1]
        future = Future(likelihood, points, data, np.asarray(data.last_origin))
        left = faults * future.hidden
        total = np.where(faults > self.runaway, np.inf, faults)
        found = np.broadcast_arrays(left, left * future.rate, total, *likelihood.published(points))
        return np.stack(found, axis=-1)


class _PublishedSurface(Surface):
    """Any other model, through the process that its published parameters build."""

    def __init__(self, fit: Fit, model: ParametricModel) -> None:
        self._fit, self._model, self.runaway = fit, model, MAX_TOTAL_RATIO * fit.data.failures
        self._finite = math.isfinite(fit.outlook().mean_count(np.inf))
        values = np.array([fit.parameters[name] for name in model.parameter_names])
        self._sizes = np.where(values == 0, 1.0, np.abs(values))
        # A parameter that may be 0 or less is on a scale that is linear near 0.
        self._signed = np.array([self._allows_zero(name) for name in model.parameter_names])
        self.best = np.where(self._signed, np.arcsinh(np.sign(values)), 0.0)
        self.low, self.high = self.best - _REACH, self.best + _REACH

    def deviance(self, points: Array) -> Array:
        logs = [self._log_likelihood(self._process(row)) for row in self._values(points)]
        deviance: Array = 2 * (self._fit.log_likelihood - np.array(logs))
        return deviance

    def quantities(self, points: Array, slack: Array) -> Array:
        values = self._values(points)
        state = np.array([self._state(self._process(row)) for row in values])
        return np.array([np.hstack([state, values])] * 2)

    def _values(self, points: Array) -> Array:
        values: Array = self._sizes * np.where(self._signed, np.sinh(points), np.exp(points))
        return values

    def _process(self, values: Array) -> GrowthProcess | None:
        return self._model.build(dict(zip(self._model.parameter_names, values, strict=True)))

    def _log_likelihood(self, process: GrowthProcess | None) -> float:
        if process is None or (self._finite and remaining_faults(process, self._fit.data) < 0):
            return -math.inf
        return process.log_likelihood(self._fit.data)

    def _state(self, process: Process | None) -> tuple[float, float]:
        if process is None:
            return math.nan, math.nan
        remaining = remaining_faults(process, self._fit.data) if self._finite else math.nan
        return remaining, current_intensity(process, self._fit.data)

    def _allows_zero(self, name: str) -> bool:
        value = self._fit.parameters[name]
        return value <= 0 or self._model.build({**self._fit.parameters, name: 0.0}) is not None


def _poisson_range(count: int, deviance: Array) -> Array:
    """The two Poisson means at which `count` has this deviance."""
    share = np.maximum(deviance, 0) / count
    exact = [-special.lambertw(-np.exp(-1 - share / 2), branch).real for branch in (0, -1)]
    x = np.outer([-1, 1], np.sqrt(share))  # near its branch point, Lambert's function loses digits
    return count * np.where(share < 1e-3, 1 + x * (1 + x * (1 / 3 + x / 36)), exact)
