"""Separate fits, one for each origin, as one batch."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from base_models.arrays import Array, Integers, Values
from base_models.core.outlook import Outlook
from base_models.core.process import Process
from base_models.data import FailureData

_Part: TypeAlias = tuple[Integers | int, Outlook]  # some columns, and their forecasts


@dataclass(frozen=True)
class StackedProcess(Process):
    """Separate processes, one for each origin, as one batch.

    Attributes
    ----------
    processes
        None where the fit failed. A list, since workers cannot send back an array of objects
        whose class was defined on the spot.
    chosen
        For each column, the position of its process in that list.
    """

    processes: list[Process | None]
    chosen: Integers

    def outlook(self, data: FailureData, origins: Integers) -> Outlook:
        origins, _ = np.broadcast_arrays(origins, self.chosen)
        return StackedOutlook(self, data, origins)


@dataclass(frozen=True)
class StackedOutlook(Outlook):
    """The forecasts of separate processes. Those with the same `batch_key` answer together.

    Attributes
    ----------
    stacked
        The processes.
    data
        The failure log.
    origins
        The origins, which give the answers their shape.
    """

    stacked: StackedProcess
    data: FailureData
    origins: Integers

    def count_cdf(self, count: Values, x: Values) -> Array:
        return self._each(lambda part: part.count_cdf, count, x)

    def log_count_probability(self, count: Values, x: Values) -> Array:
        return self._each(lambda part: part.log_count_probability, count, x)

    def count_cdf_between(self, start: Array, stop: Array) -> Callable[[Array], Array]:
        start, stop, _ = np.broadcast_arrays(start, stop, self.origins)
        laws = {id(p): p.count_cdf_between(start[..., at], stop[..., at]) for at, p in self._parts}
        return lambda count: self._each(lambda part: laws[id(part)], count + 0 * stop)

    def prior_weight(self) -> Array:
        return np.nan_to_num(self._each(lambda part: part.prior_weight), nan=1.0)

    def mean_count(self, x: Values) -> Array:
        return self._each(lambda part: part.mean_count, x)

    def log_survival(self, x: Values) -> Array:
        return self._each(lambda part: part.log_survival, x)

    def wait_quantile(self, level: Values, k: Values = 1) -> Array:
        return self._each(lambda part: part.wait_quantile, level, k)

    def typical_wait(self) -> Array:
        return self._each(lambda part: part.typical_wait)

    def typical_waits(self, failures: int) -> Array:
        waits = np.full((failures, *self.origins.shape), np.nan)
        for columns, part in self._parts:
            waits[..., columns] = part.typical_waits(failures)
        return waits

    @property
    def parts(self) -> list[Outlook]:
        """The separate forecasts."""
        return [part for _, part in self._parts]

    @cached_property
    def _parts(self) -> list[_Part]:
        parts: list[_Part] = []
        batches: dict[object, dict[int, Process]] = {}
        for column, position in enumerate(self.stacked.chosen.tolist()):
            if (process := self.stacked.processes[position]) is None:
                continue
            if process.batch_key is None:
                parts.append((column, process.outlook(self.data, self.origins[..., column])))
            else:
                batches.setdefault((type(process), process.batch_key), {})[column] = process
        for batch in batches.values():
            columns, singles = np.array(list(batch)), list(batch.values())
            joined = singles[0].stack(singles)
            parts.append((columns, joined.outlook(self.data, self.origins[..., columns])))
        return parts

    def _each(
        self, method: Callable[[Outlook], Callable[..., Values]], *arguments: Values
    ) -> Array:
        result = np.full(np.broadcast(self.origins, *arguments).shape, np.nan)
        spread = [np.broadcast_to(x, result.shape) if np.ndim(x) else x for x in arguments]
        for columns, part in self._parts:
            own = (x[..., columns] if isinstance(x, np.ndarray) and x.ndim else x for x in spread)
            result[..., columns] = method(part)(*own)
        return result
