"""A log as it would have run at a steady pace of testing, so that a lull meets no target."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from base_models import Clock, FailureCounts, FailureData, InputError
from base_models.arrays import Array, Integers
from base_models.covariates.exposure import Exposure
from base_models.covariates.schedule import amounts_of, last_tested, recent_pace
from base_models.inference.trend import Trend, laplace

_LULLS = 0.05  # the share of all effort that the slowest intervals may hold, and not set the pace


@dataclass(frozen=True)
class Pace:
    """The pace of testing at which a release is judged.

    It is the log's mean pace outside its lulls, or the recent pace if that is higher.

    Attributes
    ----------
    log : FailureCounts
        The log on a clock that runs with effort, at this pace.
    amounts : mapping of str to float
        Each activity's amount in a unit of time.
    recent : float
        The pace of the log's last intervals with any testing, as a share of this one.
    idle_intervals : int
        The intervals at the end of the log with no testing.
    """

    log: FailureCounts
    amounts: Mapping[str, float]
    recent: float
    idle_intervals: int

    @classmethod
    def of(cls, data: FailureData) -> Pace | None:
        """Find a log's working pace.

        Parameters
        ----------
        data : FailureData
            The log.

        Returns
        -------
        Pace or None
            None for a log with no testing on record.
        """
        if not isinstance(data, FailureCounts) or not (end := int(last_tested(data)[-1])):
            return None
        names = list(data.activities)
        done, weights = amounts_of(data, names), Exposure.of(data, end).weights.mean(axis=0)
        effort = done @ weights
        working = _working(effort, data.lengths)
        usual = done[working].sum(axis=0) / data.lengths[working].sum()
        recent = recent_pace(data, names, np.asarray(end))
        amounts = max(usual, recent, key=lambda pace: float(pace @ weights))
        # Failures that were logged in a lull belong to the testing before it.
        tested = effort > 1e-9 * effort.sum()
        if tested.sum() == 1 < data.last_origin:
            raise InputError(
                "Only one interval has any testing, which shows no trend. If the effort was not "
                "recorded for the others, add --effort none."
            )
        counts = np.bincount(np.maximum(tested.cumsum() - 1, 0), data.counts)
        ends = effort[tested].cumsum() / (amounts @ weights)
        return cls(
            FailureCounts(ends, counts, clock=Clock(data.clock.unit)),
            dict(zip(names, amounts.tolist(), strict=True)),
            float(recent @ weights / (amounts @ weights)),
            data.last_origin - end,
        )

    @property
    def trend(self) -> Trend:
        """The Laplace test of whether failures became rarer for each unit of effort."""
        return laplace(self.log)

    @property
    def halves(self) -> tuple[int, int]:
        """The failures that came with the first half of the effort, and with the second."""
        first = round(float(np.interp(self.log.observed_until / 2, self.log.edges, self.log.seen)))
        return first, self.log.failures - first


def _working(effort: Array, lengths: Array) -> Integers:
    """Find the intervals that are no lull."""
    order = np.argsort(effort / lengths, kind="stable")
    return np.extract(effort[order].cumsum() > _LULLS * effort.sum(), order)
