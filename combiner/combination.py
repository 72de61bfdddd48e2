"""Combine any matrix of forecasts, with no model in sight."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from combiner.mixture import invert, mix
from combiner.record import Array, CombinerError, Record
from combiner.registry import get_rule
from combiner.rule import Rule


@dataclass(frozen=True)
class Combination:
    """Row i is what was believed before outcome i; the last row is for the outcome to come."""

    weights: Array  # (N + 1, M)
    points: Array  # one for each row of forecasts; NaN where no member was present

    def quantiles(self, levels: ArrayLike, cdfs: Sequence[Callable[[Array], Array]]) -> Array:
        """Quantiles of the members' distributions on (0, inf], mixed with the last weights."""
        weights, levels = self.weights[-1], np.asarray(levels, dtype=float)
        return invert(lambda x: mix(weights, (cdf(x) for cdf in cdfs)), levels, np.ones(1))


def combine(
    actual: ArrayLike,
    forecasts: ArrayLike,
    rule: str | Rule = "com-t",
    *,
    log_scores: ArrayLike | None = None,
    aic: ArrayLike | None = None,
    training: int | None = None,
) -> Combination:
    """Weigh M members by their forecasts of N outcomes.

    `forecasts` has N rows, or N + 1 with the forecasts of the next outcome; NaN marks an absent
    member. COM and COM-T take each member's error mean and variance from the first `training`
    outcomes (all by default), so only the rows from there on are true forecasts.

    >>> result = combine([1, 2, 3], [[1.1, 3], [1.9, 0], [3.0, 4], [4, 9]], "com")
    >>> result.weights[-1].round(3), result.points[-1].round(2)
    (array([1., 0.]), np.float64(4.0))
    """
    outcomes, given = np.asarray(actual, dtype=float), np.asarray(forecasts, dtype=float)
    if outcomes.ndim != 1 or not outcomes.size:
        raise CombinerError("Give the outcomes as a flat list with at least one value.")
    steps = len(outcomes)
    if given.ndim != 2 or not given.size or len(given) not in (steps, steps + 1):
        raise CombinerError(
            f"The forecasts have shape {given.shape}. Give a column for each member, and a row "
            f"for each of the {steps} outcomes, with one more for the next if you have it."
        )
    if training is not None and not 0 < training <= steps:
        raise CombinerError(f"training is {training}; give a number from 1 to {steps}.")

    def matrix(values: ArrayLike | None, name: str, rows: int) -> Array | None:
        if values is None:
            return None
        array = np.asarray(values, dtype=float)
        if array.shape != (rows, given.shape[1]):
            raise CombinerError(f"{name} has shape {array.shape}; give {rows, given.shape[1]}.")
        return array

    def extended(array: Array) -> Array:
        return array[np.minimum(np.arange(steps + 1), len(array) - 1)]

    criteria = matrix(aic, "aic", len(given))
    record = Record(
        outcomes,
        extended(given),
        matrix(log_scores, "log_scores", steps),
        None if criteria is None else extended(criteria),
        training,
    )
    weights = get_rule(rule).weights(record)
    return Combination(weights, mix(weights[: len(given)].T, given.T))
