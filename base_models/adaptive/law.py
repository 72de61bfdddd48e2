"""The predictive law of one scenario. Time is in lengths of the log, from its end.

The formulas take NumPy's arrays or JAX's, so that training and forecasting share them.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from base_models.adaptive.arithmetic import log_sum, logistic
from base_models.arrays import Array, Batch

_STEEPEST = 8
# For each scenario: its family, the range of its rate after one more length of the log over its
# rate now, and the range of that change's time scale. A long one makes the change exponential.
SCENARIOS = (
    ("steady", 0.8, 1.25, 0.01, 10),
    ("steady", 0.8, 1.25, 0.01, 10),
    ("steady", 0.8, 1.25, 0.01, 10),
    ("falling", 0.2, 0.8, 0.01, 10),
    ("falling", 0.002, 0.8, 10, 30),
    ("drop-off", 0.001, 0.3, 0.01, 1),
    ("rising", 1.25, 2.5, 0.01, 0.7),
    ("rising", 1.5, _STEEPEST, 0.01, 0.2),
)
OWN_OUTPUTS = 18  # of the network, for each scenario
_FURTHEST = 10  # nothing is learnt of a trend beyond this, so from there the rate holds


@dataclass(frozen=True)
class Law(Batch):
    """A hurdle law: the first wait has its own distribution, and once it is over the count is
    negative binomial without its zero. Both rise with the horizon, so every quantile does.
    """

    # The first wait is a mixture of two Burr laws: a quick follow-up, and a new episode.
    quick: Array  # the chance of the former
    log_scales: Array  # (2, ...)
    shapes: Array
    tails: Array
    # The rate is a burst that dies away, a trend, and a part that lasts.
    burst: Array  # the failures that are left in it
    burst_time: Array
    rate: Array
    trend_time: Array
    power: Array
    lasting: Array
    # One over the count's size is `uncertainty + clustering / (1 + mean / cluster)`.
    uncertainty: Array
    clustering: Array
    cluster: Array

    @classmethod
    def decode(cls, outputs: Any, rates: Any, xp: Any = np) -> tuple[Law, Any]:
        """The scenarios, (scenarios, origins), and their log prior weights, from the network."""

        def within(value: Any, low: Any, high: Any) -> Any:
            return low + (high - low) * logistic(value, xp)

        def between(value: Any, low: Any, high: Any) -> Any:
            return xp.exp(within(value, np.log(low), np.log(high)))

        def log_shares(logits: Any) -> Any:
            logits = logits - logits.max(axis=0)
            return logits - xp.log(xp.exp(logits).sum(axis=0))

        count = len(rates)
        level, pace = (
            (xp.exp(log_shares(outputs[start : start + count])) * rates).sum(axis=0)
            for start in (0, count)
        )
        level = level + within(outputs[2 * count], -2, 2)
        own = outputs[2 * count + 1 :].reshape(OWN_OUTPUTS, len(SCENARIOS), -1)
        lowest, highest, *time_scales = np.array([row[1:] for row in SCENARIOS]).T[:, :, None]
        rate = xp.exp(level + within(own[1], -1, 1))
        trend_time = between(own[11], *time_scales)
        law = cls(
            quick=within(own[2] - 1, 0, 1),
            log_scales=xp.stack([within(own[3], -12, 3), within(own[4], -7, 7)]) - pace,
            shapes=xp.stack([between(own[5], 0.5, 3), between(own[6] - 0.7, 0.6, 5)]),
            tails=xp.stack([between(own[7], 1, 10), between(own[8], 1, 50)]),
            burst=between(own[9], 0.003, 100),
            burst_time=between(own[10], 1e-6, 0.1),
            rate=rate,
            trend_time=trend_time,
            power=xp.log(between(own[12], lowest, highest)) / xp.log1p(1 / trend_time),
            lasting=rate * between(own[13], 1e-4, 0.02),
            uncertainty=between(own[14], 5e-4, 3),
            clustering=between(own[15], 3e-3, 30),
            cluster=xp.exp(within(own[16], 0, 1) * xp.logaddexp(level, 0) + within(own[17], -3, 1)),
        )
        return law, log_shares(own[0])

    def sharpened(self, factors: Array) -> Law:
        """With its uncertainty, its clustering, a rising trend and a falling one scaled."""
        uncertainty, clustering = factors[0] * self.uncertainty, factors[1] * self.clustering
        power = self.power * np.where(self.power > 0, *factors[2:])
        power = np.minimum(power, np.log(_STEEPEST) / np.log1p(1 / self.trend_time))
        return replace(self, uncertainty=uncertainty, clustering=clustering, power=power)

    def log_survival(self, h: Any, xp: Any = np) -> Any:
        """The log of the chance of no failure within h."""
        quick, slow = (
            -tail * log_sum(0, shape * (xp.log(h) - log_scale) - xp.log(tail), xp)
            for log_scale, shape, tail in zip(self.log_scales, self.shapes, self.tails, strict=True)
        )
        return log_sum(xp.log(self.quick) + quick, xp.log1p(-self.quick) + slow, xp)

    def negative_binomial(self, h: Any, xp: Any = np) -> tuple[Any, Any]:
        """The size, and the mean over the size, of the count within h before its zero is cut."""
        exponent = xp.where(xp.abs(self.power + 1) < 1e-4, 1e-4, self.power + 1)
        within = xp.minimum(h, _FURTHEST)
        stretch = xp.log1p(within / self.trend_time)
        trend = self.trend_time * xp.expm1(exponent * stretch) / exponent
        trend = trend + (h - within) * xp.exp(self.power * stretch)
        mean = self.rate * trend + self.lasting * h - self.burst * xp.expm1(-h / self.burst_time)
        size = 1 / (self.uncertainty + self.clustering / (1 + mean / self.cluster))
        return size, mean / size
