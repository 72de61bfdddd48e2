"""Columns that restate each other must agree."""

from __future__ import annotations

import numpy as np

from base_models.arrays import Array, Integers


def rounding_step(values: Array) -> float:
    """The last decimal place in use: 0.01 for 1.25 and 3.5."""
    for step in 10.0 ** -np.arange(10):
        if np.allclose(values / step, np.round(values / step), rtol=1e-12, atol=1e-6):
            return float(step)
    return 0.0


def compare(gaps: Array, times: Array) -> tuple[float, Integers]:
    """How many units of `times` make one of `gaps`, and the rows that differ beyond rounding."""
    steps = np.diff(times, prepend=0)
    with np.errstate(all="ignore"):
        large = (gaps >= np.median(gaps)) & (gaps > 0)
        factors = [1.0]
        if large.any() and times[-1] > 0:
            factors += [float(np.median(steps[large] / gaps[large])), float(times[-1] / gaps.sum())]
        of_times, of_gaps = rounding_step(times), rounding_step(gaps)
        found = []
        for factor in filter(lambda factor: 0 < factor < np.inf, factors):
            slack = of_times + factor * of_gaps / 2 + 1e-9 * times
            if factor != 1:  # which is itself known only to the rounding of the whole
                slack = slack + gaps / gaps.sum() * (of_times + factor * of_gaps * len(gaps) ** 0.5)
            drift = np.abs(times - factor * np.cumsum(gaps))
            adrift = drift > slack + factor * of_gaps / 2 * np.arange(len(gaps))
            found.append((factor, np.flatnonzero((np.abs(steps - factor * gaps) > slack) | adrift)))
    agreeing = [pair for pair in found if not len(pair[1])]
    return agreeing[0] if agreeing else max(found, key=lambda pair: pair[1][0])
