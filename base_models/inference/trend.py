"""The Laplace test of whether failures are getting rarer, whatever the model."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from base_models.arrays import Array, quiet
from base_models.data import FailureData, FailureTimes

__all__ = ["CRITICAL", "Trend", "laplace", "running_laplace"]

CRITICAL = 1.959963984540054  # a constant rate stays within this 95% of the time


@dataclass(frozen=True)
class Trend:
    """The result of a Laplace trend test.

    Attributes
    ----------
    statistic
        Standard normal under a constant rate, and negative under growth. It is NaN for a log too
        short to test, such as one failure or one interval.
    """

    statistic: float

    @property
    def p_value(self) -> float:
        """The two-sided p-value."""
        return math.erfc(abs(self.statistic) / math.sqrt(2))

    @property
    def verdict(self) -> Literal["growth", "decay", "no-trend", "untested"]:
        """What the test finds at the 5% level."""
        if math.isnan(self.statistic):
            return "untested"
        if abs(self.statistic) <= CRITICAL:
            return "no-trend"
        return "growth" if self.statistic < 0 else "decay"


def laplace(data: FailureData) -> Trend:
    """Test for a trend, by comparing the mean failure time with the middle of the log.

    Parameters
    ----------
    data
        The failure log.

    Returns
    -------
    Trend
        The test's result.

    Examples
    --------
    >>> laplace(FailureTimes.from_gaps([1, 1, 2, 3, 5, 8, 13, 21, 34])).verdict
    'growth'
    """
    return Trend(float(running_laplace(data)[-1]))


@quiet
def running_laplace(data: FailureData) -> Array:
    """Compute the Laplace statistic as the log grows.

    Parameters
    ----------
    data
        The failure log.

    Returns
    -------
    Array
        The statistic of the log as it stood at each of `data.edges[1:]`; NaN where it has none.
    """
    edges = data.edges / data.observed_until
    ends = edges[1:]
    if isinstance(data, FailureTimes):
        # A failure that ends the log is not free to fall anywhere in it, so it is left out.
        free = data.seen[:-1]
        total = np.cumsum(edges[:-1])
        variance = ends**2 / 12
    else:
        # A failure stands at the middle of its interval, which takes some of the variance away.
        free = data.seen[1:]
        total = np.cumsum(data.outcomes * (edges[:-1] + ends) / 2)
        variance = np.cumsum(edges[:-1] * ends * np.diff(edges)) / (4 * ends)
    spread = np.sqrt(free * variance)
    return np.where(spread > 0, (total - free * ends / 2) / spread, np.nan)
