"""Gamma filters on the failure rate: a memory, a trend, and an allowance for irregularity.

Nothing is fitted. The outlook at every origin follows from running sums of the log.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from base_models.adaptive.memory import Memory, Recollection
from base_models.adaptive.outlooks import NegativeBinomialOutlook, WeibullOutlook
from base_models.arrays import Array, Integers, quiet
from base_models.core.model import Estimator, Fit, Model, Status, Walk
from base_models.core.outlook import Outlook
from base_models.core.process import Process
from base_models.data import FailureData


@dataclass(frozen=True)
class Filter(Process):
    prior_failures: ClassVar[float]  # so that a quiet spell never takes the rate to 0

    memory: Memory
    power: float  # the mean value goes as t ** power: 1 is a constant rate, 0 is logarithmic

    def _rate(
        self, past: Recollection, data: FailureData, origins: Integers
    ) -> tuple[Array, Array, Array]:
        """The time at each origin, the failure rate there, and the failures that it rests on."""
        now, evidence = data.edges[origins], past.remembered()[origins - 1] + self.prior_failures
        begun = (now > 0) & (data.seen[origins] > 0)
        rate = np.where(begun, evidence / (past.exposure()[origins - 1] * now), np.nan)
        return now, rate, np.where(begun, evidence, np.nan)


@dataclass(frozen=True)
class GapFilter(Filter):
    """For failure times."""

    prior_failures = 0.25

    shape: float  # of the gaps' Weibull law

    def __str__(self) -> str:
        return f"{self.memory}, power {self.power:g}, shape {self.shape:g}"

    @quiet
    def outlook(self, data: FailureData, origins: Integers) -> Outlook:
        past, last = self.memory.recall(data, self.power), origins - 1
        now, rate, evidence = self._rate(past, data, origins)
        firm = np.maximum(evidence, 1.0)  # less than one failure's worth gives absurd tails
        counts = NegativeBinomialOutlook(now, rate, firm, max(self.shape**-0.5, 1.0), self.power)
        if self.shape == 1:
            return counts
        exposure = past.exposure(self.shape)[last] * firm / evidence
        silence = np.where(origins > data.failures, np.exp(past.spans - past.unit)[last], 0.0)
        return WeibullOutlook(counts, self.shape, exposure, silence)


@dataclass(frozen=True)
class CountFilter(Filter):
    """For counts in intervals."""

    prior_failures = 1.0

    unevenness: float  # the relative variance of the rate from one interval to the next

    def __str__(self) -> str:
        return f"{self.memory}, power {self.power:g}, unevenness {self.unevenness:g}"

    @quiet
    def outlook(self, data: FailureData, origins: Integers) -> Outlook:
        now, rate, evidence = self._rate(self.memory.recall(data, self.power), data, origins)
        dispersion = 1 + self.unevenness * rate * now / origins
        evidence = np.maximum(evidence, dispersion)  # never less than one cluster's worth
        return NegativeBinomialOutlook(now, rate, evidence, dispersion, self.power)


class RateFilter(Model):
    """One member of `auto`."""

    parameter_count = 1

    def __init__(self, family: str, title: str, process: Filter) -> None:
        self.name, self._family, self.title, self.process = str(process), family, title, process
        self.kinds = ("times",) if isinstance(process, GapFilter) else ("counts",)

    @property
    def family(self) -> str:
        return self._family

    def estimate(self, data: FailureData, estimator: Estimator) -> Fit:
        return Fit(self, data, Status.OK, self.process)

    def walk(self, data: FailureData, origins: Integers) -> Walk:
        return Walk.unchanging(self.process, len(origins))
