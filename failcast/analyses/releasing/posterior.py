"""Weighted posterior draws of the mean value function. docs/release.md has the method.

Given their number, the failures of a Poisson process are a sample from its normalised curve. So a
curve's shape is judged by where the failures fell, and its scale by how many there were.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy import special

from base_models import NHPP, FailureData, FailureTimes, GrowthProcess
from base_models.arrays import Array, quiet
from base_models.core.poisson import PoissonProcess

RESTARTS = (0.5, 0.75, 0.875)  # the shares of the log after which its course may have changed
RESTART_PRIOR = 0.1

_POINTS = 512  # for each parameter, up to four
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)
_MOST_CELLS = 96
_NEGLIGIBLE = 1e-9
_TIME_EDGES = np.union1d(np.linspace(0, 1, 65), 2.0 ** -np.arange(3, 30, 0.5))


@dataclass(frozen=True)
class PosteriorDraws:
    """A batch of one model's curves. Their clock starts where their stretch of the log does."""

    name: str
    process: PoissonProcess
    now: float  # the end of the log, on that clock
    log_weights: Array  # they add up to the model's marginal likelihood
    restarted: bool

    def weighed(self, log_total: float) -> PosteriorDraws:
        """Those that matter, with weights that are shares of a total."""
        kept = np.flatnonzero(self.log_weights - log_total > np.log(_NEGLIGIBLE))
        weights = self.log_weights[kept] - log_total
        return replace(self, process=self.process.take(kept), log_weights=weights)


@dataclass(frozen=True)
class Cells:
    """A stretch of a log as counts, on a clock that runs from 0 to 1."""

    edges: Array
    counts: Array

    @classmethod
    def of(cls, data: FailureData) -> Cells:
        shares = np.round(data.edges / data.observed_until, 12)
        if isinstance(data, FailureTimes):
            finest = max(shares[shares > 0][0], (data.resolution or 0) / data.observed_until)
            edges = np.union1d(_TIME_EDGES[min(finest, 1) <= _TIME_EDGES], 0)
        else:
            edges = np.unique(shares[np.linspace(0, len(shares) - 1, _MOST_CELLS + 1).astype(int)])
        seen = data.seen[np.searchsorted(shares, edges[1:], side="right") - 1]
        return cls(edges, np.diff(seen, prepend=0).astype(float))

    def split(self, at: int) -> tuple[Cells, Cells]:
        cut = self.edges[at]
        early = Cells(self.edges[: at + 1] / cut, self.counts[:at])
        return early, Cells((self.edges[at:] - cut) / (1 - cut), self.counts[at:])


