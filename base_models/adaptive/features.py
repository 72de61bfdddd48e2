"""What the network sees of a log: numbers that have no unit, and use only the past."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from base_models.adaptive.calendar import Calendar
from base_models.arrays import Array, Integers, Mask, quiet
from base_models.data import FailureData, FailureTimes

_BINS = 48
_WINDOWS = 2.0 ** -np.arange(12)  # shares of the log, looking back from its end
_LAST = np.array([1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64])  # numbers of failures
_SHARES = np.array([0.03, 0.1, 0.25, 0.5, 0.75, 0.9])  # of all failures
_GAPS = 64
_NEW_BATCH = 24  # the failures that count in a batch like none before
_STRAYS = 3  # fewer failures than this set no pace that a batch could dwarf
_NUDGE = 1 + 1e-9  # keeps round numbers off the boundaries, where the unit would decide


@dataclass(frozen=True)
class History:
    """A log on operational time, with a value for each origin."""

    counted: bool  # counts in intervals, and not failure times
    edges: Array
    failures: Array  # so far, less the surplus of any batch that dwarfs all before it
    episodes: Array  # so far, where failures in quick succession count as one
    ticks: Array  # the rounding of the times, or the length of the last interval

    @classmethod
    @quiet
    def of(cls, data: FailureData, calendar: Calendar | None = None) -> History:
        lengths = data.lengths
        if calendar is not None:
            lengths = calendar.take(slice(-1)).operational(lengths)
        edges, new = _so_far(lengths), np.diff(data.seen).astype(float)
        if isinstance(data, FailureTimes):
            pace = np.nan_to_num(lengths * data.seen[1:] / edges[1:])  # a gap over the mean gap
            failures = new * _within_batch_limit(edges[1:])
            episodes = np.minimum(np.maximum(10 * pace, np.arange(len(new)) == 0), new)
            ticks = data.ticks[np.minimum(np.arange(len(new)), data.failures - 1)]
        else:
            highest = np.append(0, np.maximum.accumulate(new / data.lengths)[:-1])
            limit = np.where(
                data.seen[:-1] >= _STRAYS, _NEW_BATCH + 3 * highest * data.lengths, np.inf
            )
            failures = np.minimum(new, limit)
            before, start = np.arange(len(new)), np.maximum(np.arange(len(new)) - 4, 0)
            lately = (data.seen[before] - data.seen[start]) / (edges[before] - edges[start])
            episodes = np.fmin(failures, np.where(highest > 0, 2 + 2 * lately * lengths, np.inf))
            ticks = data.lengths
        counted = not isinstance(data, FailureTimes)
        return cls(counted, edges, _so_far(failures), _so_far(episodes), np.append(0, ticks))

    @quiet
    def describe(self, origins: Integers, now: Array) -> tuple[Array, Array]:
        """Features and log rates, a row for each origin, after a silence that lasts until `now`.

        The rates are failures in a length of the log, at paces that the log has shown.
        """
        origins, now = origins[:, None], now[:, None]
        total = self.failures[origins]
        back = np.append(_WINDOWS, np.arange(_BINS, -1, -1) / _BINS) * _NUDGE
        failures, episodes = self._since(now * (1 - back), origins)
        recent, fresh = failures[:, : len(_WINDOWS)], episodes[:, : len(_WINDOWS)]
        bins = np.maximum(-np.diff(failures[:, len(_WINDOWS) :]), 0)
        sixteenths = bins.reshape(len(bins), 16, -1).sum(axis=2)

        def against(counts: Array, expected: Array) -> Array:
            return np.log((counts + 0.5) / (expected + 0.5))

        ranks = np.minimum(_LAST, total)
        ages = self._ages(total - ranks + 1, origins, now)
        paces = self._ages(total - ranks, origins, now) / ranks
        usual = np.log(fresh[:, 2:3] + 0.5) + np.log(4)
        rates = np.hstack(
            [
                np.log((recent + 0.5) / _WINDOWS)[:, :6],
                np.log((fresh + 0.5) / _WINDOWS)[:, :6],
                np.log(16 * np.sort(sixteenths[:, -6:])[:, 2:4].mean(axis=1, keepdims=True) + 2),
                -np.log(paces[:, [3, 5, 7, 9, 11]] + 0.003 / total),
            ]
        )
        lately = paces[:, 9:10] + 0.003 / total
        spans = self._ages(total * (1 - _SHARES), origins, now)
        tick = self.ticks[origins] / now
        size = np.log(total)
        columns = [
            np.full_like(size, self.counted),
            size,
            np.minimum(total, 20) / 20,
            np.log(tick * total + 1e-3),
            np.log(np.maximum(tick, 1e-3)) * self.counted,
            ages[:, :1] <= 1e-12,
            rates - size,
            np.log(lately) + usual,
            against(recent[:, 1:], total * _WINDOWS[1:]),
            against(fresh, recent)[:, ::2],
            np.log1p(recent[:, 2::2]),
            against(sixteenths, total / 16),
            np.log(ages / ranks / lately + 0.003),
            np.log(spans / _SHARES + 0.003),
            _dispersion(bins),
            _dispersion(bins[:, -_BINS // 4 :]),
            _dispersion(sixteenths),
            _dispersion(bins.reshape(len(bins), 6, -1).sum(axis=2)),
            np.sort(bins)[:, -2:] / total,
            *self._texture(origins, now, lately),
        ]
        return np.hstack(columns), rates

    def _since(self, moments: Array, origins: Integers) -> tuple[Array, Array]:
        """The failures and the episodes between each moment and its origin."""
        step = np.minimum(np.searchsorted(self.edges, moments, "left") - 1, origins).clip(0)
        then = [self.failures[step], self.episodes[step]]
        if self.counted:
            after = np.minimum(step + 1, origins)
            length = self.edges[after] - self.edges[step]
            share = np.nan_to_num((moments - self.edges[step]) / length).clip(0, 1)
            then[0] += share * (self.failures[after] - then[0])
            then[1] += share * (self.episodes[after] - then[1])
        return self.failures[origins] - then[0], self.episodes[origins] - then[1]

    def _ages(self, numbers: Array, origins: Integers, now: Array) -> Array:
        """How long ago the failures with these numbers came, as a share of the log."""
        step = np.minimum(np.searchsorted(self.failures, numbers - 1e-7), origins)
        moments = self.edges[step]
        if self.counted:
            before = np.maximum(step - 1, 0)
            later = (self.failures[step] - numbers + 0.5) / (
                self.failures[step] - self.failures[before]
            )
            moments = moments - (moments - self.edges[before]) * later.clip(0, 1)
        ages: Array = 1 - moments / now
        return ages

    def _texture(self, origins: Integers, now: Array, lately: Array) -> list[Array]:
        """How the latest gaps, or the latest counts, are spread and follow each other."""
        last = origins if self.counted else np.searchsorted(self.failures, self.failures[origins])
        steps = last - np.arange(_GAPS)
        known = steps > 0
        steps = np.maximum(steps, 1)
        lengths = (self.edges[steps] - self.edges[steps - 1]) / now / lately
        if self.counted:
            new = self.failures[steps] - self.failures[steps - 1]
            values = np.log((new + 0.5) / (lengths + 0.5))
        else:
            values = np.log(lengths + 1e-3)
        found = [np.where(known, values, 0)[:, :4]]
        for memory, levels in (
            (12, (0.1, 0.5, 0.9)),
            (_GAPS, (0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 0.99)),
        ):
            ordered = np.sort(np.where(known, values, np.inf)[:, :memory])
            count = known[:, :memory].sum(axis=1, keepdims=True)
            found.append(
                np.take_along_axis(ordered, (count * np.array(levels)).astype(int), axis=1)
            )
        count = known.sum(axis=1, keepdims=True)
        mean = (values * known).sum(axis=1, keepdims=True) / count
        centred = (values - mean) * known
        variance = (centred**2).sum(axis=1, keepdims=True) + 0.1
        found += [mean, np.log(variance / count)]
        for lag in (1, 2):
            found.append(
                (centred[:, lag:] * centred[:, :-lag]).sum(axis=1, keepdims=True) / variance
            )
        # What followed the earlier steps that were most like the last.
        alike = known[:, 1:] * np.exp(-((values[:, 1:] - values[:, :1]) ** 2) / 2)
        weight = alike.sum(axis=1, keepdims=True) + 1
        return [*found, (alike * centred[:, :-1]).sum(axis=1, keepdims=True) / weight]


def _within_batch_limit(times: Array) -> Mask:
    """Whether each failure still counts: a hundredth of the log may not dwarf all before it."""
    first = np.searchsorted(times, 0.99 * _NUDGE * times)
    crowd = np.arange(len(times)) - first
    largest = np.append(0, np.maximum.accumulate(crowd))[first]
    counted: Mask = (crowd < _NEW_BATCH + 3 * largest) | (first < _STRAYS)
    return counted


def _dispersion(bins: Array) -> Array:
    """How much neighbouring counts differ: against Poisson's variance, and against their size."""
    pairs = bins[:, 1:] + bins[:, :-1]
    squares = np.diff(bins) ** 2
    index = ((squares / (pairs + 1e-3)).sum(axis=1) + 1) / (np.minimum(pairs, 1).sum(axis=1) + 1)
    relative = (np.abs(np.diff(np.log(bins + 1)))).mean(axis=1)
    return np.column_stack([np.log(index), relative, np.exp(-bins).mean(axis=1)])


def _so_far(values: Array) -> Array:
    return np.append(0.0, values.cumsum())
