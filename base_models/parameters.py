"""Shape parameters: where to search for them, and how they change with the unit of time."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from base_models.arrays import Array, Values


@dataclass(frozen=True)
class Parameter:
    """A parameter between `low` and `high`, on a clock where the log ends at 1.

    The search starts in `usual`, and runs on a log scale if `low` is positive. The parameter's
    unit is time to the power of minus `per_time`: a number, or the name of another parameter.
    """

    low: float
    high: float
    usual: tuple[float, float]
    per_time: float | str = 0

    def coordinate(self, value: Values) -> Array:
        return np.log(value) if self.low > 0 else np.asarray(value, dtype=float)

    def value(self, coordinate: Array) -> Array:
        return np.exp(coordinate) if self.low > 0 else coordinate


def rate(low: float = 1e-9, high: float = 1e9, *, power: float | str = 1) -> Parameter:
    """A parameter that multiplies time, or time to a `power`."""
    return Parameter(low, high, _within(low, high, 0.1, 20), per_time=power)


def duration(low: float = 1e-9, high: float = 1e9) -> Parameter:
    """A parameter in units of time."""
    return Parameter(low, high, _within(low, high, 0.05, 2), per_time=-1)


def number(low: float = 1e-3, high: float = 1e3) -> Parameter:
    """A parameter with no unit."""
    return Parameter(low, high, _within(low, high, 0.3, 4))


def in_real_time(
    shape: Mapping[str, Parameter], values: Mapping[str, Values], unit: float
) -> dict[str, float]:
    """Convert values from a clock whose 1 is `unit` to the log's own clock."""
    powers = {
        name: values[p.per_time] if isinstance(p.per_time, str) else p.per_time
        for name, p in shape.items()
    }
    return {name: float(values[name] * np.exp(-powers[name] * math.log(unit))) for name in shape}


def _within(low: float, high: float, start: float, stop: float) -> tuple[float, float]:
    return (max(low, start), min(high, stop)) if low < stop and high > start else (low, high)
