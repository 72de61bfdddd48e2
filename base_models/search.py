"""Deterministic multi-start minimisation, with every start advanced in the same array call."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from base_models.arrays import Array, quiet

Loss = Callable[[Array], Array]  # points (count, dimensions) -> losses (count,)

_PROBE = 1e-4
_STRIDES = np.array([0.003, 0.03, 0.2, 0.5, 1.0, 2.0, 5.0, 15.0])


@dataclass(frozen=True)
class Minimum:
    point: Array
    loss: float
    converged: bool


def spread(count: int, low: Array, high: Array) -> Array:
    """`count` points spread evenly over a box (Roberts' additive sequence)."""
    root = 2.0
    for _ in range(30):
        root = (1 + root) ** (1 / (len(low) + 1))
    unit = (0.5 + np.outer(np.arange(count), root ** -np.arange(1.0, len(low) + 1))) % 1
    points: Array = low + unit * (high - low)
    return points


@quiet
def minimise(loss: Loss, starts: Array, low: Array, high: Array, rounds: int = 100) -> Minimum:
    """Run a projected Newton method from each start, and return the best end."""

    def safe_loss(points: Array) -> Array:
        values = loss(points.reshape(-1, len(low))).reshape(points.shape[:-1])
        return np.where(np.isfinite(values), values, np.inf)

    points = np.clip(starts, low, high)
    values = safe_loss(points)
    moving = np.isfinite(values)
    for _ in range(rounds):
        if not moving.any():
            break
        rows = np.flatnonzero(moving)
        steps = _newton_steps(safe_loss, points[rows], low, high)
        trials = np.clip(points[rows, None] + _STRIDES[:, None] * steps[:, None], low, high)
        outcomes = safe_loss(trials)
        best = np.arange(len(rows)), outcomes.argmin(axis=1)
        gain = values[rows] - outcomes[best]
        better = gain > 0
        points[rows[better]], values[rows[better]] = trials[best][better], outcomes[best][better]
        moving[rows] = gain > 1e-13 * (1 + np.abs(values[rows]))
    winner = int(values.argmin())
    return Minimum(points[winner], float(values[winner]), not moving[winner])


def _newton_steps(loss: Loss, points: Array, low: Array, high: Array) -> Array:
    offsets, to_gradient, to_hessian = _stencil(points.shape[1])
    values = loss(points[:, None] + offsets)
    values = np.nan_to_num(values - values[:, :1], posinf=0.0)
    gradient, hessian = values @ to_gradient, np.tensordot(values, to_hessian, 1)
    free = ~(((points <= low) & (gradient > 0)) | ((points >= high) & (gradient < 0)))
    curvature, axes = np.linalg.eigh(hessian * free[:, :, None] * free[:, None, :])
    along = np.einsum("sij,si->sj", axes, gradient * free) / np.maximum(np.abs(curvature), 1e-12)
    steps: Array = -np.einsum("sij,sj->si", axes, np.clip(along, -2, 2))
    return steps


@cache
def _stencil(size: int) -> tuple[Array, Array, Array]:
    """Probe offsets, and the matrices that turn their losses into central differences."""
    eye = np.eye(size)
    first, second = np.triu_indices(size, 1)
    pairs = eye[first] + eye[second]
    offsets = np.concatenate([np.zeros((1, size)), eye, -eye, pairs, -pairs])
    gradient = np.concatenate([np.zeros((1, size)), eye, -eye, 0 * pairs, 0 * pairs]) / 2
    hessian = np.zeros((len(offsets), size, size))
    for axis in range(size):
        rows = [1 + axis, 1 + size + axis]
        hessian[rows, axis, :] = hessian[rows, :, axis] = -0.5
        hessian[rows, axis, axis] = 1
    for pair, (i, j) in enumerate(zip(first, second, strict=True)):
        rows = [1 + 2 * size + pair, 1 + 2 * size + len(pairs) + pair]
        hessian[rows, i, j] = hessian[rows, j, i] = 0.5
    return offsets * _PROBE, gradient / _PROBE, hessian / _PROBE**2
