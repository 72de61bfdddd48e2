"""The base of every model whose mean value is `scale * curve(t; shape)`."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from base_models.arrays import Array, first_reaching
from base_models.data import FailureData, FailureTimes
from base_models.errors import FitError, InputError
from base_models.estimation import Shape, best_scale, search_shape
from base_models.model import Estimator, Fit, Model, Status
from base_models.parameters import Parameter, in_real_time
from base_models.poisson import PoissonProcess

NO_GROWTH = "failures are not getting rarer, so it forecasts a constant rate"
_FOREVER = 1e30  # stands in for an infinite time, at which a curve may give NaN


class NHPP(Model):
    """A non-homogeneous Poisson process: name the shape parameters and write the curve.

    Intensity, likelihoods, fitting, prediction and simulation follow from those two. Write the
    curve with NumPy, because time and the parameters both arrive as arrays.

    >>> from base_models import rate
    >>> class Hyperbolic(NHPP):
    ...     name = "hyperbolic"
    ...     shape = {"b": rate()}
    ...     def curve(self, t, b):
    ...         return b * t / (1 + b * t)
    >>> float(Hyperbolic().with_parameters(a=10, b=0.5).mean_value(2))
    5.0
    """

    shape: Mapping[str, Parameter]
    scale_name = "a"

    @abstractmethod
    def curve(self, t: Array, /, *args: Any, **shape: Any) -> Array:
        """The mean value up to its scale: 0 at t = 0, and never falling."""

    def log_slope(self, t: Array, /, *args: Any, **shape: Any) -> Array:
        """The log of the curve's slope."""
        step = 1e-3 * np.maximum(t, 1e-9)

        def span(reach: int) -> Array:
            start = np.maximum(t - reach * step, 0)
            stop = t + reach * step
            slope: Array = (self.curve(stop, **shape) - self.curve(start, **shape)) / (stop - start)
            return slope

        return np.log(np.maximum((4 * span(1) - span(2)) / 3, 0))

    def rise(self, t: Array, x: Array, /, *args: Any, **shape: Any) -> Array:
        """The curve's gain from t to t + x, where x may be infinite."""
        end = self.curve(t + x, **shape)
        if np.isnan(end).any():
            end = np.where(np.isnan(end), self.curve(np.minimum(t + x, _FOREVER), **shape), end)
        return np.maximum(end - self.curve(t, **shape), 0)

    def time_to_rise(self, t: Array, amount: Array, /, *args: Any, **shape: Any) -> Array:
        """The x for which `rise` is `amount`; inf if there is none."""
        return first_reaching(lambda x: self.rise(t, x, **shape), amount, t)

    def event_times(self, data: FailureTimes) -> Array:
        """The times that enter the likelihood."""
        return data.positive_times

    def published(self, scale: float, shape: Mapping[str, float]) -> dict[str, float]:
        """The parameters as the literature names them."""
        return {self.scale_name: scale, **shape}

    def unpublished(self, parameters: Mapping[str, float]) -> tuple[float, dict[str, float]]:
        """The inverse of `published`."""
        return parameters[self.scale_name], {name: parameters[name] for name in self.shape}

    @property
    def parameter_names(self) -> tuple[str, ...]:
        return tuple(self.published(1.0, dict.fromkeys(self.shape, 0.5)))

    @property
    def parameter_count(self) -> int:
        return 1 + len(self.shape)

    def with_parameters(self, **parameters: float) -> PoissonProcess:
        """The process with these values of the published parameters."""
        if set(parameters) != set(self.parameter_names):
            raise InputError(
                f"{self.name} takes {', '.join(self.parameter_names)}, "
                f"but got {', '.join(parameters) or 'nothing'}."
            )
        return PoissonProcess(self, *self.unpublished(parameters))

    def estimate_shape(self, data: FailureData, estimator: Estimator) -> Shape:
        return search_shape(self, data, estimator)

    def estimate(self, data: FailureData, estimator: Estimator) -> Fit:
        shape = self.estimate_shape(data, estimator)
        if shape.status is Status.NO_GROWTH:
            limit = ConstantRate().estimate(data, estimator)
            return replace(limit, model=self, status=shape.status, reason=NO_GROWTH)
        end = data.observed_until
        process = PoissonProcess(self, best_scale(self, data, estimator, shape), shape.values, end)
        log_likelihood = process.log_likelihood(data)
        if not np.isfinite(log_likelihood):
            raise FitError("its best curve gives this log no finite likelihood")
        real_shape = in_real_time(self.shape, shape.values, end)
        real_scale = process.mean_value(end) / self.curve(np.asarray(end), **real_shape)
        parameters = self.published(float(real_scale), real_shape)
        return Fit(self, data, shape.status, process, parameters, log_likelihood, shape.reason)


class ConstantRate(NHPP):
    """No growth at all: the limit that the other models fall back on."""

    name = "constant"
    title = "Constant rate (homogeneous Poisson process)"
    shape: Mapping[str, Parameter] = {}
    scale_name = "rate"

    def curve(self, t: Array) -> Array:
        return t

    def log_slope(self, t: Array) -> Array:
        return np.zeros_like(t)

    def rise(self, t: Array, x: Array) -> Array:
        return x + np.zeros_like(t)

    def time_to_rise(self, t: Array, amount: Array) -> Array:
        return amount + np.zeros_like(t)
