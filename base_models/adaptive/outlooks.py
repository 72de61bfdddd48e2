"""The predictive distributions of a rate filter."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from base_models.arrays import Array, Values, quiet
from base_models.core.outlook import Outlook

_LASTING = 0.1  # the share of today's rate that no growth removes, so a failure always comes
_TINY = 1e-280  # stands in for a mean of 0, at which the size would be 0 / 0


@dataclass(frozen=True)
class NegativeBinomialOutlook(Outlook):
    """Clustered failures at an uncertain rate that goes as `t ** (power - 1)`.

    A count with mean m has variance `dispersion * (m + m**2 / evidence)`. With a dispersion of 1
    this is exactly a Poisson process whose scale is gamma-distributed.
    """

    now: Array
    rate: Array  # at `now`; NaN where there is no forecast
    evidence: Array  # the failures that the rate rests on
    dispersion: Values  # variance over mean, were the rate known
    power: float

    @quiet
    def span(self, x: Values) -> Array:
        """The next x on the clock that makes the rate constant, relative to `now`."""
        ahead = x / self.now
        stretch = np.log1p(ahead)
        falling = np.expm1(self.power * stretch) / self.power if self.power else stretch
        return _LASTING * ahead + (1 - _LASTING) * falling

    def mean_count(self, x: Values) -> Array:
        return self.rate * self.now * self.span(x)

    @quiet
    def typical_wait(self) -> Array:
        return 1 / self.rate

    @quiet
    def count_cdf(self, count: Values, x: Values) -> Array:
        size, odds = self._law(x)
        # Either tail gives the answer; take the one whose argument is far from 1.
        low, more = odds < 1, np.add(count, 1.0)
        tail = special.betainc(
            np.where(low, more, size), np.where(low, size, more), np.minimum(odds, 1) / (1 + odds)
        )
        return np.where(low, 1 - tail, tail)

    @quiet
    def log_survival(self, x: Values) -> Array:
        size, odds = self._law(x)
        return np.where(np.equal(x, 0), 0 * size, -size * np.log1p(odds))

    @quiet
    def log_count_probability(self, count: Values, x: Values) -> Array:
        size, odds = self._law(x)
        ways = -np.log(count + size) - special.betaln(size, np.add(count, 1.0))
        result: Array = ways - size * np.log1p(odds) - special.xlog1py(count, 1 / odds)
        return result

    def _law(self, x: Values) -> tuple[Array, Array]:
        """The size of the count's distribution, and its mean over its size. Both rise with x."""
        mean = np.maximum(self.mean_count(x), _TINY)
        size = 1 / ((self.dispersion - 1) / mean + self.dispersion / self.evidence)
        return size, mean / size


@dataclass(frozen=True)
class WeibullOutlook(Outlook):
    """The next gap is Weibull, with a gamma-distributed scale. A `shape` under 1 means bursts.

    Given that some failure comes within x, their number is as in `counts`.
    """

    counts: NegativeBinomialOutlook
    shape: float
    exposure: Array  # the remembered spans, each raised to `shape`
    silence: Array  # the span since the last failure

    @quiet
    def log_survival(self, x: Values) -> Array:
        hazard = (self.silence + self.counts.span(x)) ** self.shape - self.silence**self.shape
        return -self.counts.evidence * np.log1p(hazard / self.exposure)

    def count_cdf(self, count: Values, x: Values) -> Array:
        more = (1 - self.counts.count_cdf(count, x)) * self._boost(x)
        return np.maximum(1 - more, 0.0)

    def mean_count(self, x: Values) -> Array:
        return self.counts.mean_count(x) * self._boost(x)

    def typical_wait(self) -> Array:
        return self.counts.typical_wait()

    @quiet
    def _boost(self, x: Values) -> Array:
        """How many times likelier than in `counts` it is that any failure comes within x."""
        plain = np.expm1(self.counts.log_survival(x))
        return np.where(plain == 0, 1.0, np.expm1(self.log_survival(x)) / plain)
