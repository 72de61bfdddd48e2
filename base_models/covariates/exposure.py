"""How much a log's testing exposed the software to failure, whatever the trend.

An interval's exposure is `length * pace ** elasticity`. The pace is a weighted sum of the
activities in a unit of time, each against its mean. Neighbouring intervals show the weights and the
elasticity: they have about the same faults, so they share their failures as they share exposure.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from base_models.arrays import Array, quiet
from base_models.covariates.averaged import evenly_spread, resampled
from base_models.covariates.schedule import amounts_of
from base_models.data import FailureCounts

_DRAWS = 16
_TRIED = 256  # for each activity, up to four
_IDLE_PRIOR = 0.02, 2.0  # failures seen with no testing, and those that testing would have found


@dataclass(frozen=True)
class Exposure:
    """Equally likely draws of the law. A unit of time at the mean pace has an exposure near 1."""

    weights: Array  # (draws, activities), for an amount in a unit of time
    elasticity: Array
    scales: Array  # they make the draws agree on the recent past
    idle: float  # the exposure of a unit of time with no testing

    @classmethod
    @quiet
    def of(cls, data: FailureCounts, origin: int) -> Exposure:
        """Learn it from the log up to `origin`."""
        paces = (amounts_of(data, list(data.activities)) / data.lengths[:, None])[:origin]
        counts, lengths, tested = data.outcomes[:origin], data.lengths[:origin], paces.any(axis=1)
        if not tested.any():
            return cls(np.zeros((1, paces.shape[1])), np.ones(1), np.ones(1), 1.0)
        rate = (counts[tested].sum() + 0.5) / lengths[tested].sum()
        seen, foregone = np.add(_IDLE_PRIOR, [counts[~tested].sum(), rate * lengths[~tested].sum()])
        paces, counts, lengths = paces[tested], counts[tested], lengths[tested]

        # A priori, any weights are as likely; the elasticity is 1 or, as likely, from 0 to 1.
        points = evenly_spread(_TRIED * min(paces.shape[1], 4), 1 + paces.shape[1])
        points = points[np.argsort(points[:, 0])]
        means = lengths @ paces / lengths.sum()
        shares = -np.log(points[:, 1:]) * (means > 0)
        weights = shares / shares.sum(axis=1, keepdims=True) / np.where(means > 0, means, 1)
        elasticity = np.minimum(2 * points[:, 0], 1)
        exposures = lengths * (weights @ paces.T) ** elasticity[:, None]
        kept = resampled(_log_likelihood(exposures, counts), _DRAWS)
        lately = exposures[kept] @ np.arange(1.0, len(counts) + 1) ** 2
        return cls(weights[kept], elasticity[kept], lately.mean() / lately, min(seen / foregone, 1))

    def rates(self, paces: Array) -> Array:
        """The exposure of a unit of time at some paces: (draws, ...) from (..., activities)."""
        pace = paces @ self.weights.T
        rates = np.where(pace > 0, self.scales * pace**self.elasticity, self.idle)
        return np.moveaxis(rates, -1, 0)


def _log_likelihood(exposures: Array, counts: Array) -> Array:
    """Binomial, for each pair of neighbours. Bursts make it count for less."""
    shares, pairs = (
        exposures[:, 1:] / (exposures[:, 1:] + exposures[:, :-1]),
        counts[1:] + counts[:-1],
    )
    logs = (special.xlogy(counts[1:], shares) + special.xlog1py(counts[:-1], -shares)).sum(axis=1)
    best = shares[np.argmax(logs)]
    misses = ((counts[1:] - pairs * best) ** 2 / (pairs * best * (1 - best)))[pairs > 0]
    dispersion = max(1.0, float(np.mean(misses))) if misses.size else 1.0
    tempered: Array = logs / dispersion / 2  # each interval is in two pairs
    return tempered
