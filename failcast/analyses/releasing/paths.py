"""A forecast as equally likely futures, so that a release is decided from the forecast's own law.

Members get paths in proportion to their weights, and each path follows one quantile of its
member's coming count through time. So at every horizon the paths have the forecast's distribution.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from base_models import FailureData, Outlook
from base_models.arrays import Array, Mask, Values, quiet
from failcast.analyses.releasing.goals import Costs, Target
from failcast.analyses.releasing.result import (
    CURVE_LEVELS,
    EXPECTED,
    Answer,
    ModelAnswer,
    verdict_of,
)
from failcast.analyses.result import MEDIAN
from failcast.engine.mixed import Mixture

_TIMES = np.geomspace(1e-5, 1, 72)  # shares of the furthest horizon
_COUNTS = np.linspace(0, 1, 24)[:, None, None]  # between the lowest path and the highest
_WAITS = np.append(0, np.geomspace(1e-4, 1, 400))  # shares of the reach
_QUIETER = 0.8  # growth brings the failures down to this share, or below
_TRIAL = 10  # a target is judged over the time in which it allows so many failures


@dataclass(frozen=True)
class Paths:
    outlook: Outlook
    log: FailureData
    times: Array
    failures: Array  # (paths, times), from the end of the log

    @classmethod
    @quiet
    def of(cls, outlook: Outlook, log: FailureData, reach: float, target: Target | None) -> Paths:
        length = log.observed_until
        trials = [trial(gap, length) for gap in _allowed_gaps(target)]
        times = np.union1d(_TIMES * (reach + max([length, *trials])), trials)
        mixture = outlook if isinstance(outlook, Mixture) else Mixture((outlook,), np.ones((1, 1)))
        shares = np.diff(CURVE_LEVELS.searchsorted(mixture.weights.cumsum()), prepend=0)
        strands = zip(mixture.members, shares, strict=True)
        failures = np.vstack([_follow(member, paths, times) for member, paths in strands if paths])
        # In order of their count in the first trial, so that paths of two views correspond.
        order = failures[:, 1 + times.searchsorted(min([*trials, times[-1]]))].argsort(
            kind="stable"
        )
        return cls(outlook, log, np.append(0, times), failures[order])

    def by(self, wait: Values) -> Array:
        """The failures on each path by each wait: (paths, waits)."""
        return np.array([np.interp(wait, self.times, path) for path in self.failures])

    @cached_property
    def growth(self) -> float:
        """The chance of half a length clearly quieter than the log's own halves, soon.

        The middle half counts too, or a late surge that dies away would pass for growth.
        """
        log, length = self.log, self.log.observed_until
        seen = np.interp(length * np.array([0.25, 0.5, 0.75]), log.edges, log.seen)
        halves = (seen[2] - seen[0], log.failures - seen[1], log.failures / 2)
        coming = np.diff(self.by(length * np.array([0.5, 1])))
        return float(np.mean(coming <= _QUIETER * max(min(halves), 1)))

    @quiet
    def missing(self, target: Target, reach: float) -> Mask:
        """Whether each path falls short of the target, after each of the `_WAITS`."""
        waits, load, length = reach * _WAITS, np.zeros(()), self.log.observed_until
        if target.mtbf is not None:
            span = trial(target.mtbf, length)
            load = (self.by(waits + span) - self.by(waits)) * target.mtbf / span
        if target.reliability is not None and target.mission is not None:
            # The middle path has the forecast's own reliability; the others, their rate's share.
            allowed = -math.log(target.reliability)
            span = trial(target.mission / allowed, length)
            rates = self.by(waits + span) - self.by(waits) + 0.5
            hazard = -self.outlook.log_survival(target.mission).item()
            load = np.maximum(load, hazard / allowed * rates / np.median(rates[:, 0]))
        return load > 1 + 1e-9

    def cheapest(self, costs: Costs, reach: float) -> Array:
        """The wait at which each path's cost is lowest. One too short for a failure is none."""
        waits = reach * _WAITS
        waits = waits[(waits == 0) | (waits >= min(1 / costs.break_even, reach))]
        best: Array = waits[(costs.break_even * waits - self.by(waits)).argmin(axis=1)]
        return best

    def answer(self, waits: Array, levels: Array, beside: Mapping[str, ModelAnswer]) -> Answer:
        """Add up the paths' waits. Without growth, whatever is not true now is given no time."""
        grows = self.growth >= EXPECTED
        waits = waits if grows else np.where(waits > 0, np.inf, 0.0)
        own = [np.interp(wait, self.times, self.failures[row]) for row, wait in enumerate(waits)]
        on_the_way = np.where(np.isinf(waits), np.inf, np.ceil(np.round(own, 6)))
        ranks = (levels * len(waits) + 1e-9).astype(int)
        quantiles, failures = np.sort(waits)[ranks], np.sort(on_the_way)[ranks]
        chance = float(np.mean(waits == 0))
        return Answer(
            verdict_of(chance, quantiles[MEDIAN], grows),
            chance,
            float(np.mean(np.isinf(waits))) if grows else math.nan,
            quantiles[:-2],
            np.sort(waits),
            failures[:-2],
            beside,
            quantiles[-2:],
            failures[-2:],
        )


def waits_to_target(views: Sequence[Paths], target: Target, reach: float) -> Array:
    """When each path first meets the target in all these views; inf if not within `reach`."""
    missing = np.any([paths.missing(target, reach) for paths in views], axis=0)
    return np.where(missing.all(axis=1), np.inf, reach * _WAITS[missing.argmin(axis=1)])


def _follow(outlook: Outlook, paths: int, times: Array) -> Array:
    """Evenly spaced quantiles of the count by time 0 and by each time: (paths, 1 + times)."""
    levels = (np.arange(paths) + 0.5) / paths
    ends = outlook.count_quantile(levels[[0, -1], None, None], times[:, None])
    low, high = np.log1p(np.clip(ends + np.array([-1, 0])[:, None, None], 0, 1e15))
    counts = np.round(np.expm1(low + (high - low) * _COUNTS))
    scores = special.ndtri(outlook.count_cdf(counts, times[:, None]).clip(1e-12, 1 - 1e-12))
    columns = [
        np.interp(special.ndtri(levels), scores[:, at, 0], counts[:, at, 0])
        for at in range(len(times))
    ]
    return np.maximum.accumulate([np.zeros(paths), *columns]).T


def _allowed_gaps(target: Target | None) -> list[float]:
    """The mean gap that each part of a target asks for."""
    gaps = [] if target is None or target.mtbf is None else [target.mtbf]
    if target is not None and target.reliability is not None and target.mission is not None:
        gaps.append(target.mission / -math.log(target.reliability))
    return gaps


def trial(gap: float, length: float) -> float:
    """The time over which a mean gap is judged.

    It is no longer than the log, or growth that is still to come would count as achieved.
    """
    return min(_TRIAL * gap, max(length, gap))
