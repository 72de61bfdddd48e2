"""The pattern of weekdays and hours in a dated log, as it was known at each origin.

It turns real time into *operational time*, which runs fast when failures usually come and slowly
when they do not. A week is as long on either clock.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from base_models.arrays import Array, Batch, Values, quiet
from base_models.data import FailureData, FailureTimes

_QUIETEST = 0.04  # of the average rate: no day or hour is ruled out
_CLOSE = 0.02  # of the mean gap: a failure that follows sooner than this is only partly news


@dataclass(frozen=True)
class Calendar(Batch):
    """Rates relative to the average, with a column for each origin."""

    now: Array  # in days since a Monday's midnight
    weekdays: Array  # (8, origins): the running sum over a week, from 0 to 7
    hours: Array  # (25, origins): the running sum over a day, from 0 to 24

    @classmethod
    @quiet
    def learn(cls, data: FailureData) -> Calendar | None:
        """From each origin's own past. None if the log has no dates, or never shows a pattern."""
        if (start := data.clock.start) is None:
            return None
        midnight = start.replace(hour=0, minute=0, second=0, microsecond=0)
        edges = data.edges + start.weekday() + (start - midnight).total_seconds() / 86400
        failures = np.diff(data.seen).astype(float)
        if not isinstance(data, FailureTimes):
            widths = data.lengths
        elif data.resolution:
            edges = edges + data.resolution  # a date's failures are all in by the end of that day
            widths = np.full_like(failures, data.resolution)
        else:
            widths = np.zeros_like(failures)
            failures *= np.fmin(data.lengths * data.seen[1:] / (_CLOSE * data.edges[1:]), 1)
        weekdays = _WEEK.profile(edges, widths, failures)
        hours = _DAY.profile(24 * edges, 24 * widths, failures)
        if (weekdays == 1).all() and (hours == 1).all():
            return None
        return cls(edges, _running_sum(weekdays), _running_sum(hours))

    @classmethod
    def in_turn(cls, calendars: Sequence[Calendar | None], sizes: Sequence[int]) -> Calendar | None:
        """Those of several logs, with so many origins each. A log without one gets an even one."""
        if len(calendars) == 1 or not any(calendars):
            return calendars[0]
        each = [
            calendar or cls(np.zeros(size), *(_running_sum(np.ones((n, size))) for n in (7, 24)))
            for calendar, size in zip(calendars, sizes, strict=True)
        ]
        return cls(*map(np.hstack, zip(*(vars(one).values() for one in each), strict=True)))

    @quiet
    def operational(self, x: Values) -> Array:
        """The operational time that passes in the next x days."""
        start = self.now % 7
        usual = np.isfinite(x) & np.greater(x, 1e-6)
        later = self._reading(start + np.where(usual, x, 1e-6)) - self._reading(start)
        return np.where(usual, later, later * 1e6 * x)  # a difference would lose a tiny x

    def _reading(self, moment: Array) -> Array:
        """The operational time from the Monday's midnight to `moment`."""
        columns = np.arange(self.now.size).reshape(self.now.shape)
        weekdays, hours = self.weekdays.reshape(8, -1), self.hours.reshape(25, -1)
        weeks, days = np.divmod(moment, 7)
        day = days.astype(int)
        clock = 24 * (days - day)
        hour = clock.astype(int)
        before, after = hours[hour, columns], hours[hour + 1, columns]
        share = (before + (after - before) * (clock - hour)) / 24
        before, after = weekdays[day, columns], weekdays[day + 1, columns]
        reading: Array = 7 * weeks + before + (after - before) * share
        return reading


@dataclass(frozen=True)
class _Cycle:
    """A period of equal cells. Its profile is a sum of bands, each shrunk by its own evidence."""

    bands: Array  # (bands, cells, cells): orthogonal projections
    strengths: Array  # the mean square that each band is expected to have, if it is there at all

    def profile(self, edges: Array, widths: Array, failures: Array) -> Array:
        """Relative rates, (cells, origins). Time is counted in cells.

        The `failures` of a step came within its width before its end.
        """
        cells = self.bands.shape[-1]
        index = np.floor(edges[1:] - widths / 2 + 1e-7).astype(int)
        totals = np.zeros((cells, len(edges)))
        totals[index % cells, np.arange(1, len(edges))] = failures
        totals = totals.cumsum(axis=1)
        total = totals.sum(axis=0)
        periods, phase = np.divmod(edges, cells)
        watched = periods + np.clip(phase - np.arange(cells)[:, None], 0, 1)
        watched -= watched[:, :1]
        rates = totals / watched

        # The noise is how much one cell varies from period to period, and never under Poisson's.
        so_far = failures.cumsum()
        in_cell = so_far - (so_far - failures)[np.searchsorted(index, index)]
        squares = np.append(0, (failures * (2 * in_cell - failures)).cumsum())
        repeats = watched.mean(axis=0)
        scatter = (squares - (totals * rates).sum(axis=0)) * repeats / (repeats - 1)
        noise = np.maximum(scatter, total) / total**2

        coarse = np.append(False, np.logical_or.accumulate((widths > 1.001) & (failures > 0)))
        usable = (repeats >= 1.9) & (total > 0) & ~coarse
        parts = self.bands @ np.where(usable, rates / rates.mean(axis=0), 1)
        freedom = np.trace(self.bands, axis1=1, axis2=2)[:, None]
        kept = self.strengths[:, None] / (self.strengths[:, None] + freedom * noise)
        log_odds = (kept * (parts**2).mean(axis=1) / noise + freedom * np.log1p(-kept)) / 2
        support = np.where(usable, kept * special.expit(log_odds), 0)
        profile = np.maximum(1 + (support[:, None] * parts).sum(axis=0), _QUIETEST)
        relative: Array = profile / profile.mean(axis=0)
        return relative


def _running_sum(rates: Array) -> Array:
    return np.vstack([np.zeros(rates.shape[1]), rates.cumsum(axis=0)])


def _week() -> _Cycle:
    contrast = (np.arange(7) >= 5) - 2 / 7
    weekend = np.outer(contrast, contrast) / (contrast @ contrast)
    return _Cycle(np.array([weekend, np.eye(7) - 1 / 7 - weekend]), np.array([0.3, 0.1]))


def _day() -> _Cycle:
    angles = np.subtract.outer(np.arange(24), np.arange(24)) * np.pi / 12
    first, second, third = (np.cos(order * angles) / 12 for order in (1, 2, 3))
    rest = np.eye(24) - 1 / 24 - first - second - third
    return _Cycle(np.array([first, second + third, rest]), np.array([0.4, 0.15, 0.6]))


_WEEK, _DAY = _week(), _day()
