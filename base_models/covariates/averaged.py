"""A forecast on another clock, whose pace is known only as equally likely draws."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from base_models.arrays import Array, Integers, Values, quiet
from base_models.core.outlook import Outlook


@dataclass(frozen=True)
class Averaged(Outlook):
    inner: Outlook  # on the other clock
    elapsed: Callable[[Values], Array]  # that clock's time in the next x: (draws, *x)
    wait: Array

    def typical_wait(self) -> Array:
        return self.wait

    def prior_weight(self) -> Values:
        return self.inner.prior_weight()

    def count_cdf(self, count: Values, x: Values) -> Array:
        return _mean(self.inner.count_cdf(count, self._elapsed(x, count)))

    def mean_count(self, x: Values) -> Array:
        return _mean(self.inner.mean_count(self.elapsed(x)))

    def log_survival(self, x: Values) -> Array:
        return _log_mean(self.inner.log_survival(self.elapsed(x)))

    def log_count_probability(self, count: Values, x: Values) -> Array:
        return _log_mean(self.inner.log_count_probability(count, self._elapsed(x, count)))

    def count_cdf_between(self, start: Array, stop: Array) -> Callable[[Array], Array]:
        cdf = self.inner.count_cdf_between(self.elapsed(start), self.elapsed(stop))
        return lambda count: _mean(cdf(count))

    def _elapsed(self, x: Values, count: Values) -> Array:
        """With the draws ahead of every axis of `count`."""
        return self.elapsed(np.reshape(x, (1,) * (np.ndim(count) - np.ndim(x)) + np.shape(x)))


def resampled(log_weights: Array, size: int) -> Integers:
    """The positions of `size` equally likely draws, by systematic resampling."""
    totals = special.softmax(log_weights).cumsum()
    return np.searchsorted(totals, (np.arange(size) + 0.5) / size)


def evenly_spread(count: int, dimensions: int) -> Array:
    """Quasi-random points in the unit cube (Roberts' sequence), the same every time."""
    root = 2.0
    for _ in range(40):
        root = (1 + root) ** (1 / (dimensions + 1))
    steps = root ** -np.arange(1.0, dimensions + 1)
    return np.asarray((0.5 + np.arange(1, count + 1)[:, None] * steps) % 1)


def _mean(values: Array) -> Array:
    return np.asarray(values.mean(axis=0))


@quiet
def _log_mean(logs: Array) -> Array:
    return np.asarray(np.minimum(np.logaddexp.reduce(logs, axis=0) - np.log(len(logs)), 0.0))
