"""The range of each quantity over a likelihood region, which is its profile interval."""

import numpy as np

from base_models.arrays import Array, Mask
from base_models.inference.surface import Surface

_GRID = np.linspace(0, 1, 41)
_ZOOMS = 8
_RIM = 0.6
_FAR = 3.0  # most coordinates are logs
_ROUNDS = 12  # for each coordinate
_TRIALS = 8  # from each extreme, in each round


def ranges(surface: Surface, limit: float) -> Array:
    """Find the profile-likelihood interval of each quantity.

    Parameters
    ----------
    surface
        The likelihood around a fit.
    limit
        The greatest deviance inside the region.

    Returns
    -------
    Array
        The least and the most of each quantity over the region, as two rows.
    """
    if len(surface.best) > 1:
        points, found = _explored(surface, limit)
    else:
        points = _line(surface, limit) if len(surface.best) else surface.best[None]
        points, found = _inside(surface, points, limit)
    ends, rim = _extremes(found), _on_rim(surface, points, found[1, :, 0])
    ends[ends[:, 0] > surface.runaway, 0] = np.inf
    if rim.all():
        return ends
    # An end that is still moving out at the rim is set by the search's range, not by the log.
    inner = _extremes(found[:, ~rim])
    ends = np.where(np.abs(ends) > 10 * np.abs(inner).max(axis=0), np.inf * np.sign(ends), ends)
    ends[0, (ends[0] > 0) & (ends[0] < inner[0] / 10)] = 0
    return ends


def _on_rim(surface: Surface, points: Array, remaining: Array) -> Mask:
    """The points far along the way to a distant edge, and those whose fault total ran away."""
    moved = points - surface.best
    room = np.where(moved > 0, surface.high, surface.low) - surface.best
    far = (np.abs(moved) > np.maximum(_RIM * np.abs(room), _FAR)).any(axis=1)
    rim: Mask = far | (np.isfinite(remaining) & (remaining > surface.runaway))
    return rim


def _extremes(found: Array) -> Array:
    return np.array([np.fmin.reduce(found[0]), np.fmax.reduce(found[1])])


def _inside(surface: Surface, points: Array, limit: float) -> tuple[Array, Array]:
    """Those of the points that lie in the region, and their quantities."""
    slack = limit - surface.deviance(points)
    kept = (slack >= 0) & np.isfinite(slack)
    if not kept.any():
        return points[kept], np.empty(0)
    return points[kept], surface.quantities(points[kept], slack[kept])


def _line(surface: Surface, limit: float) -> Array:
    """Points across a region of one coordinate, whose ends are found by zooming in."""
    first, last = np.array([surface.low, surface.high])
    inner, outer = np.array([surface.best, surface.best]), np.array([first, last])
    for _ in range(_ZOOMS):
        grid = outer + (inner - outer) * _GRID
        within = surface.deviance(grid.reshape(-1, 1)).reshape(grid.shape) <= limit
        within[:, -1] = True
        edge = within.argmax(axis=1, keepdims=True)
        inner = np.take_along_axis(grid, edge, axis=1)
        outer = np.take_along_axis(grid, np.maximum(edge - 1, 0), axis=1)
        if (np.abs(outer - inner) <= 2e-3 * np.abs(inner - surface.best)).all():
            break
    # Denser near the ends, where most extremes lie, and near the fit, in case one end is far off.
    shares = (1 - np.cos(np.pi * _GRID)) / 2
    points: Array = (inner + (surface.best - inner) * shares).reshape(-1, 1)
    return points


def _explored(surface: Surface, limit: float) -> tuple[Array, Array]:
    """Push each extreme outwards, by steps that are differences of points already inside.

    Such steps take on the region's size and direction, and so follow a ridge to its end.
    """
    rng, size = np.random.default_rng(0), len(surface.best)
    near = rng.normal(size=(24 * size, size)) * np.geomspace(1e-4, 3, 24 * size)[:, None]
    trials = np.vstack([surface.best, surface.best + near])
    points, found = _inside(surface, np.clip(trials, surface.low, surface.high), limit)
    for _ in range(_ROUNDS * size):
        scores = np.hstack([-found[0], found[1]])
        leaders = np.argsort(-scores, axis=0, kind="stable")[: 3 * size]
        count = _TRIALS * scores.shape[1]
        goal = np.arange(count) % scores.shape[1]
        rivals = points[leaders[rng.integers(len(leaders), size=(2, count)), goal]]
        anywhere = points[rng.integers(len(points), size=(2, count))]
        start = points[leaders[0, goal]]
        steps = (start - rivals[0]) * rng.uniform(0, 2.5, (count, 1))
        steps += (rivals[1] - rivals[0]) * rng.normal(0, 0.7, (count, 1))
        steps += (anywhere[0] - anywhere[1]) * 10 ** rng.uniform(-3, 0, (count, 1))
        trials = np.clip(start + steps, surface.low, surface.high)
        more, values = _inside(surface, trials, limit)
        if len(more):
            points, found = np.vstack([points, more]), np.concatenate([found, values], axis=1)
    return points, found
