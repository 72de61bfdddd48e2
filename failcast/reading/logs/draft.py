"""A log before --since, --until, --unit and --every have had their say."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from base_models import Clock, FailureCounts, FailureData, FailureTimes
from base_models.arrays import Array


@dataclass
class Draft:
    times: Array  # of failures; with `counts`, of the ends of intervals
    end: float
    clock: Clock
    counts: Array | None = None
    effort: Array | None = None
    resolution: float | None = None
    origin: float | None = None  # where the clock starts without --since, if not at 0
    opened_by_record: bool = False  # the first time only starts the clock, unless --since does
    notes: list[str] = field(default_factory=list)  # sentences for the summary
    warnings: list[str] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)  # rows, by reason
    details: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, log: FailureData) -> Draft:
        if isinstance(log, FailureCounts):
            return cls(log.ends, log.observed_until, log.clock, log.outcomes, log.effort)
        assert isinstance(log, FailureTimes)
        return cls(log.times, log.observed_until, log.clock, resolution=log.resolution)
