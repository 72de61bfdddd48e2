"""Evaluate a part of a curve once for all the points of a search that agree in its parameters.

A search probes one or two parameters at a time. So a part that depends on two of six parameters
has 7 different values among the 43 probes, and the others are copies.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from base_models.arrays import Array

_Result = TypeVar("_Result", bound=Array | tuple[Array, ...])

_WORTH_CELLS = 2000  # fewer cost less than looking for copies


def shared(part: Callable[..., _Result], t: Array, /, **shape: Any) -> _Result:
    """Give `part(t, **shape)`, to the last bit, without computing copies.

    Parameters
    ----------
    part
        An elementwise function of time and of some shape parameters.
    t
        The times. In a search they are (rows, 1, observations).
    **shape
        Its parameters. In a search they are (rows, points, 1), or (rows, 1, 1) if they are held.

    Returns
    -------
    Array or tuple of Array
        What `part` returns.
    """
    varied = {name: x for name, x in shape.items() if _by_point(x)}
    if not varied or _by_point(t) or any(x.shape[2] > 1 for x in varied.values()):
        return part(t, **shape)
    points = np.concatenate(list(varied.values()))[..., 0].T
    if np.size(t) * len(points) < _WORTH_CELLS:
        return part(t, **shape)
    seen: dict[bytes, int] = {}
    firsts = [seen.setdefault(point.tobytes(), at) for at, point in enumerate(points)]
    if len(seen) == len(points):
        return part(t, **shape)
    distinct = np.array(list(seen.values()))
    copies = distinct.searchsorted(firsts)
    result = part(t, **shape | {name: x[:, distinct] for name, x in varied.items()})

    def copied(values: Any) -> Any:
        return values.take(copies, axis=1) if _by_point(values) else values

    return cast(_Result, (*map(copied, result),) if isinstance(result, tuple) else copied(result))


def _by_point(values: Any) -> bool:
    return isinstance(values, np.ndarray) and values.ndim == 3 and values.shape[1] > 1
