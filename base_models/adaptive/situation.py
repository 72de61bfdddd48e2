"""What `auto` makes of the end of a log, in figures that a sentence can quote."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from base_models.adaptive.scenarios import shipped_panel
from base_models.arrays import Array, quiet
from base_models.data import FailureData, FailureTimes

_BURST_RATIO = 4  # a burst brings at least so many times the usual number of failures
_BURST_SURPRISE = 8  # and its log likelihood ratio against the usual rate is at least this


@dataclass(frozen=True)
class Situation:
    """The state of a log at its end.

    Attributes
    ----------
    usual_rate : float
        Failures in a unit of time, bursts aside and over a whole week.
    burst_failures : int
        The failures of the burst in which the log ends; 0 if there is none.
    burst_length : float
        How long ago that burst began.
    weekdays : ndarray or None
        The relative rate on each weekday from Monday; None without a calendar.
    hours : ndarray or None
        The relative rate in each hour of the day.
    """

    usual_rate: float
    burst_failures: int
    burst_length: float
    weekdays: Array | None
    hours: Array | None

    @classmethod
    @quiet
    def of(cls, data: FailureData) -> Situation:
        scenarios = [one.take(slice(-1, None)) for one in shipped_panel().outlooks(data)]
        logs = [one.prior * np.log((one.law.rate + one.law.lasting) / one.now) for one in scenarios]
        rate = float(np.exp(np.mean(logs)))

        # The stretch since each origin; with failure times, it takes in the failure there.
        ages = data.observed_until - data.edges[1:]
        failures = data.failures - data.seen[1:] + (data.kind == "times")
        step = data.ticks[-1] if isinstance(data, FailureTimes) else 0.0
        expected = rate * np.maximum(ages, max(step, 1e-3 / rate))
        surprise = failures * np.log(failures / expected) - failures + expected
        brief = (ages < data.observed_until / 8) & (
            failures > np.maximum(_BURST_RATIO * expected, 3)
        )
        surprise = np.where(brief, surprise, 0)
        start = int(np.argmax(surprise))
        burst = (int(failures[start]), max(float(ages[start]), step))
        burst = burst if surprise[start] > _BURST_SURPRISE else (0, 0.0)

        if (calendar := scenarios[0].calendar) is None:
            return cls(rate, *burst, None, None)
        return cls(rate, *burst, np.diff(calendar.weekdays[:, 0]), np.diff(calendar.hours[:, 0]))
