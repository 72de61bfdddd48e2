"""A gamma filter on the failure rate: a memory, a trend, and an allowance for clustering."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from base_models.adaptive.memory import Memory
from base_models.adaptive.outlooks import BurstOutlook, NegativeBinomialOutlook
from base_models.arrays import Array, Integers, quiet
from base_models.data import FailureData, FailureTimes
from base_models.model import Estimator, Fit, Model, Status, Walk
from base_models.outlook import Outlook
from base_models.process import Process

PRIOR_FAILURES = {"times": 0.25, "counts": 1.0}  # so a quiet spell never takes the rate to 0
FOLLOWER_DELAY = 0.02  # the median, in mean gaps


@dataclass(frozen=True)
class FilteredProcess(Process):
    """Nothing is fitted: the outlook at an origin follows from running sums of the log."""

    memory: Memory
    power: float  # the mean value goes as t ** power: 1 is a constant rate, 0 is logarithmic
    # On times, the chance that a failure has a quick follower. On counts, the relative variance
    # of the rate from one interval to the next.
    clustering: float

    @quiet
    def outlook(self, data: FailureData, origins: Integers) -> Outlook:
        failures, exposure = (sums[origins - 1] for sums in self.memory.recall(data, self.power))
        now, evidence = data.edges[origins], failures + PRIOR_FAILURES[data.kind]
        begun = (now > 0) & (data.seen[origins] > 0)
        rate = np.where(begun, evidence / (exposure * now), np.nan)
        if not isinstance(data, FailureTimes):
            dispersion = 1 + self.clustering * rate * now / origins
            return NegativeBinomialOutlook(now, rate, evidence, dispersion, self.power)
        branching = (1 - self.clustering) ** -2  # the dispersion when followers have followers
        background = NegativeBinomialOutlook(now, rate, evidence, branching, self.power)
        return self._with_follower(background, now - data.edges[data.seen[origins]])

    def _with_follower(self, background: Outlook, silence: Array) -> Outlook:
        """The longer the `silence` since the last failure, the less likely is a follower."""
        if not self.clustering:
            return background
        delay = FOLLOWER_DELAY * background.typical_wait()
        pending = self.clustering * delay / (delay + silence)
        return BurstOutlook(background, pending / (pending + 1 - self.clustering), delay + silence)


class RateFilter(Model):
    """One member of `auto`."""

    parameter_count = 1

    def __init__(self, family: str, title: str, process: FilteredProcess) -> None:
        self._family, self.title, self.process = family, title, process
        self.name = f"{process.memory}, power {process.power:g}, clustering {process.clustering:g}"

    @property
    def family(self) -> str:
        return self._family

    def estimate(self, data: FailureData, estimator: Estimator) -> Fit:
        return Fit(self, data, Status.OK, self.process)

    def walk(self, data: FailureData, origins: Integers) -> Walk:
        return Walk.unchanging(self.process, len(origins))
