"""Curves of a fixed pool of faults, written through the rate at which each one is found."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any

import numpy as np

from base_models.arrays import Array, Values
from base_models.core.nhpp import NHPP


class HazardNHPP(NHPP):
    """m(t) = a (1 - exp(-H(t))). Working in H keeps both tails exact."""

    @abstractmethod
    def hazard(self, t: Array, /, *args: Any, **shape: Any) -> Array:
        """H(t), the detection rate per fault summed from 0 to t. It grows without bound."""

    def curve(self, t: Array, /, **shape: Any) -> Array:
        return -np.expm1(-self.hazard(t, **shape))

    def rise(self, t: Array, x: Array, /, **shape: Any) -> Array:
        before = self.hazard(t, **shape)
        gain = np.where(np.isinf(x), np.inf, self.hazard(t + x, **shape) - before)
        rise: Array = np.exp(-before) * -np.expm1(-np.fmax(gain, 0 * np.minimum(before, 1)))
        return rise

    def total(self, /, **shape: Any) -> Array:
        return np.ones(np.broadcast_shapes(*(np.shape(value) for value in shape.values())))


def found(x: Values) -> Array:
    """1 - exp(-x), the share of faults found after an exposure x."""
    return -np.expm1(np.negative(x))


def excess(x: Array) -> Array:
    """x - (1 - exp(-x)), exact near 0."""
    series = x * x * (1 / 2 - x * (1 / 6 - x * (1 / 24 - x * (1 / 120 - x / 720))))
    return np.where(np.abs(x) < 0.01, series, x + np.expm1(-x))


def mean_found(x: Array) -> Array:
    """The mean of 1 - exp(-u) for u from 0 to x."""
    return excess(x) / np.where(x == 0, 1, x)


def delayed_hazard(x: Array) -> Array:
    """x - log(1 + x), exact near 0."""
    series = x * x * (1 / 2 - x * (1 / 3 - x * (1 / 4 - x * (1 / 5 - x / 6))))
    return np.where(x < 0.002, series, x - np.log1p(np.minimum(x, 1e300)))


def inflected_hazard(x: Array, beta: Values) -> Array:
    """log(1 + (exp(x) - 1) / (1 + beta)), with no overflow."""
    near = np.minimum(x, 600)
    return np.log1p(np.expm1(near) / (1 + beta)) + (x - near)


def inflection_divisor(x: Array, beta: Values) -> Array:
    """1 + beta exp(-x), exact when beta is near -1."""
    return found(x) + (1 + beta) * np.exp(-x)


def log_time(t: Array) -> Array:
    """log t, kept finite at 0 so that a power of 0 stays 1."""
    return np.log(np.maximum(t, 1e-300))
