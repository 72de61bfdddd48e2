"""Two rules of thumb that teams use in place of a model.

Each has one recipe for the next gap and another for a count, and the two need not agree.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from base_models.arrays import Array, Integers, Values, first_reaching, quiet
from base_models.core.model import Estimator, Fit, Model, Status, Walk
from base_models.core.outlook import Outlook
from base_models.core.process import Process
from base_models.data import FailureData
from base_models.families.baseline import recent_rate

_LATELY = 0.15  # of the log's length
_DRIFT = 0.3  # the squared relative error that is allowed for in carrying a rate forward
_GAPS = 60  # that are drawn from
_PARTS, _LATEST_PARTS = 24, 8  # of the log's length, and those that are drawn from
_DRAWS = 2000
_MOST_PARTS = 1e6  # in a horizon; the mean of so many draws no longer varies


class _Rival(Model):
    parameter_count = 1
    process: Process

    def estimate(self, data: FailureData, estimator: Estimator) -> Fit:
        return Fit(self, data, Status.OK, self.process)

    def walk(self, data: FailureData, origins: Integers) -> Walk:
        return Walk.unchanging(self.process, len(origins))


@dataclass(frozen=True)
class _TwoRecipes(Outlook):
    """On a log of counts there are no gaps, so waits follow from the recipe for counts."""

    of_times: bool
    gap: Array  # the mean of the recent gaps

    @abstractmethod
    def _gap_log_survival(self, x: Values) -> Array: ...

    @abstractmethod
    def _gap_quantile(self, level: Values) -> Array: ...

    def typical_wait(self) -> Array:
        return self.gap

    @quiet
    def log_survival(self, x: Values) -> Array:
        return self._gap_log_survival(x) if self.of_times else super().log_survival(x)

    def wait_cdf(self, x: Values, k: Values = 1) -> Array:
        first = super().wait_cdf(x)
        if np.ndim(k) == 0 and k == 1:
            return first
        return np.where(np.equal(k, 1), first, np.minimum(first, super().wait_cdf(x, k)))

    def wait_quantile(self, level: Values, k: Values = 1) -> Array:
        if not self.of_times:
            return super().wait_quantile(level, k)
        first = self._gap_quantile(level)
        if np.ndim(k) == 0 and k == 1:
            return first
        later = first_reaching(lambda x: 1 - self.count_cdf(k - 1, x), level, self.gap)
        return np.where(np.equal(k, 1), first, np.maximum(first, later))


@dataclass(frozen=True)
class _RecentOutlook(_TwoRecipes):
    rate: Array
    size: Array  # of the negative binomial

    def mean_count(self, x: Values) -> Array:
        return self.rate * x

    def count_cdf(self, count: Values, x: Values) -> Array:
        chance = self.size / (self.size + self.mean_count(x))
        return np.asarray(special.betainc(self.size, np.add(count, 1.0), chance), float)

    @quiet
    def log_count_probability(self, count: Values, x: Values) -> Array:
        odds = self.mean_count(x) / self.size
        ways = -np.log(count + self.size) - special.betaln(self.size, np.add(count, 1.0))
        logs: Array = ways - self.size * np.log1p(odds) - special.xlog1py(count, 1 / odds)
        return logs

    def _gap_log_survival(self, x: Values) -> Array:
        return -np.divide(x, self.gap)

    def _gap_quantile(self, level: Values) -> Array:
        return -np.log1p(-level) * self.gap


@dataclass(frozen=True)
class _RecentProcess(Process):
    @quiet
    def outlook(self, data: FailureData, origins: Integers) -> Outlook:
        now = _now(data, origins)
        lately = data.seen[origins] - _seen_by(data, (1 - _LATELY) * now) + 0.5
        rate, size = lately / (_LATELY * now), 1 / (1 / lately + _DRIFT)
        of_times = data.kind == "times"
        gap = 1 / (recent_rate(data, origins) if of_times else rate)
        return _RecentOutlook(of_times, gap, rate, size)


class Recent(_Rival):
    """The latest rate, carried forward.

    The next gap is exponential, with the mean of the last ten. A count is negative binomial, at
    the rate of the last 15% of the log.
    """

    name = "recent"
    title = "The latest rate, carried forward"
    process = _RecentProcess()


@dataclass(frozen=True)
class _ResampleOutlook(_TwoRecipes):
    gaps: Array  # (60, origins), rising; NaN for those that a short log lacks
    counts: Array  # (8, origins), likewise
    width: Array  # of the part of the log that each count is from

    @quiet
    def mean_count(self, x: Values) -> Array:
        mean = _mean(self.counts)
        return np.where(mean == 0, 0.0, mean * x / self.width)

    def count_cdf(self, count: Values, x: Values) -> Array:
        def cdf(column: int, length: float, counts: Array) -> Array:
            totals = self._totals(column, length).round()
            return np.searchsorted(totals, counts, "right") / _DRAWS

        return self._each(cdf, x, count)

    def count_quantile(self, level: Values, x: Values) -> Array:
        def quantile(column: int, length: float, levels: Array) -> Array:
            ranks = np.ceil(levels * _DRAWS - 1e-9).astype(int).clip(1) - 1
            return np.asarray(self._totals(column, length)[ranks].round())

        return self._each(quantile, x, level)

    def _gap_log_survival(self, x: Values) -> Array:
        def survival(column: int, _: float, waits: Array) -> Array:
            gaps, places = self._plotted(column)
            return np.where(waits > 0, 1 - np.interp(waits, gaps, places, left=0, right=1), 1)

        return np.log(self._each(survival, 0.0, x))

    def _gap_quantile(self, level: Values) -> Array:
        def quantile(column: int, _: float, levels: Array) -> Array:
            gaps, places = self._plotted(column)
            return np.asarray(np.interp(levels, places, gaps))

        return self._each(quantile, 0.0, level)

    def _plotted(self, column: int) -> tuple[Array, Array]:
        """The gaps at one origin, and their median-unbiased plotting positions."""
        gaps = _known(self.gaps, column)
        return gaps, (np.arange(len(gaps)) + 2 / 3) / (len(gaps) + 1 / 3)

    def _totals(self, column: int, length: float) -> Array:
        """Sorted draws of the count: a mean of as many parts as fit in `length`, scaled to it."""
        counts, parts = _known(self.counts, column), length / self.width.flat[column]
        drawn = max(1, round(min(parts, _MOST_PARTS) + 1e-9))
        means = np.sort(_shares(drawn, len(counts)) @ counts)
        totals: Array = np.where(means > 0, means * parts, 0) + 1e-9  # so that a half rounds up
        return totals

    @quiet
    def _each(
        self, answer: Callable[[int, float, Array], Array], x: Values, values: Values
    ) -> Array:
        """Ask once for each origin and length, about all the values that go with them."""
        columns = np.arange(self.width.size).reshape(self.width.shape)
        columns, lengths, asked, width = np.broadcast_arrays(columns, x, values, self.width)
        cells = np.flatnonzero(~np.isnan(width + lengths))
        cells = cells[np.lexsort([lengths.flat[cells], columns.flat[cells]])]
        keys = np.array([columns.flat[cells], lengths.flat[cells]])
        changes = np.flatnonzero((keys[:, 1:] != keys[:, :-1]).any(axis=0)) + 1
        found = np.full(columns.shape, np.nan)
        for same in np.split(cells, changes) if cells.size else ():
            first = same[0]
            found.flat[same] = answer(columns.flat[first], lengths.flat[first], asked.flat[same])
        return found


@dataclass(frozen=True)
class _ResampleProcess(Process):
    @quiet
    def outlook(self, data: FailureData, origins: Integers) -> Outlook:
        of_times = data.kind == "times"
        parts = _PARTS if of_times else np.minimum(origins, _PARTS)
        now, seen = _now(data, origins), data.seen[origins]
        back = np.arange(_GAPS).reshape(-1, *[1] * np.ndim(origins))
        before = np.minimum(_seen_by(data, now - back[: _LATEST_PARTS + 1] * now / parts), seen)
        counts = np.where(back[:_LATEST_PARTS] < parts, -np.diff(before, axis=0), np.nan)
        latest = np.minimum(origins, len(data.outcomes)) - 1 - back
        gaps = np.sort(np.where(latest >= 0, data.lengths[latest.clip(0)], np.nan), axis=0)
        gap = _mean(gaps) if of_times else now / parts / _mean(counts)
        gap = np.where(np.isnan(now), np.nan, gap)
        return _ResampleOutlook(of_times, gap, gaps, counts, np.asarray(now / parts))


class Resample(_Rival):
    """Draws from the recent past, as the Monte Carlo tools of agile teams make them.

    The next gap is drawn from the last 60. For a count the log is cut into 24 equal parts (or as
    many as it has intervals), and the horizon is filled with draws from the last eight.
    """

    name = "resample"
    title = "Draws from the recent gaps or counts"
    process = _ResampleProcess()


def _now(data: FailureData, origins: Integers) -> Array:
    """The time at each origin; NaN while there is nothing to go by."""
    begun = (data.seen[origins] > 0) & (data.edges[origins] > 0)
    return np.where(begun, data.edges[origins], np.nan)


def _seen_by(data: FailureData, moments: Array) -> Array:
    """The failures up to each moment. Those of an interval are spread evenly over it."""
    if data.kind == "counts":
        return np.asarray(np.interp(moments, data.edges, data.seen))
    reached = np.searchsorted(data.edges, moments * (1 + 1e-12), "right") - 1
    return data.seen[reached].astype(float)


def _known(values: Array, column: int) -> Array:
    own = values.reshape(len(values), -1)[:, column]
    return own[~np.isnan(own)]


def _mean(values: Array) -> Array:
    mean: Array = np.nansum(values, axis=0) / np.isfinite(values).sum(axis=0)
    return mean


@lru_cache(maxsize=64)
def _shares(draws: int, choices: int) -> Array:
    """For each simulated future, the share of its draws that fell on each choice."""
    return np.random.default_rng(0).multinomial(draws, [1 / choices] * choices, _DRAWS) / draws
