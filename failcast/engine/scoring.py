"""How well an outlook foresaw the step that followed it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from base_models import FailureData, FailureTimes, Outlook
from base_models.arrays import Array, Integers, quiet

_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Judged:
    log_score: Array  # log probability of a count or a tail; log mean density of a gap
    under: Array  # the chance that was given to less than the outcome
    up_to: Array  # and to no more than it

    def places(self, origins: Integers) -> Array:
        """Each outcome's place in its forecast, from 0 to 1: uniform if calibrated.

        A count or a rounded gap fills a range of places. An evenly spread sequence picks one,
        where the textbook draws one at random.
        """
        share: Array = (origins * _GOLDEN + 0.5) % 1
        return self.under + (self.up_to - self.under) * share


@quiet
def judge(outlook: Outlook, data: FailureData, origins: Integers) -> Judged:
    """Score the step after each origin."""
    if isinstance(data, FailureTimes):
        low, high = gap_bounds(data, origins)
        beyond_low, beyond_high = outlook.log_survival(np.stack([low, high]))
        within = beyond_low + np.log(-np.expm1(np.minimum(beyond_high - beyond_low, 0)))
        within = np.where(np.isneginf(beyond_low), -np.inf, within)
        log_score = within - np.log(np.where(np.isinf(high), 1.0, high - low))
        log_score = np.where(np.isinf(high), beyond_low, log_score)
        top = -np.expm1(beyond_high)
    else:
        lengths = data.lengths[origins]
        within = log_score = outlook.log_count_probability(data.outcomes[origins], lengths)
        top = outlook.count_cdf(data.outcomes[origins], lengths)
    return Judged(log_score, np.clip(top - np.exp(within), 0, 1), np.clip(top, 0, 1))


def gap_bounds(data: FailureTimes, origins: Integers) -> tuple[Array, Array]:
    """What each recorded gap may really have been. The tail is a gap that has not ended."""
    gaps, is_tail = data.lengths[origins], origins >= data.failures
    ticks = data.ticks[np.minimum(origins, data.failures - 1)]
    slack = np.maximum(ticks / 2, 1e-4 * gaps + 1e-10 * data.edges[origins])
    low = np.where(is_tail, gaps, np.maximum(gaps - slack, 0))
    return low, np.where(is_tail, np.inf, gaps + slack)