@quiet
def overdispersion_of(data: FailureData, fitted: GrowthProcess) -> float:
    """How many times the counts vary more than chance allows; 1 unless that is clear.

    It compares neighbouring stretches, so that a slow drift from the curve does not count.
    """
    cells, stretches = Cells.of(data), min(24, data.failures // 4)
    means = fitted.mean_value(cells.edges * data.observed_until)
    cuts = np.searchsorted(np.round(means / means[-1], 9), np.arange(stretches) / max(stretches, 1))
    cuts = np.union1d(cuts, len(cells.counts))
    if len(cuts) < 6:
        return 1.0
    expected = np.diff(means[cuts])
    residuals = (np.add.reduceat(cells.counts, cuts[:-1]) - expected) / np.sqrt(expected)
    found = float(np.mean(np.diff(residuals[expected > 0]) ** 2)) / 2
    return max(1.0, found - np.sqrt(3 / len(expected)))  # less its standard error under chance


@quiet
def posterior_draws(
    data: FailureData, models: Sequence[NHPP], overdispersion: float, *, restarts: bool
) -> list[PosteriorDraws]:
    """Each model's curves for the whole log and, with `restarts`, as if it had begun anew later on.

    Failures that come `overdispersion` at a time are worth that many times fewer.
    """
    cells = Cells.of(data)
    cells = replace(cells, counts=cells.counts / overdispersion)
    cuts = {int(np.searchsorted(cells.edges, share - 1e-9)) for share in RESTARTS if restarts}
    cuts &= set(range(2, len(cells.counts) - 1))
    stretches = [(cells, data.observed_until, np.log1p(-RESTART_PRIOR))]
    for at in sorted(cuts):
        early, late = cells.split(at)
        before = np.logaddexp.reduce([np.logaddexp.reduce(_shapes(m, early)[1]) for m in models])
        share = special.betaln(early.counts.sum() + 1, late.counts.sum() + 1)  # any is as likely
        prior = before + share + np.log(RESTART_PRIOR / len(cuts) / len(models))
        stretches.append((late, (1 - cells.edges[at]) * data.observed_until, prior))
    found = []
    for stretch, now, log_prior in stretches:
        for model in models:
            shape, log_weights = _shapes(model, stretch)
            levels = _quasi_random(len(model.shape))[:, -1]
            total = overdispersion * special.gammaincinv(stretch.counts.sum() + 0.5, levels)
            scale = total / model.curve(np.ones(1), **shape)
            process = PoissonProcess(model, scale, shape, now)
            kept = np.flatnonzero(np.isfinite(log_weights) & np.isfinite(scale))
            weights = log_weights[kept] + log_prior
            found.append(
                PosteriorDraws(model.name, process.take(kept), now, weights, stretch is not cells)
            )
    return [one for one in found if one.log_weights.size]


def _shapes(model: NHPP, cells: Cells) -> tuple[dict[str, Array], Array]:
    """Shapes and their log weights, by importance sampling that closes in on the posterior.

    On each parameter's search scale the prior is logistic, with 70% in its `usual` range.
    """
    standard = special.logit(_quasi_random(len(model.shape))[:, :-1])
    if not model.shape:
        return {}, np.full(len(standard), _log_likelihood(model, {}, cells) - np.log(len(standard)))
    low, high, start, stop = np.transpose([p.corners for p in model.shape.values()])
    middle, width = (start + stop) / 2, (stop - start) / 3.5
    inside = special.expit((high - middle) / width) - special.expit((low - middle) / width)
    centre, stretch = middle, np.diag(width)
    for round_ in range(25):
        points = centre + standard @ stretch.T
        allowed = ((points >= low) & (points <= high)).all(axis=1)
        columns = zip(model.shape.items(), np.clip(points, low, high).T, strict=True)
        shape = {name: parameter.value(column) for (name, parameter), column in columns}
        prior = _logistic((points - middle) / width) - np.log(width * inside).sum()
        proposal = _logistic(standard) - np.log(np.diag(stretch)).sum() + np.log(len(points))
        log_weights = _log_likelihood(model, shape, cells) + prior - proposal
        log_weights = np.where(allowed & np.isfinite(log_weights), log_weights, -np.inf)
        if np.isinf(log_weights).all():
            break
        weights = special.softmax(log_weights)
        if round_ and len(points) * (weights @ weights) < 2 * len(model.shape) ** 2:
            break  # enough of the points count
        centre = weights @ points
        # Some of the old spread stays, so that one heavy point cannot end the search.
        spread = (points - centre).T * weights @ (points - centre)
        kept = 0.002 ** (1 / len(model.shape))
        stretch = np.linalg.cholesky(0.6 * spread + kept * stretch @ stretch.T)
    return shape, log_weights


def _log_likelihood(model: NHPP, shape: dict[str, Array], cells: Cells) -> Array:
    """The log of the chance that the failures fell in these cells, given their number."""
    hit = cells.counts > 0
    rises = model.rise(cells.edges[:-1][hit, None], np.diff(cells.edges)[hit, None], **shape)
    whole = model.curve(np.ones(1), **shape)
    return np.where(whole > 1e-250, cells.counts[hit] @ np.log(rises / whole), -np.inf)


def _logistic(values: Array) -> Array:
    """The log density of rows of independent standard logistic values."""
    density: Array = (-values - 2 * np.logaddexp(0, -values)).sum(axis=1)
    return density


@cache
def _quasi_random(parameters: int) -> Array:
    """Evenly spread points in the unit cube: a column for each parameter, and one for the scale."""
    count = _POINTS * int(np.clip(parameters, 1, 4))
    steps = np.arange(1, count + 1)[:, None]
    others = steps * (1 + np.sqrt(np.roll(_PRIMES, -2)[:parameters])) / 2 % 1
    points: Array = np.hstack([(steps - 0.5) / count, others])
    return points
