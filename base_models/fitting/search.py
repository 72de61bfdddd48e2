"""Deterministic multi-start search over named parameters, with a verdict on what it found."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from base_models.arrays import Array, Integers, blocks, quiet
from base_models.core.curve import GrowthCurve
from base_models.core.model import Status
from base_models.core.parameters import Parameter
from base_models.fitting.newton import Minima, PointLoss, minimise

# Parameter values (rows, 1) and the problem of each row -> the loss per observation (rows,).
Objective = Callable[[dict[str, Array], Integers], Array]

_FLAT = 1e-6  # below this curvature, the data say next to nothing about a coordinate
_TIE = 1e-11
_IMPROVING = 1e-8


@dataclass(frozen=True)
class Optimum:
    """The best parameters found, on the clock where the log ends at 1.

    Attributes
    ----------
    values
        The parameters, by name.
    status
        The verdict on them.
    reason
        What explains any status but `ok`.
    loss
        The loss per observation; inf if nothing fits.
    limit
        The nested model whose values these are, if the optimum is reached only as that limit.
    """

    values: Mapping[str, float]
    status: Status = Status.OK
    reason: str = ""
    loss: float = math.nan
    limit: GrowthCurve | None = None


@quiet
def search(
    parameters: Mapping[str, Parameter],
    objective: Objective,
    observations: int,
    seeds: Sequence[Mapping[str, float]] = (),
    problems: int = 1,
) -> list[Optimum]:
    """Minimise each of a number of problems, from many starts and with no randomness.

    Starts are the seeds and the best of an even spread of points, at each value of any parameter
    that has a grid.

    Parameters
    ----------
    parameters
        The parameters to search, by name.
    objective
        The loss per observation.
    observations
        The size of a problem, which sets how many points go into one array call.
    seeds
        Values to start from. A seed may leave parameters out.
    problems
        How many problems there are.

    Returns
    -------
    list[Optimum]
        The optimum of each problem, which is no worse than any seed.
    """
    named = dict(sorted(parameters.items(), key=lambda item: bool(item[1].grid)))
    smooth = {name: p for name, p in named.items() if not p.grid}
    low, high = np.transpose([p.corners[:2] for p in smooth.values()]).reshape(2, -1)

    def loss(points: Array, owner: Integers) -> Array:
        flat, owners = points.reshape(-1, len(named)), owner.repeat(points.shape[1])
        losses = np.empty(len(flat))
        for part in blocks(len(flat), 16 * observations):
            values = {
                name: p.value(flat[part, i, None]) for i, (name, p) in enumerate(named.items())
            }
            losses[part] = objective(values, owners[part])
        losses[~np.isfinite(losses)] = np.inf
        return losses.reshape(points.shape[:2])

    starts = _starts(loss, named, smooth, seeds, problems)
    minima = _to_edges(loss, minimise(loss, starts, low, high), low, high)
    return [_verdict(named, minima, problem) for problem in range(problems)]


def _starts(
    loss: PointLoss,
    named: Mapping[str, Parameter],
    smooth: Mapping[str, Parameter],
    seeds: Sequence[Mapping[str, float]],
    problems: int,
) -> Array:
    low, high, first, last = np.transpose([p.corners for p in smooth.values()]).reshape(4, -1)
    size, middle = len(low), (first + last) / 2
    # The pool covers the usual range densely, and a much wider one thinly.
    if size == 1:
        wide = np.linspace(low, high, 15)
    else:
        wide = np.clip(middle + 3 * (last - first) * _spread(8 * size + 1, size), low, high)
    pool = np.concatenate([middle + (last - first) * _spread(2 * size * size + 8, size), wide])
    seeded = [
        [p.coordinate(seed.get(name, np.nan)) for name, p in smooth.items()] for seed in seeds
    ]
    fixed = np.array(seeded, dtype=float).reshape(len(seeds), size)
    fixed = np.clip(np.where(np.isnan(fixed), middle, fixed), low, high)
    if size > 2:  # a seed often lies on a plateau, so start beside it as well
        fixed = np.concatenate([fixed, np.clip(fixed, first, last)])
    grids = [p.coordinate(np.array(p.grid)) for p in named.values() if p.grid]
    tried = 2 if grids else min(max(2, 3 * size - 3), 9)
    starts: list[Array] = []
    # At each node of the grids, start from every seed and from the best of the pool.
    for nodes in itertools.product(*grids):
        rows = np.concatenate([pool, fixed])
        points = np.column_stack([rows, np.tile(nodes, (len(rows), 1))])
        losses = loss(np.tile(points[: len(pool)], (problems, 1, 1)), np.arange(problems))
        best = losses.argsort(axis=1, kind="stable")[:, :tried]
        starts += [np.tile(points[len(pool) :], (problems, 1, 1)), points[best]]
    return np.concatenate(starts, axis=1)


@cache
def _spread(count: int, size: int) -> Array:
    """Points spread evenly over a unit box about 0 (Roberts' additive sequence)."""
    root = 2.0
    for _ in range(30):
        root = (1 + root) ** (1 / (size + 1))
    steps: Array = np.outer(np.arange(count, dtype=float), root ** -np.arange(1.0, size + 1))
    return (0.5 + steps) % 1 - 0.5


def _to_edges(loss: PointLoss, minima: Minima, low: Array, high: Array) -> Minima:
    """Move a coordinate to its bound if that is as good, since it then has no better value."""
    points, losses = minima.points.copy(), minima.losses.copy()
    problems = np.arange(len(points))
    for axis, bounds in enumerate(zip(low, high, strict=True)):
        trials = points[:, None].repeat(2, axis=1)
        trials[..., axis] = bounds
        outcomes = loss(trials, problems)
        as_good = outcomes <= losses[:, None] + _TIE
        moved, side = as_good.any(axis=1), as_good.argmax(axis=1)
        points[moved] = trials[problems, side][moved]
        losses[moved] = outcomes[problems, side][moved]
    return replace(minima, points=points, losses=losses)


def _verdict(named: Mapping[str, Parameter], minima: Minima, problem: int) -> Optimum:
    values, at_edge = {}, []
    for (name, p), coordinate in zip(named.items(), minima.points[problem], strict=True):
        values[name] = float(p.value(coordinate))
        if not p.corners[0] + 1e-9 < coordinate < p.corners[1] - 1e-9:
            values[name] = p.low if coordinate < p.corners[:2].mean() else p.high
            at_edge.append(name)
        elif _is_running_off(p, coordinate):
            at_edge.append(name)
    status, reason = Status.BOUNDARY, ""
    if minima.gains[problem] > _IMPROVING:
        status, reason = Status.NOT_CONVERGED, "the search was still improving when it stopped"
    elif at_edge:
        reason = f"the best fit has {_listed(at_edge)} at the edge of the range"
    elif loose := _loose(list(named), minima.hessians[problem]):
        reason = f"the fit lies on a flat ridge, so the data do not settle {_listed(loose)}"
    else:
        status = Status.OK
    return Optimum(values, status, reason, float(minima.losses[problem]))


def _is_running_off(p: Parameter, coordinate: float) -> bool:
    """Whether a descent stalled just short of a bound that only limits the search."""
    bounds = zip((p.low, p.high), p.corners[:2], strict=True)
    return any(abs(coordinate - at) < 0.01 for bound, at in bounds if bound not in (0, p.most))


def _loose(names: list[str], hessian: Array) -> list[str]:
    """The parameters that move along directions in which the loss is flat."""
    curvature, axes = np.linalg.eigh(hessian)
    moving = (np.abs(axes[:, curvature < _FLAT]) > 0.1).any(axis=1)
    return list(itertools.compress(names, moving))


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
