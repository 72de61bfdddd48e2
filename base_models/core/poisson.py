"""The non-homogeneous Poisson process that an `NHPP` model becomes once it is fitted."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from base_models.arrays import Array, Integers, Mask, Values, quiet
from base_models.core.curve import GrowthCurve
from base_models.core.outlook import Outlook
from base_models.core.process import GrowthProcess
from base_models.data import FailureData, FailureTimes


@dataclass(frozen=True)
class PoissonProcess(GrowthProcess):
    """The mean value is `scale * model.curve(t / unit, **shape)`.

    An `unbounded` process stands for a limit of its curve, in which the fault total is infinite.
    """

    model: GrowthCurve
    scale: Values
    shape: Mapping[str, Values]
    unit: Values = 1.0
    unbounded: bool | Mask = False

    @quiet
    def mean_value(self, t: Values) -> Array:
        mean = self.scale * self.model.curve(self._clock(t), **self.shape)
        forever = np.isinf(t)
        return np.where(forever, self.rise(0.0, np.inf), mean) if forever.any() else mean

    @quiet
    def intensity(self, t: Values) -> Array:
        return np.exp(self.log_intensity(t))

    @quiet
    def log_intensity(self, t: Values) -> Array:
        level: Array = np.log(self.scale / self.unit)
        return level + self.model.log_slope(self._clock(t), **self.shape)

    @quiet
    def rise(self, t: Values, x: Values) -> Array:
        """The failures expected from t to t + x."""
        rise = self.scale * self.model.rise(self._clock(t), self._clock(x), **self.shape)
        if self.unbounded is False:
            return rise
        return np.where(self.unbounded & np.isinf(x), np.inf, rise)

    @quiet
    def unreachable(self) -> float:
        """The faults that stay hidden for ever, because testing effort runs out."""
        total = self.model.total(**self.shape)
        excess = self.scale * np.maximum(self.model.pool(**self.shape) - total, 0)
        return float(excess) if np.isfinite(total) else 0.0

    @quiet
    def time_to_rise(self, t: Values, failures: Values) -> Array:
        """How long after t the mean value has risen by `failures`; inf if it never does."""
        amount = np.divide(failures, self.scale)
        return self.unit * self.model.time_to_rise(self._clock(t), amount, **self.shape)

    @quiet
    def log_likelihood(self, data: FailureData) -> float:
        if isinstance(data, FailureTimes):
            events = self.log_intensity(self.model.event_times(data)).sum()
            return float(events - self.mean_value(data.observed_until))
        earlier = self.after(data.edges[:-1])
        return float(earlier.log_count_probability(data.outcomes, data.lengths).sum())

    def simulate(self, until: float, rng: np.random.Generator) -> Array:
        expected = float(self.mean_value(until))
        levels = np.sort(rng.uniform(0, expected, rng.poisson(expected)))
        return np.minimum(self.time_to_rise(0.0, levels), until)

    def outlook(self, data: FailureData, origins: Integers) -> PoissonOutlook:
        return self.after(data.edges[origins])

    def after(self, now: Values) -> PoissonOutlook:
        """What comes after time `now`. A Poisson process needs no history."""
        return PoissonOutlook(self, now)

    def _clock(self, t: Values) -> Array:
        return np.divide(t, self.unit)


@dataclass(frozen=True)
class PoissonOutlook(Outlook):
    process: PoissonProcess
    now: Values

    def mean_count(self, x: Values) -> Array:
        return self.process.rise(self.now, x)

    def count_cdf(self, count: Values, x: Values) -> Array:
        return special.gammaincc(np.add(count, 1.0), self.mean_count(x))

    def log_survival(self, x: Values) -> Array:
        return -self.mean_count(x)

    @quiet
    def log_count_probability(self, count: Values, x: Values) -> Array:
        mean = self.mean_count(x)
        result: Array = special.xlogy(count, mean) - mean - special.gammaln(np.add(count, 1.0))
        return result

    def wait_quantile(self, level: Values, k: Values = 1) -> Array:
        return self.process.time_to_rise(self.now, np.asarray(special.gammaincinv(k, level)))

    @quiet
    def typical_wait(self) -> Array:
        wait = np.exp(-self.process.log_intensity(self.now))
        at_start = np.equal(self.now, 0)
        if not at_start.any():
            return wait
        # The intensity at 0 may be 0 or infinite: wait for the first expected failure instead.
        first = self.process.time_to_rise(0.0, 1.0)
        return np.where(at_start, np.where(np.isinf(first), wait, first), wait)

    def typical_waits(self, failures: int) -> Array:
        """Step from failure to failure. A failure that is unlikely ever to come has no point."""
        waits = [self.typical_wait()]
        for _ in range(1, failures):
            waits.append(waits[-1] + self.process.after(self.now + waits[-1]).typical_wait())
        k = np.arange(1.0, failures + 1).reshape(-1, *[1] * waits[0].ndim)
        return np.where((k > 1) & (self.wait_cdf(np.inf, k) < 0.5), np.inf, np.array(waits))
