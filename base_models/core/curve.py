"""The mathematics of a mean value function, apart from how it is estimated."""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from base_models.arrays import Array, Mask, Values, first_reaching
from base_models.core.parameters import Parameter
from base_models.data import FailureTimes

MAX_TOTAL_RATIO = 1000  # a fault total this many times the failures seen is no estimate

# Times that stand in for an infinite one, at which a curve may give NaN.
_FAR = np.array([1e30, 1e60])
_LADDER = np.geomspace(1e-12, 1e30, 140)  # for a curve that overflows long before those


class GrowthCurve(ABC):
    name: str
    shape: Mapping[str, Parameter]
    scale_name = "a"
    unit = 1.0  # the time that `curve` takes for 1, at the published parameters

    @abstractmethod
    def curve(self, t: Array, /, *args: Any, **shape: Any) -> Array:
        """The mean value up to its scale: 0 at t = 0, and never falling."""

    def log_slope(self, t: Array, /, *args: Any, **shape: Any) -> Array:
        """The log of the curve's slope."""
        step = 1e-3 * np.maximum(t, 1e-9)

        def central_difference(steps: int) -> Array:
            start, stop = np.maximum(t - steps * step, 0), t + steps * step
            slope: Array = (self.curve(stop, **shape) - self.curve(start, **shape)) / (stop - start)
            return slope

        # Richardson extrapolation
        return np.log(np.maximum((4 * central_difference(1) - central_difference(2)) / 3, 0))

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
        real = {}
        for name, p in self.shape.items():
            power = shape[p.per_time] if isinstance(p.per_time, str) else p.per_time
            real[name] = float(shape[name] * np.exp(-power * math.log(unit)))
        return real

    @property
    def sought(self) -> Mapping[str, Parameter]:
        """The ranges to search. At tiny rates, finite differences of 1 - exp(-b t) are noise."""
        if type(self).log_slope is not GrowthCurve.log_slope:
            return self.shape
        return {name: p.without_tiny_rates() for name, p in self.shape.items()}

    @property
    def identity(self) -> Hashable:
        """Equal for two recipes with the same curve."""
        return type(self), self.name


class Line(GrowthCurve):
    """No growth at all: the limit that the other models fall back on."""

    name = "constant"
    shape = {}
    scale_name = "rate"

    def curve(self, t: Array) -> Array:
        return t

    def log_slope(self, t: Array) -> Array:
        return np.zeros_like(t)

    def rise(self, t: Array, x: Array) -> Array:
        return x + np.zeros_like(t)

    def time_to_rise(self, t: Array, amount: Array) -> Array:
        return amount + np.zeros_like(t)


def is_unbounded(curve: GrowthCurve, shape: Mapping[str, Values]) -> Mask:
    total = curve.total(**shape)
    return np.isfinite(total) & (total > MAX_TOTAL_RATIO * curve.curve(np.ones(()), **shape))


def _level(values: Array) -> Array:
    """Where a rising run (the first axis) settles before any NaN; inf if it does not settle."""
    known = np.cumprod(~np.isnan(values), axis=0).sum(axis=0)
    before, last = np.take_along_axis(values, np.array([known - 2, known - 1]), axis=0)
    return np.where(known < 2, np.nan, np.where(last <= before * 1.000001, before, np.inf))
