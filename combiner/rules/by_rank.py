"""CASRE's fixed weights, given by the order of the members' forecasts."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from combiner.record import Array, Record
from combiner.rule import Rule


class _ByRank(Rule):
    @abstractmethod
    def rank_weights(self, members: int) -> Array:
        """Return the weights of the lowest to the highest of so many forecasts."""

    def log_weights(self, record: Record) -> Array:
        members = record.forecasts.shape[1]
        below = np.zeros((members + 1, members + 1))  # [present, rank]: the weight under that rank
        for count in range(1, members + 1):
            below[count, 1 : count + 1] = np.cumsum(self.rank_weights(count))
        forecasts = np.where(record.available, record.forecasts, np.nan)
        one, other = forecasts[:, :, None], forecasts[:, None, :]
        tied = np.isclose(one, other, rtol=1e-9, atol=0)
        first, equals = ((other < one) & ~tied).sum(axis=2), tied.sum(axis=2)
        present = record.available.sum(axis=1, keepdims=True)
        # Tied members share their ranks' weight, so that member order changes nothing.
        weights: Array = (below[present, first + equals] - below[present, first]) / equals
        return np.log(weights)


class Median(_ByRank):
    """CASRE's median linear combination: all the weight on the middle one or two forecasts."""

    name = "median"
    title = "The member with the middle forecast (CASRE's MLC)"

    def rank_weights(self, members: int) -> Array:
        """Return 1 for the middle rank, or a half for each of the middle two."""
        return np.bincount([(members - 1) // 2, members // 2], minlength=members) / 2


class Ulc(_ByRank):
    """CASRE's unequal linear combination of the lowest, middle and highest forecasts."""

    name = "ulc"
    title = "1/6, 4/6, 1/6 on the lowest, middle and highest forecast (CASRE's ULC)"

    def rank_weights(self, members: int) -> Array:
        """Return 1/6 for each extreme rank, and 4/6 for the middle."""
        extremes = np.bincount([0, members - 1], minlength=members)
        return (extremes + 4 * Median().rank_weights(members)) / 6
