"""The protocol of a backtest: where the forecasts are made from, and what they are asked."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from base_models import Clock, FailureData, FailureTimes, InputError
from base_models.arrays import Array, Integers
from failcast.engine.provenance import class_path, fingerprint, parameters, plain, versions
from failcast.engine.strategy import Strategy
from failcast.engine.walk import FEWEST_FAILURES
from failcast.keywords import interval_level, whole_number
from failcast.reading import parse_duration
from failcast.reading.options import Duration

USUAL_START = 20

_ROUNDING = 1 + 1e-12  # a failure at the very end of a horizon is inside it
_MOST = 10**9


@dataclass(frozen=True)
class Steps:
    """The forecasts that a backtest asks for on one log."""

    data: FailureData
    origins: Integers
    actual: Array
    lengths: Array | None = None  # of the horizons; None if the next gap or count is forecast

    @property
    def counted(self) -> bool:
        """Whether the outcomes are counts."""
        return self.lengths is not None or self.data.kind == "counts"

    @cached_property
    def stretches(self) -> Integers | None:
        """Number the steps by stretch. A new one starts where the first horizon of the last ends.

        Steps whose horizons overlap count the same failures, so they are not independent. None
        if no two overlap.
        """
        if self.lengths is None:
            return None
        starts = self.data.edges[self.origins]
        numbers, number, end = np.zeros_like(self.origins), -1, -math.inf
        for step, (start, length) in enumerate(zip(starts, self.lengths, strict=True)):
            if start * _ROUNDING >= end:
                number, end = number + 1, start + length
            numbers[step] = number
        return numbers if number + 1 < len(numbers) else None


@dataclass(frozen=True)
class Protocol:
    """The options of `backtest`. `hold_out` places the start so many steps before the end."""

    horizon: Duration | None = None
    start: int | None = None
    hold_out: int | None = None
    origins: int | None = None
    refit: bool = True
    level: float | None = None
    calendar: bool = True

    def __post_init__(self) -> None:
        interval_level(self.level)
        for option, value in (("--origins", self.origins), ("hold_out", self.hold_out)):
            if value is not None:
                whole_number(value, option, 1, _MOST)
        if self.start is not None and self.hold_out is not None:
            raise InputError("--start and hold_out both place the first forecast. Give one.")
        if self.horizon is not None and self.share is None:
            try:
                parse_duration(self.horizon, Clock("days"))
            except InputError as error:
                raise InputError(f"{error} A share of the log, such as 25%, works too.") from None

    @property
    def share(self) -> float | None:
        """The horizon over the length of the log so far, if it is given so."""
        if not str(self.horizon).strip().endswith("%"):
            return None
        with suppress(ValueError):
            if 0 < (share := float(str(self.horizon).strip()[:-1]) / 100) < math.inf:
                return share
        raise InputError(f"--horizon is '{self.horizon}'; give a share above 0, such as 25%.")

    def first_origin(self, data: FailureData) -> int:
        steps, noun = len(data.outcomes), "failure" if data.kind == "times" else "interval"
        size = f"{steps:,} {noun}{'s' * (steps != 1)}"
        enough = (data.seen >= FEWEST_FAILURES) & (data.edges > 0)
        earliest = int(np.argmax(enough)) if enough.any() else steps
        if earliest >= steps:
            raise InputError(
                f"The log is too short to backtest ({size}): the first forecast needs "
                f"{FEWEST_FAILURES} failures before it, and a step after it to be checked against."
            )
        if self.hold_out is not None:
            return steps - whole_number(self.hold_out, f"hold_out (of {size})", 1, steps - earliest)
        if self.start is None:
            return max(earliest, min(USUAL_START, steps // 2))
        return whole_number(self.start, f"--start (for {size})", earliest, steps - 1)

    def steps(self, data: FailureData) -> Steps:
        first = self.first_origin(data)
        if self.horizon is None:
            origins = self._thinned(np.arange(first, len(data.outcomes)))
            return Steps(data, origins, data.outcomes[origins])
        edges = data.edges
        lengths = self.share * edges if self.share else np.full(len(edges), self.length(data))
        ends, origins = edges + lengths, np.arange(first, data.last_origin)
        whole = ends[origins] <= data.observed_until * _ROUNDING
        # Failures at one moment are seen together, as a log exported at that moment has them.
        origins = self._thinned(origins[whole & (edges[origins + 1] > edges[origins] * _ROUNDING)])
        if not origins.size:
            raise InputError(
                f"No horizon of {self.horizon} fits between the first forecast, at "
                f"{edges[first]:g}, and the end of the log, at {data.observed_until:g}. "
                "Give a shorter --horizon or an earlier --start."
            )
        if isinstance(data, FailureTimes):
            last = np.searchsorted(edges, ends[origins] * _ROUNDING, "right") - 1
            lengths = lengths[origins]
        else:  # counts are known for whole intervals only: take the nearest end
            middles = (edges[:-1] + edges[1:]) / 2
            last = np.searchsorted(middles, ends[origins] * _ROUNDING, "right")
            last = np.maximum(last, origins + 1)
            lengths = edges[last] - edges[origins]
        return Steps(data, origins, (data.seen[last] - data.seen[origins]).astype(float), lengths)

    def length(self, data: FailureData) -> float:
        """A fixed horizon, in the log's unit."""
        assert self.horizon is not None
        return parse_duration(self.horizon, data.clock)

    def provenance(
        self,
        strategies: Sequence[Strategy],
        logs: Mapping[str, FailureData],
        reading: Mapping[str, Any],
    ) -> dict[str, Any]:
        methods = [
            {
                "name": strategy.name,
                "rule": strategy.rule.name,
                "class": class_path(strategy.rule),
                "parameters": parameters(strategy.rule),
                "members": {member.name: class_path(member) for member in strategy.members},
            }
            for strategy in strategies
        ]
        return {
            "versions": versions(),
            "options": plain({**vars(self), "level": interval_level(self.level), **reading}),
            "methods": methods,
            "logs": [{"name": name, "sha256": fingerprint(log)} for name, log in logs.items()],
        }

    def _thinned(self, origins: Integers) -> Integers:
        if self.origins is None or self.origins >= len(origins):
            return origins
        kept: Integers = np.linspace(0, len(origins) - 1, self.origins).round().astype(int)
        return origins[kept]
