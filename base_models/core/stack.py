"""Separate fits, one for each origin, dressed as one batch."""

from dataclasses import dataclass

import numpy as np

from base_models.arrays import Array, Integers, Values
from base_models.core.outlook import Outlook
from base_models.core.process import Process
from base_models.data import FailureData


@dataclass(frozen=True)
class StackedProcess(Process):
    """Separate processes, one for each origin, as one batch.

    Attributes
    ----------
    processes
        An array of objects, with None where the fit failed.
    """

    processes: Array  # of objects; None where the fit failed

    def outlook(self, data: FailureData, origins: Integers) -> Outlook:
        origins, _ = np.broadcast_arrays(origins, self.processes)
        outlooks = [
            process and process.outlook(data, origins[..., column])
            for column, process in enumerate(self.processes)
        ]
        return StackedOutlook(np.array(outlooks, dtype=object), origins)


@dataclass(frozen=True)
class StackedOutlook(Outlook):
    """Separate predictive distributions, one for each origin, as one batch.

    Attributes
    ----------
    outlooks
        An array of objects, with None where the fit failed.
    origins
        The origins, which give the answers their shape.
    """

    outlooks: Array  # of objects; None where the fit failed
    origins: Integers

    def count_cdf(self, count: Values, x: Values) -> Array:
        return self._each("count_cdf", count, x)

    def log_count_probability(self, count: Values, x: Values) -> Array:
        return self._each("log_count_probability", count, x)

    def mean_count(self, x: Values) -> Array:
        return self._each("mean_count", x)

    def log_survival(self, x: Values) -> Array:
        return self._each("log_survival", x)

    def typical_wait(self) -> Array:
        return self._each("typical_wait")

    def typical_waits(self, failures: int) -> Array:
        absent = np.full(failures, np.nan)
        waits = [one.typical_waits(failures) if one else absent for one in self.outlooks]
        return np.stack(waits, axis=-1)

    def _each(self, method: str, *arguments: Values) -> Array:
        origins, *columns = np.broadcast_arrays(self.origins, *arguments)
        result = np.full(origins.shape, np.nan)
        for index, outlook in enumerate(self.outlooks):
            if outlook is not None:
                result[..., index] = getattr(outlook, method)(*(a[..., index] for a in columns))
        return result
