"""Repair queues: faults arrive as a Poisson process, and a team corrects them in turn."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from base_models.arrays import Array
from base_models.errors import InputError

__all__ = ["Queue", "corrected_without_waiting", "repair_queue"]

Curve: TypeAlias = Callable[[Array], Array]

MOST_FAULTS = 100_000

_STEPS = 1500
_NEGLIGIBLE = 1e-16
_STAGE = 1 - math.sqrt(0.5)  # makes the two-stage implicit step second order, and damps stiffness


@dataclass(frozen=True)
class Queue:
    """Expectations at each of the `times`. The backlog includes the faults under repair."""

    times: Array
    detected: Array
    corrected: Array
    backlog: Array
    low: Array  # the backlog's 5% quantile
    high: Array  # and its 95% quantile
    waiting: Array  # the chance that a new fault finds every debugger busy


def repair_queue(
    mean_value: Curve,
    times: Array,
    repair_rate: float,
    debuggers: float = math.inf,
    already_open: int = 0,
) -> Queue:
    """Solve for the backlog's law from time 0, with exponential repairs, at the rising `times`.

    >>> queue = repair_queue(lambda t: t, np.array([200.0]), repair_rate=1, debuggers=2)
    >>> round(float(queue.backlog[0]), 3), round(float(queue.waiting[0]), 3)
    (1.333, 0.333)
    """
    grid = np.union1d(_grid(float(times[-1]), 1 / repair_rate), times)
    arrived = np.maximum.accumulate(np.append(0, mean_value(grid[1:])))
    if not arrived[-1] + already_open <= MOST_FAULTS:
        raise InputError(
            f"The queue would see more than {MOST_FAULTS:,} faults, too many to follow. "
            "Use a shorter time, or fewer open faults."
        )
    law = np.append(np.zeros(already_open), 1.0)
    wanted, rows = np.isin(grid, times), []
    for keep, length, arrivals in zip(
        wanted, np.diff(grid, prepend=0), np.diff(arrived, prepend=0), strict=True
    ):
        law = _advanced(law, arrivals, repair_rate * length, debuggers)
        if keep:
            sizes = np.arange(len(law))
            low, high = np.argmax(law.cumsum() >= np.array([[0.05], [0.95]]), axis=1)
            rows.append((law @ sizes, low, high, law[sizes >= debuggers].sum()))
    backlog, low, high, waiting = np.maximum(np.transpose(rows), 0)
    corrected = np.maximum(already_open + arrived[wanted] - backlog, 0)
    return Queue(times, arrived[wanted], corrected, backlog, low, high, np.minimum(waiting, 1))


def corrected_without_waiting(mean_value: Curve, times: Array, repair_cdf: Curve) -> Array:
    """The faults corrected by each time if every repair starts at once, whatever its law."""
    shares = (1 - np.cos(np.linspace(0, np.pi, 4 * _STEPS))) / 2
    middles = (shares[1:] + shares[:-1]) / 2
    return np.array([np.diff(mean_value(t * shares)) @ repair_cdf(t - t * middles) for t in times])


def _grid(end: float, repair_time: float) -> Array:
    """Even steps, after growing ones: the intensity may be infinite at 0, and repairs quick."""
    early = np.geomspace(1e-6 * min(end, repair_time), end, _STEPS // 2, endpoint=False)
    return np.append(early, np.linspace(0, end, _STEPS + 1))


def _advanced(law: Array, arrivals: float, repairs: float, debuggers: float) -> Array:
    """The law after a step that expects so many arrivals, and repairs by each debugger."""
    from scipy.linalg.lapack import dgtsv

    size = np.flatnonzero(law > _NEGLIGIBLE)[-1] + 1
    law = np.append(law[:size], np.zeros(int(16 * arrivals) + 16))
    up = np.full(len(law) - 1, _STAGE * arrivals)
    down = _STAGE * repairs * np.minimum(np.arange(1, len(law)), debuggers)
    stay = 1 + np.append(up, 0) + np.append(0, down)
    middle = dgtsv(-up, stay, -down, law)[3]
    after: Array = dgtsv(-up, stay, -down, law + (middle - law) * (1 / _STAGE - 1))[3]
    return after / float(after.sum())
