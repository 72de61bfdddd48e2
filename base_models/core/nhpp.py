"""The base of every model whose mean value is `scale * curve(t; shape)`."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any, TypeAlias, cast

import numpy as np
from scipy import special

from base_models.arrays import Array, Integers, Values, first_reaching, quiet
from base_models.core.model import Estimator, Fit, Status, Walk
from base_models.core.parameters import Parameter, in_real_time
from base_models.core.parametric import ParametricModel
from base_models.core.poisson import PoissonProcess
from base_models.core.process import GrowthProcess
from base_models.data import FailureData, FailureTimes
from base_models.errors import FitError
from base_models.fitting.estimation import (
    HUGE,
    Shape,
    best_scale,
    is_endless,
    search_shape,
    search_shapes,
    shared_head,
)

# Simpler models, each with the function that turns its shape into this model's; None for a limit.
Nests: TypeAlias = Mapping["NHPP", Callable[..., Mapping[str, float]] | None]

# Times that stand in for an infinite one, at which a curve may give NaN.
_FAR = np.array([1e30, 1e60])
_LADDER = np.geomspace(1e-12, 1e30, 140)  # for a curve that overflows long before those
_RELATIVE = "its parameters are given with the length of the log as the unit of time"


class NHPP(ParametricModel):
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
    unit = 1.0  # the time that `curve` takes for 1, at the published parameters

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
        if (forever := np.isinf(x)).any():
            end = np.where(forever, self.total(**shape), end)
        if (lost := np.isnan(end)).any():  # as in inf / inf, long after the curve has levelled off
            total = self.total(**shape)
            end = np.where(lost & np.isfinite(total) & (x > 0), total, end)
        return np.maximum(end - self.curve(t, **shape), 0)

    def total(self, /, *args: Any, **shape: Any) -> Array:
        """The curve at infinite time."""
        end = self.curve(np.asarray(np.inf), **shape)
        for times in (_FAR, _LADDER):
            if not np.isnan(end).any():
                return end
            values = self.curve(times.reshape(-1, *[1] * np.ndim(end)), **shape)
            end = np.where(np.isnan(end), _level(values), end)
        return end

    def pool(self, /, *args: Any, **shape: Any) -> Array:
        """The faults that there are: more than `total` if testing ends before it finds them all."""
        return self.total(**shape)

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

    def in_real_time(self, shape: Mapping[str, Values], unit: float) -> dict[str, float]:
        """Convert a shape from a clock whose 1 is `unit`."""
        return in_real_time(self.shape, shape, unit)

    def nests(self) -> Nests:
        """The simpler models that seed the search, and that this one never fits worse than."""
        return {}

    def nested_models(self) -> Iterator[NHPP]:
        """The models that this one nests, and those that they nest."""
        for nested in self.nests():
            yield nested
            yield from nested.nested_models()

    @property
    def sought(self) -> Mapping[str, Parameter]:
        """The ranges to search. At tiny rates, finite differences of 1 - exp(-b t) are noise."""
        if type(self).log_slope is not NHPP.log_slope:
            return self.shape
        return {name: p.without_tiny_rates() for name, p in self.shape.items()}

    @property
    def identity(self) -> Hashable:
        """Equal for two recipes with the same curve."""
        return type(self), self.name

    @property
    def parameter_names(self) -> tuple[str, ...]:
        return tuple(self.published(1.0, dict.fromkeys(self.shape, 0.5)))

    @property
    def parameter_count(self) -> int:
        return 1 + len(self.shape)

    def with_parameters(self, **parameters: float) -> PoissonProcess:
        return cast(PoissonProcess, super().with_parameters(**parameters))

    def build(self, parameters: Mapping[str, float]) -> PoissonProcess | None:
        try:
            scale, shape = self.unpublished(parameters)
        except (ArithmeticError, ValueError):
            return None
        allowed = scale > 0 and self._allows(shape)
        return PoissonProcess(self, scale, shape, self.unit) if allowed else None

    @quiet
    def build_limit(self, parameters: Mapping[str, float]) -> GrowthProcess | None:
        if set(parameters) == {"time_unit", "expected", *self.shape}:
            shape = {name: parameters[name] for name in self.shape}
            sizes = parameters["time_unit"], parameters["expected"]
            if not (all(0 < size < math.inf for size in sizes) and self._allows(shape)):
                raise self.meaningless(parameters)
            scale = parameters["expected"] / self.curve(np.ones(()), **shape)
            endless = bool(is_endless(self, shape))
            return PoissonProcess(self, scale, shape, parameters["time_unit"], endless)
        for limit in self.nested_models():
            own = {name.removeprefix(f"{limit.name}."): value for name, value in parameters.items()}
            if own and not own.keys() & parameters.keys():
                return limit.with_parameters(**own)
        return super().build_limit(parameters)

    def estimate_shape(self, data: FailureData, estimator: Estimator) -> Shape:
        return search_shape(self, data, estimator)

    def estimate(self, data: FailureData, estimator: Estimator) -> Fit:
        shape = self.estimate_shape(data, estimator)
        if shape.status is Status.NO_GROWTH:
            return self.no_growth(data, estimator)
        fitted = shape.limit or self
        scale = best_scale(fitted, data, estimator, shape)
        process, parameters, reason = fitted.describe(scale, shape, data.observed_until)
        if shape.limit:
            parameters = {f"{fitted.name}.{name}": value for name, value in parameters.items()}
        log_likelihood = process.log_likelihood(data)
        if not math.isfinite(log_likelihood):
            raise FitError("its best curve gives this log no finite likelihood")
        return Fit(self, data, shape.status, process, parameters, log_likelihood, reason)

    @quiet
    def walk(self, data: FailureData, origins: Integers) -> Walk:
        """A curve with one parameter is searched at all origins at once."""
        plain = type(self).estimate is NHPP.estimate and not self.nests()
        if plain and len(self.shape) == 1 and data.kind in self.kinds:
            try:
                return self._walk_at_once(data, origins)
            except Exception:  # the plain fits then fail one by one, each with its reason
                pass
        return super().walk(data, origins)

    def describe(
        self, scale: float, shape: Shape, end: float
    ) -> tuple[PoissonProcess, dict[str, float], str]:
        """An estimate as a process, as parameters that rebuild it, and in words.

        A scale that ran away is not shown, nor a parameter that overflows in the log's unit. The
        log's length is then the `time_unit`, and the failures `expected` in it replace the scale.
        """
        settled = shape.status is Status.OK
        endless = not settled and bool(is_endless(self, shape.values))
        process = PoissonProcess(self, scale, shape.values, end, endless)
        expected = float(scale * self.curve(np.ones(()), **shape.values))
        runaway = endless or (not settled and scale > HUGE * expected)
        if not runaway and (parameters := self._publish(process, expected)):
            return process, parameters, shape.reason
        values = {name: float(value) for name, value in shape.values.items()}
        reason = "; ".join(filter(None, [shape.reason, _RELATIVE]))
        return process, {"time_unit": end, "expected": expected, **values}, reason

    def _allows(self, shape: Mapping[str, float]) -> bool:
        return all(self.shape[name].allows(value) for name, value in shape.items())

    def _head(self, data: FailureData, origin: int) -> FailureData:
        return shared_head(data, origin)

    def _publish(self, process: PoissonProcess, expected: float) -> dict[str, float] | None:
        """The published parameters; None if floating point cannot hold them in this unit."""
        end = float(process.unit) / self.unit
        shape = self.in_real_time(process.shape, end)
        scale = float(expected / self.curve(np.asarray(end), **shape))
        sizes = [scale, *(abs(shape[name]) for name in shape if process.shape[name] != 0)]
        return self.published(scale, shape) if all(1e-200 < x < 1e200 for x in sizes) else None

    def _walk_at_once(self, data: FailureData, origins: Integers) -> Walk:
        seen, ends = data.seen[origins], data.edges[origins]
        ready = (seen > 0) & (ends > 0) & (np.minimum(origins, len(data.outcomes)) > 1)
        (name,) = self.shape
        shapes, losses = search_shapes(self, data, origins[ready])
        values, deviance = np.full((2, len(origins)), np.nan)
        status, reasons = np.empty((2, len(origins)), dtype=object)
        values[ready] = [shape.values[name] for shape in shapes]
        deviance[ready] = losses
        status[ready] = [shape.status for shape in shapes]
        reasons[ready] = [shape.reason for shape in shapes]
        early = super().walk(data, origins[~ready])
        status[~ready], reasons[~ready] = early.status, early.reasons
        values[np.isinf(deviance)] = deviance[np.isinf(deviance)] = np.nan
        if isinstance(data, FailureTimes):
            fixed = seen * np.log(ends)
        else:
            fixed = np.append(0, special.gammaln(data.outcomes + 1).cumsum())[origins]
        log_likelihood = seen * (np.log(seen) - 1 - deviance) - fixed
        scale = seen / self.curve(np.ones(()), **{name: values})
        process = PoissonProcess(
            self, scale, {name: values}, ends, is_endless(self, {name: values})
        )
        return Walk(process, status, reasons, 2 * self.parameter_count - 2 * log_likelihood)


def _level(values: Array) -> Array:
    """Where a rising run (the first axis) settles before any NaN; inf if it does not settle."""
    known = np.cumprod(~np.isnan(values), axis=0).sum(axis=0)
    before, last = np.take_along_axis(values, np.array([known - 2, known - 1]), axis=0)
    return np.where(known < 2, np.nan, np.where(last <= before * 1.000001, before, np.inf))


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
