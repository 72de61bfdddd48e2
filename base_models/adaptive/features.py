"""What the network sees of a log: numbers that have no unit, and use only the past."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from base_models.adaptive.calendar import Calendar
from base_models.adaptive.shapes import textbook_fits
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
_MOMENTS = 1 - np.append(_WINDOWS, np.arange(_BINS, -1, -1) / _BINS) * _NUDGE  # windows, then bins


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
            failures = new * _within_batch_limit(edges[1:])
            pace = np.nan_to_num(lengths * failures.cumsum() / edges[1:])  # a gap over the mean gap
            episodes = np.minimum(np.maximum(10 * pace, np.arange(len(new)) == 0), failures)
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

    def describe(self, origins: Integers, now: Array) -> tuple[Array, Array]:
        """Features and log rates, a row for each origin, after a silence that lasts until `now`."""
        return self.look_back(origins, now).describe()

    @quiet
    def look_back(self, origins: Integers, now: Array) -> Retrospect:
        total = self.failures[origins]
        failures, episodes = self._since(now * _MOMENTS[:, None], origins)
        before = total - np.minimum(_LAST[:, None], total)
        numbers = np.concatenate([before + 1, before, total * (1 - _SHARES[:, None])])
        last = origins if self.counted else self.failures.searchsorted(total)
        points = np.maximum(last - np.arange(_GAPS + 1)[:, None], 0)
        edges = self.edges[points]
        return Retrospect(
            self.counted,
            total,
            self.ticks[origins] / now,
            failures,
            episodes,
            self._ages(numbers, origins, now),
            last,
            (edges[:-1] - edges[1:]) / now,
            -np.diff(self.failures[points], axis=0) if self.counted else np.empty((0, len(now))),
        )

    def _since(self, moments: Array, origins: Integers) -> tuple[Array, Array]:
        """The failures between each moment and its origin, and the episodes in each window."""
        step = np.minimum(self.edges[1:].searchsorted(moments), origins)
        windows = slice(len(_WINDOWS))
        failures, episodes = self.failures[step], self.episodes[step[windows]]
        if self.counted:
            after = np.minimum(step + 1, origins)
            length = self.edges[after] - self.edges[step]
            share = np.nan_to_num((moments - self.edges[step]) / length).clip(0, 1)
            failures += share * (self.failures[after] - failures)
            episodes += share[windows] * (self.episodes[after[windows]] - episodes)
        return self.failures[origins] - failures, self.episodes[origins] - episodes

    def _ages(self, numbers: Array, origins: Integers, now: Array) -> Array:
        """How long ago the failures with these numbers came, as a share of the log."""
        step = np.minimum(self.failures.searchsorted(numbers - 1e-7), origins)
        moments = self.edges[step]
        if self.counted:
            before = np.maximum(step - 1, 0)
            later = (self.failures[step] - numbers + 0.5) / (
                self.failures[step] - self.failures[before]
            )
            moments = moments - (moments - self.edges[before]) * later.clip(0, 1)
        ages: Array = 1 - moments / now
        return ages


@dataclass(frozen=True)
class Retrospect:
    """What is looked up in a history, a column for each origin. Times are shares of the log."""

    counted: bool
    total: Array
    tick: Array
    failures: Array  # since each of the moments
    episodes: Array  # in each window
    ages: Array  # of the last so many failures, of the one before each, and of each share
    steps: Integers  # so far, without a tail
    lengths: Array  # of the latest steps, backwards
    counts: Array  # in those steps, if they are intervals

    @classmethod
    def in_turn(cls, parts: Sequence[Retrospect]) -> Retrospect:
        """Those of several logs of one kind."""
        _, *columns = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(parts[0].counted, *(np.concatenate(column, axis=-1) for column in columns))

    @quiet
    def describe(self) -> tuple[Array, Array]:
        """Features and log rates, a row for each origin.

        The rates are failures in a length of the log, at paces that the log has shown.
        """
        total, tick, fresh, windows = self.total, self.tick, self.episodes, _WINDOWS[:, None]
        recent, since = np.split(self.failures, [len(_WINDOWS)])
        bins = np.maximum(since[:-1] - since[1:], 0)
        sixteenths = bins.reshape(16, -1, len(total)).sum(axis=1)

        def against(counts: Array, expected: Array) -> Array:
            return np.log((counts + 0.5) / (expected + 0.5))

        ranks = np.minimum(_LAST[:, None], total)
        ages, earlier, spans = np.split(self.ages, [len(_LAST), 2 * len(_LAST)])
        paces = earlier / ranks
        usual = np.log(fresh[2] + 0.5) + np.log(4)
        size = np.log(total)
        fits, end_rates = textbook_fits(bins)
        rates = np.vstack(
            [
                np.log((recent + 0.5) / windows)[:6],
                np.log((fresh + 0.5) / windows)[:6],
                np.log(16 * np.sort(sixteenths[-6:], axis=0)[2:4].mean(axis=0) + 2),
                -np.log(paces[3::2] + 0.003 / total),
                size + end_rates,
            ]
        )
        lately = paces[9] + 0.003 / total
        rows = [
            np.full_like(size, self.counted),
            size,
            np.minimum(total, 20) / 20,
            np.log(tick * total + 1e-3),
            np.log(np.maximum(tick, 1e-3)) * self.counted,
            ages[0] <= 1e-12,
            rates - size,
            np.log(lately) + usual,
            against(recent[1:], total * windows[1:]),
            against(fresh[::2], recent[::2]),
            np.log1p(recent[2::2]),
            against(sixteenths, total / 16),
            np.log(ages / ranks / lately + 0.003),
            np.log(spans / _SHARES[:, None] + 0.003),
            *_dispersion(bins),
            *_dispersion(bins[-_BINS // 4 :]),
            *_dispersion(sixteenths),
            *_dispersion(bins.reshape(6, -1, len(total)).sum(axis=1)),
            np.sort(bins, axis=0)[-2:] / total,
            fits,
            *self._texture(lately),
        ]
        return np.vstack(rows).T, rates.T

    def _texture(self, lately: Array) -> list[Array]:
        """How the latest gaps, or the latest counts, are spread and follow each other."""
        known, lengths = np.arange(_GAPS)[:, None] < self.steps, self.lengths / lately
        values = np.log((self.counts + 0.5) / (lengths + 0.5) if self.counted else lengths + 1e-3)
        found, padded = [values[:4] * known[:4]], np.where(known, values, np.inf)
        for memory, levels in (
            (12, (0.1, 0.5, 0.9)),
            (_GAPS, (0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 0.99)),
        ):
            count = np.minimum(self.steps, memory)
            places = np.outer(levels, count).astype(int)
            found.append(np.take_along_axis(np.sort(padded[:memory], axis=0), places, axis=0))
        mean = _inner(values, known) / count
        centred = (values - mean) * known
        variance = _inner(centred, centred) + 0.1
        found += [mean, np.log(variance / count)]
        found += [_inner(centred[lag:], centred[:-lag]) / variance for lag in (1, 2)]
        # What followed the earlier steps that were most like the last.
        alike = known[1:] * np.exp(-0.5 * (values[1:] - values[0]) ** 2)
        return [*found, _inner(alike, centred[:-1]) / (alike.sum(axis=0) + 1)]


def _within_batch_limit(times: Array) -> Mask:
    """Whether each failure still counts: a hundredth of the log may not dwarf all before it."""
    first = np.searchsorted(times, 0.99 * _NUDGE * times)
    crowd = np.arange(len(times)) - first
    largest = np.append(0, np.maximum.accumulate(crowd))[first]
    # After a long break, ordinary failures fill a hundredth too, but at the pace of old.
    active = times - np.maximum.accumulate(np.diff(times, prepend=0))
    ordinary = crowd * active[first] < 3 * _NUDGE * first * (times - times[first])
    counted: Mask = (crowd < _NEW_BATCH + 3 * largest) | ordinary | (first < _STRAYS)
    return counted


def _dispersion(bins: Array) -> list[Array]:
    """How much neighbouring counts differ: against Poisson's variance, and against their size."""
    pairs, changes, logs = bins[1:] + bins[:-1], bins[1:] - bins[:-1], np.log(bins + 1)
    index = (_inner(changes, changes / (pairs + 1e-3)) + 1) / (np.minimum(pairs, 1).sum(axis=0) + 1)
    return [np.log(index), np.abs(logs[1:] - logs[:-1]).mean(axis=0), np.exp(-bins).mean(axis=0)]


def _inner(one: Array, other: Array | Mask) -> Array:
    """The sum of the products in each column."""
    sums: Array = np.einsum("ij,ij->j", one, other)
    return sums


def _so_far(values: Array) -> Array:
    return np.append(0.0, values.cumsum())
