"""A covariate model's likelihood on one log, with the number of faults profiled out."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np
from scipy import special

from base_models.arrays import Array
from base_models.covariates.hazards import Hazard
from base_models.covariates.schedule import amounts_of
from base_models.data import FailureCounts

_STRONGEST = 30.0  # the most that a standard deviation of a covariate may add to the log hazard
_LOG_HAZARDS = -200.0, 50.0  # beyond these, a chance is as good as 0 or 1
_LEVELS = 48  # tried for a start
_FOUND = (0.2, 0.7, 0.97)  # the shares of all faults that the starts suppose to be found


class Likelihood:
    """A *point* has the hazard's coordinates, then the effect of a standard deviation of each
    covariate, so that no unit matters. Methods take any array of points, on its last axis.
    """

    def __init__(self, hazard: Hazard, data: FailureCounts, names: Sequence[str]) -> None:
        self.hazard, self.data, self.names = hazard, data, tuple(names)
        self.own = len(hazard.bounds)
        self.amounts = amounts_of(data, names)
        self.spreads: Array = self.amounts.std(axis=0)
        self.centres = self.amounts.mean(axis=0) * hazard.additive
        self.low, self.high = np.transpose(
            [*hazard.bounds, *[(-_STRONGEST, _STRONGEST)] * len(names)]
        ).astype(float)
        self._scaled = ((self.amounts - self.centres) / self.spreads).T
        self._numbers = np.arange(1.0, len(data.ends) + 1)
        self._counts, self._later = data.outcomes, (data.failures - data.seen[1:]).astype(float)

    def hazards(
        self, points: Array, numbers: Array | None = None, done: Array | None = None
    ) -> Array:
        """Minus the log of the chance that a fault outlasts each interval: (*points, intervals).

        The intervals are the log's, or those with these `numbers` and amounts `done`.
        """
        numbers = self._numbers if numbers is None else numbers
        scaled = self._scaled if done is None else ((done - self.centres) / self.spreads).T
        effect = points[..., self.own :] @ scaled
        at = (points[..., axis, None] for axis in range(self.own))
        logs = self.hazard.log_hazard(numbers, effect, *at)
        return np.exp(np.minimum(np.maximum(logs, _LOG_HAZARDS[0]), _LOG_HAZARDS[1]))

    def loss(self, points: Array) -> Array:
        """Minus the log of the chance that a failure fell where it did, on average."""
        hazards = self.hazards(points)
        logs = np.log(-np.expm1(-hazards)) @ self._counts - hazards @ self._later
        loss: Array = np.log(-np.expm1(-hazards.sum(axis=-1))) - logs / self.data.failures
        return loss

    def squares(self, points: Array) -> Array:
        """The share of the cumulative failures' sum of squares that is left unexplained."""
        found, seen = self.found(points), self.data.seen[1:].astype(float)
        misses = found * ((found @ seen) / (found**2).sum(axis=-1))[..., None] - seen
        share: Array = (misses**2).sum(axis=-1) / (seen @ seen)
        return share

    def found(self, points: Array) -> Array:
        """The share of all faults that is found by the end of each interval."""
        return -np.expm1(-np.cumsum(self.hazards(points), axis=-1))

    def log_likelihood(self, point: Array, faults: float) -> float:
        total, expected = self.data.failures, faults * self.found(point)[-1]
        orders = special.gammaln(self._counts + 1).sum()
        return float(total * (np.log(expected) - self.loss(point)) - expected - orders)

    def coefficients(self, points: Array) -> Array:
        """Beta: the effect of one unit of each covariate."""
        return points[..., self.own :] / self.spreads

    def published(self, points: Array) -> list[Array]:
        """The hazard's parameters where every covariate is 0, then the coefficients."""
        beta = self.coefficients(points)
        at = [points[..., 0] - beta @ self.centres, *(points[..., i] for i in range(1, self.own))]
        return [*self.hazard.published(*at), *(beta[..., i] for i in range(len(self.names)))]

    def starts(self) -> Array:
        """Points with no effects, at each starting shape and each supposed share of the faults."""
        levels = np.linspace(self.low[0], self.high[0], _LEVELS)
        shapes = list(itertools.product(*[self.hazard.shapes] * (self.own - 1)))
        points = np.zeros((len(shapes), _LEVELS, len(self.low)))
        points[..., 0], points[..., 1 : self.own] = levels, np.array(shapes)[:, None]
        totals = np.log(self.hazards(points).sum(axis=-1))
        starts = points[:, : len(_FOUND)]
        starts[..., 0] = [
            np.interp(np.log(-np.log1p(-np.array(_FOUND))), t, levels) for t in totals
        ]
        return starts.reshape(-1, len(self.low))
