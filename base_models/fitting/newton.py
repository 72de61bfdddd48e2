"""A projected Newton method that advances many starts, of many problems, in each array call."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from base_models.arrays import Array, Integers, Mask

# Points (rows, probes, coordinates) and the problem of each row -> losses (rows, probes).
# The probes of a row agree in the coordinates beyond those of the box.
PointLoss = Callable[[Array, Integers], Array]

_PROBE = 1e-4
_SETTLED = 1e-10  # a gain this small ends a descent
_ROUNDING = 1e-14
_PATIENCE = 12  # a start is dropped if this many more gains like its last leave it behind
_PATIENCE_ON_GRIDS = 20  # no other start can reach the node that it was exploring
_ROUNDS = 150
_WINDING = 5  # a descent that takes more rounds is in a curved valley
_LONG = [0, 5, 6]  # the trials that reach far along it
_KEPT = 0.75  # the share of the starts that outlives each of those rounds
_FINALISTS = 2
_SAME = 0.1  # a descent this close to a better one is bound for the same minimum


@dataclass(frozen=True)
class Minima:
    """The best end of each problem."""

    points: Array
    losses: Array
    gains: Array  # of the last round
    hessians: Array  # in the free coordinates


def minimise(loss: PointLoss, starts: Array, low: Array, high: Array) -> Minima:
    """Descend from many starts inside a box.

    Parameters
    ----------
    loss
        The function to minimise.
    starts
        Points as (problems, starts, coordinates), with NaN for one that is absent. Coordinates
        beyond those of the box keep their starting values.
    low
        The lower corner of the box.
    high
        The upper corner.

    Returns
    -------
    Minima
        The best end of each problem.
    """
    problems, each, width = starts.shape
    size, points = len(low), starts.copy()
    entered = ~np.isnan(starts).any(axis=2)
    losses = loss(starts.reshape(-1, 1, width), np.arange(problems).repeat(each))
    losses = np.where(entered, losses.reshape(problems, each), np.inf)
    gains, hessians = np.zeros((problems, each)), np.zeros((problems, each, size, size))
    running, patience = np.isfinite(losses), _PATIENCE_ON_GRIDS if width > size else _PATIENCE
    for turn in range(_ROUNDS if size else 0):
        ranks = losses.argsort(kind="stable").argsort()
        running[running.copy()] = ~_is_behind_another(points, ranks, running, size)
        if turn > _WINDING:
            places = entered.sum(axis=1, keepdims=True) * _KEPT ** (turn - _WINDING)
            running &= ranks < np.maximum(places, _FINALISTS)
        if not running.any():
            break
        winding, owner = turn >= _WINDING and size > 1, running.nonzero()[0]
        ends, outcomes, hessians[running] = _step(loss, points[running], owner, low, high, winding)
        gain = losses[running] - outcomes
        points[running] = np.where(gain[:, None] > 0, ends, points[running])
        losses[running] = np.minimum(losses[running], outcomes)
        pace, gains[running] = np.maximum(gain, gains[running]), gain
        lag = losses[running] - losses.min(axis=1)[owner]
        running[running.copy()] = (gain > _SETTLED) & ((lag <= patience * pace) | (turn < 2))
    winners = np.arange(problems), losses.argmin(axis=1)
    return Minima(points[winners], losses[winners], gains[winners], hessians[winners])


def _is_behind_another(points: Array, ranks: Integers, running: Mask, size: int) -> Mask:
    """For each running descent, whether a better one of its problem is in the same place."""
    owner = running.nonzero()[0]
    apart = np.abs(points[owner] - points[running][:, None])
    near = (apart[..., :size] < _SAME).all(axis=2) & (apart[..., size:] == 0).all(axis=2)
    behind: Mask = (near & (ranks[owner] < ranks[running][:, None])).any(axis=1)
    return behind


def _step(
    loss: PointLoss, points: Array, owner: Integers, low: Array, high: Array, winding: bool
) -> tuple[Array, Array, Array]:
    """One round from each point: the best place tried, its loss, and the Hessian at the point."""
    gradient, hessian = _derivatives(loss, points, owner, low, high)
    trials, inverse = _trials(points, gradient, hessian, low, high)
    if winding:
        returned = _to_valley(loss, trials[:, _LONG], owner, hessian, inverse, low, high)
        trials = np.concatenate([trials, returned], axis=1)
    outcomes = loss(trials, owner)
    outcomes[:, 0] -= _ROUNDING  # near the optimum, trust the full step over rounded losses
    best = np.arange(len(points)), outcomes.argmin(axis=1)
    return trials[best], outcomes[best], hessian


def _derivatives(
    loss: PointLoss, points: Array, owner: Integers, low: Array, high: Array
) -> tuple[Array, Array]:
    """Gradients and Hessians by central differences, from probes that stay inside the box."""
    size = len(low)
    offsets, to_gradient, to_hessian = _stencil(size, points.shape[1])
    centres = points.copy()
    centres[:, :size] = np.minimum(np.maximum(points[:, :size], low + _PROBE), high - _PROBE)
    values = loss(centres[:, None] + offsets, owner)
    values = (values - values[:, :1])[:, None]  # one product a row, so that rows stay independent
    values[~np.isfinite(values)] = 0
    hessian = (values @ to_hessian).reshape(-1, size, size)
    shift = (points - centres)[:, None, :size]
    return (values @ to_gradient + shift @ hessian)[:, 0], hessian


def _trials(
    points: Array, gradient: Array, hessian: Array, low: Array, high: Array
) -> tuple[Array, Array]:
    """Newton's step, and the same cut short or stretched along the flattest direction.

    With them comes the inverse of the Hessian across that direction.
    """
    size = len(low)
    inside = points[:, :size]
    free = ~np.where(gradient > 0, inside <= low, inside >= high)
    held = np.eye(size) * 1e12  # a coordinate pressed against its bound does not move
    curvature, axes = np.linalg.eigh(np.where(free[:, :, None] & free[:, None], hessian, held))
    scaled = axes / np.maximum(np.abs(curvature), 1e-12)[:, None]
    along = (gradient * free)[:, None] @ scaled
    strides, reach = _strides(size)
    steps = (strides * np.minimum(np.maximum(along, -reach), reach)) @ axes.mT
    trials = points[:, None].repeat(len(strides), axis=1)
    trials[..., :size] = np.minimum(np.maximum(inside[:, None] - steps, low), high)
    steep = (curvature > np.maximum(10 * np.abs(curvature[:, :1]), 1e-4))[:, None]
    return trials, (scaled * steep) @ axes.mT


def _to_valley(
    loss: PointLoss,
    trials: Array,
    owner: Integers,
    hessian: Array,
    inverse: Array,
    low: Array,
    high: Array,
) -> Array:
    """Bring long steps, which leave a curved valley, back down to its floor."""
    size, width = len(low), trials.shape[-1]
    probes = _stencil(size, width)[0][: 1 + size]
    trials[..., :size] = np.minimum(np.maximum(trials[..., :size], low + _PROBE), high - _PROBE)
    values = loss((trials[:, :, None] + probes).reshape(len(trials), -1, width), owner)
    values = values.reshape(*trials.shape[:2], -1)
    # Forward differences, less the bias that the curvature gives them.
    gradient = (values[..., 1:] - values[..., :1]) / _PROBE
    gradient -= _PROBE / 2 * hessian.diagonal(axis1=1, axis2=2)[:, None]
    gradient[~np.isfinite(gradient)] = 0
    trials[..., :size] = np.minimum(np.maximum(trials[..., :size] - gradient @ inverse, low), high)
    return trials


@cache
def _strides(size: int) -> tuple[Array, Array]:
    """For each trial, its multiple of the step along each axis, and the longest step it takes."""
    strides = np.array([1, 0.4, 0.02, 2.2, 1, 1, 1, 1, 1, 1])[:, None].repeat(size, axis=1)
    strides[4:7, 0] = 0.4, 2.2, 7
    reach = np.array([2, 2, 0.1, 2, 2, 2, 2, 0.4, 0.1, 0.02])[:, None]
    keep = [0, 1, 2, 3, 6, 8] if size == 1 else slice(None)
    return strides[keep], reach[keep]


@cache
def _stencil(size: int, width: int) -> tuple[Array, Array, Array]:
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
    offsets = np.pad(offsets, [(0, 0), (0, width - size)])
    return offsets * _PROBE, gradient / _PROBE, hessian.reshape(len(offsets), -1) / _PROBE**2
