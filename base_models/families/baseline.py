"""The naive forecast that any model should beat."""

from dataclasses import dataclass

import numpy as np

from base_models.arrays import Array, Integers, quiet
from base_models.core.curve import LINE
from base_models.core.model import Estimator, Fit, Model, Status, Walk
from base_models.core.outlook import Outlook
from base_models.core.poisson import PoissonProcess
from base_models.core.process import Process
from base_models.data import FailureData

_MEMORY = 10


class LastTen(Model):
    """A constant rate, measured over the last ten gaps or intervals.

    The rate is their failures over their length. It is a baseline, and no published model.
    """

    name = "last-ten"
    title = "The mean of the last ten gaps"
    parameter_count = 1

    def estimate(self, data: FailureData, estimator: Estimator) -> Fit:
        return Fit(self, data, Status.OK, _RecentRate())

    def walk(self, data: FailureData, origins: Integers) -> Walk:
        return Walk.unchanging(_RecentRate(), len(origins))


@dataclass(frozen=True)
class _RecentRate(Process):
    @quiet
    def outlook(self, data: FailureData, origins: Integers) -> Outlook:
        return PoissonProcess(LINE, recent_rate(data, origins), {}).outlook(data, origins)


@quiet
def recent_rate(data: FailureData, origins: Integers) -> Array:
    """The rate over the ten steps before each origin; NaN where there is none."""
    start = np.maximum(np.minimum(origins, len(data.outcomes)) - _MEMORY, 0)
    # Ten ties or ten empty intervals give no rate: reach back to the last step that does.
    start = np.minimum(start, np.searchsorted(data.edges, data.edges[origins]) - 1)
    start = np.maximum(np.minimum(start, np.searchsorted(data.seen, data.seen[origins]) - 1), 0)
    rate = (data.seen[origins] - data.seen[start]) / (data.edges[origins] - data.edges[start])
    return np.where(np.isfinite(rate) & (rate > 0), rate, np.nan)
