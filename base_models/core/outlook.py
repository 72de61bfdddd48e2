"""The predictive distribution: what may come after an origin."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from base_models.arrays import Array, Batch, Values, first_reaching, quiet

_MOST_FAILURES = 2.0**52


class Outlook(Batch, ABC):
    """The law of N(x), the number of failures in the next x units of time.

    Waiting times follow from it (the k-th failure comes within x when N(x) >= k), so the answers
    cannot disagree. A subclass is a frozen dataclass that writes `count_cdf` and `mean_count`, and
    overrides what it has in closed form. All methods broadcast, and accept an infinite x.
    """

    @abstractmethod
    def count_cdf(self, count: Values, x: Values) -> Array:
        """The chance of at most `count` (0 or more) failures in the next x."""

    @abstractmethod
    def mean_count(self, x: Values) -> Array:
        """The expected number of failures in the next x."""

    @abstractmethod
    def typical_wait(self) -> Array:
        """The point forecast of the next gap: one over the current failure rate.

        It is NaN at an origin from which the model has no forecast.
        """

    def typical_waits(self, failures: int) -> Array:
        """Point forecasts of the waits for each of the next `failures`, on a new first axis."""
        return np.multiply.outer(np.arange(1, failures + 1), self.typical_wait())

    @quiet
    def log_survival(self, x: Values) -> Array:
        """The log of the chance of no failure in the next x."""
        return np.log(self.count_cdf(0, x))

    @quiet
    def log_count_probability(self, count: Values, x: Values) -> Array:
        fewer = np.where(np.asarray(count) > 0, self.count_cdf(np.maximum(count - 1, 0), x), 0.0)
        return np.log(np.maximum(self.count_cdf(count, x) - fewer, 0.0))

    def reliability(self, x: Values) -> Array:
        """The chance of no failure in the next x. With x = inf, that of never failing again."""
        return np.exp(self.log_survival(x))

    def wait_cdf(self, x: Values, k: Values = 1) -> Array:
        """The chance that the k-th next failure comes within x."""
        if np.ndim(k) == 0 and k == 1:
            return -np.expm1(self.log_survival(x))
        return 1 - self.count_cdf(k - 1, x)

    def wait_quantile(self, level: Values, k: Values = 1) -> Array:
        """The wait within which the k-th next failure comes with chance `level`; inf if none."""
        return first_reaching(lambda x: self.wait_cdf(x, k), level, self.typical_wait())

    @quiet
    def count_quantile(self, level: Values, x: Values) -> Array:
        """The smallest count that the next x stays within with chance `level`."""
        high: Array = np.zeros_like(self.count_cdf(0, x) + level)
        low: Array = high - 1
        while (short := (self.count_cdf(high, x) < level) & (high < _MOST_FAILURES)).any():
            low, high = np.where(short, high, low), np.where(short, 4 * high + 3, high)
        while (wide := high - low > 1).any():
            middle = np.where(wide, np.floor((low + high) / 2), high)
            short = wide & (self.count_cdf(middle, x) < level)
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return np.where(high < _MOST_FAILURES, high, np.inf)
