"""Estimate any NHPP's shape by search, with the scale profiled out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from base_models.arrays import Array, Values, blocks
from base_models.data import FailureData, FailureTimes
from base_models.errors import FitError
from base_models.model import Estimator, Status
from base_models.search import minimise, spread

if TYPE_CHECKING:
    from base_models.nhpp import NHPP


@dataclass(frozen=True)
class Shape:
    """An estimated shape, on the clock where the log ends at 1."""

    values: Mapping[str, Values]
    status: Status = Status.OK
    reason: str = ""


def search_shape(model: NHPP, data: FailureData, estimator: Estimator) -> Shape:
    parameters = model.shape
    if not parameters:
        return Shape({})
    if len(data.outcomes) <= len(parameters):
        raise FitError(f"{len(data.outcomes)} observations cannot settle its parameters")

    def decode(points: Array) -> dict[str, Array]:
        return {name: p.value(points[..., i]) for i, (name, p) in enumerate(parameters.items())}

    def loss(points: Array) -> Array:
        measure = _squares if estimator == "lsq" else _deviance
        parts = blocks(len(points), data.last_origin)
        return np.concatenate([measure(model, data, decode(points[p, None])) for p in parts])

    corners = [p.coordinate(np.array([p.low, p.high, *p.usual])) for p in parameters.values()]
    low, high, usual_low, usual_high = np.transpose(corners)
    count = 24 * len(parameters)
    candidates = np.concatenate([spread(count, usual_low, usual_high), spread(count, low, high)])
    starts = candidates[np.argsort(loss(candidates), kind="stable")[: 2 * len(parameters)]]
    best = minimise(loss, starts, low, high)
    if not np.isfinite(best.loss):
        raise FitError("no parameters give this log a positive likelihood")
    shape = decode(best.point)
    grid = np.linspace(0.05, 1, 20)
    curve = model.curve(grid, **shape)
    if np.abs(curve / curve[-1] - grid).max() < 1e-6:
        return Shape(shape, Status.NO_GROWTH)
    at_edge = (best.point <= low) | (best.point >= high)
    if names := [name for name, edge in zip(parameters, at_edge, strict=True) if edge]:
        return Shape(shape, Status.BOUNDARY, f"{', '.join(names)} at the edge of its range")
    if not best.converged:
        return Shape(shape, Status.NOT_CONVERGED, "the search was still improving when it stopped")
    return Shape(shape)


def best_scale(model: NHPP, data: FailureData, estimator: Estimator, shape: Shape) -> float:
    if estimator == "mle":
        return float(data.failures / model.curve(np.ones(()), **shape.values))
    curve, seen = _cumulative(model, data, shape.values)
    return float((curve @ seen) / (curve @ curve))


def _deviance(model: NHPP, data: FailureData, shape: Mapping[str, Values]) -> Array:
    """Minus the log-likelihood per failure, up to a constant."""
    end = data.observed_until
    if isinstance(data, FailureTimes):
        events = model.log_slope(model.event_times(data) / end, **shape).sum(axis=-1)
    else:
        hit = data.outcomes > 0
        rises = model.rise(data.edges[:-1][hit] / end, data.lengths[hit] / end, **shape)
        events = np.log(rises) @ data.outcomes[hit]
    loss: Array = np.log(model.curve(np.ones(1), **shape))[..., 0] - events / data.failures
    return loss


def _squares(model: NHPP, data: FailureData, shape: Mapping[str, Values]) -> Array:
    """The squared error of the cumulative counts, as a share of their own squares."""
    curve, seen = _cumulative(model, data, shape)
    scale = (curve @ seen) / (curve**2).sum(axis=-1)
    loss: Array = ((scale[..., None] * curve - seen) ** 2).sum(axis=-1) / (seen @ seen)
    return np.where(scale > 0, loss, np.inf)


def _cumulative(model: NHPP, data: FailureData, shape: Mapping[str, Values]) -> tuple[Array, Array]:
    observed = slice(1, len(data.outcomes) + 1)
    curve = model.curve(data.edges[observed] / data.observed_until, **shape)
    return curve, data.seen[observed].astype(float)
