"""Shape parameters: where to search for them, and how they change with the unit of time."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from base_models.arrays import Array, Values

_TINY = 1e-6  # a rate that bends no curve visibly within the log


@dataclass(frozen=True)
class Parameter:
    """A parameter that is sought between `low` and `high`, on a clock where the log ends at 1.

    The search starts in `usual`. It runs on the log of the distance from `pole`, a value that the
    parameter never takes; with no pole, on a scale that turns from linear to log at `knee`.
    The unit is time to the power of minus `per_time`: a number, or another parameter's name.
    """

    low: float
    high: float
    usual: tuple[float, float]
    per_time: float | str = 0
    pole: float | None = None
    knee: float = 0.1
    most: float = math.inf  # beyond this the model has no meaning
    grid: tuple[float, ...] = ()  # the only values to try, where the likelihood is not smooth

    def coordinate(self, value: Values) -> Array:
        if self.pole is None:
            return np.arcsinh(np.divide(value, self.knee))
        side = math.copysign(1, self.low - self.pole)
        coordinate: Array = side * np.log(side * np.subtract(value, self.pole))
        return coordinate

    def value(self, coordinate: Array) -> Array:
        if self.pole is None:
            return self.knee * np.sinh(coordinate)
        if self.pole > self.low:
            return self.pole - np.exp(-coordinate)
        return self.pole + np.exp(coordinate) if self.pole else np.exp(coordinate)

    @cached_property
    def corners(self) -> Array:
        """The coordinates of `low`, `high` and the two ends of `usual`."""
        return self.coordinate(np.array([self.low, self.high, *self.usual]))

    def without_tiny_rates(self) -> Parameter:
        is_rate = self.pole == 0 and self.per_time not in (0, -1)
        return replace(self, low=_TINY) if is_rate and self.low < _TINY < self.usual[0] else self

    def allows(self, value: float) -> bool:
        """Whether the model has a meaning at `value`, which may lie beyond the search's range."""
        if self.pole is not None and (value - self.pole) * (self.low - self.pole) <= 0:
            return False
        return math.isfinite(value) and value <= self.most and (value >= 0 or self.low < 0)


def rate(low: float = 1e-9, high: float = 1e9, *, power: float | str = 1) -> Parameter:
    """A parameter that multiplies time, or time to a `power`."""
    return _ranged(low, high, (0.1, 20), power)


def duration(low: float = 1e-9, high: float = 1e9) -> Parameter:
    """A parameter in units of time."""
    return _ranged(low, high, (0.05, 2), -1)


def number(low: float = 1e-3, high: float = 1e3) -> Parameter:
    """A parameter with no unit."""
    return _ranged(low, high, (0.3, 4), 0)


def inflection() -> Parameter:
    """The beta of 1 / (1 + beta exp(-b t)), which must exceed -1."""
    return Parameter(-1 + 1e-7, 1e100, (-0.8, 100), pole=-1)


def fraction() -> Parameter:
    """A share from 0 up to, but not including, 1."""
    return Parameter(0, 1 - 1e-9, (0, 0.9), pole=1)


def change_point() -> Parameter:
    """The time of a change: tried at every twentieth of the log, but not in its outer tenths."""
    return Parameter(0.1, 0.9, (0.1, 0.9), -1, pole=0, grid=tuple(i / 20 for i in range(2, 19)))


def _ranged(low: float, high: float, usual: tuple[float, float], power: float | str) -> Parameter:
    if not -math.inf < low < high < math.inf:
        raise ValueError(f"A parameter needs a finite range to search, not {low:g} to {high:g}.")
    overlaps = low < usual[1] and high > usual[0]
    usual = (max(low, usual[0]), min(high, usual[1])) if overlaps else (low, high)
    return Parameter(low, high, usual, power, pole=0 if low > 0 else None)
