"""Estimate any NHPP's shape: search from the models it nests, and name the limit it runs to."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from base_models.arrays import Array, Integers, Values
from base_models.core.model import Estimator, Status
from base_models.data import FailureData, FailureTimes
from base_models.errors import FitError
from base_models.fitting.objectives import Misfit, Prefixes, misfit, squares
from base_models.fitting.search import Found, search

if TYPE_CHECKING:
    from base_models.core.nhpp import NHPP

NO_GROWTH = "failures are not getting rarer, so it forecasts a constant rate"
NEEDS_ARRAYS = (
    "its curve must take arrays, for time and parameters alike: "
    "write np.exp for math.exp, and np.where for if"
)
HUGE = 1000  # a total this many times the failures seen is no estimate

_ENDLESS = "the failures do not level off, so they put no bound on the fault total"
_NOTHING_FITS = "no parameters give this log a positive likelihood"
_ONE_MOMENT = "every failure is at the same moment, which gives its likelihood no maximum"
_TIE = 1e-9
_GRID = np.linspace(0.05, 1, 20)


@dataclass(frozen=True)
class Shape:
    """An estimated shape, on the clock where the log ends at 1.

    If the optimum is another model, reached only as a `limit`, the values are that model's.
    """

    values: Mapping[str, Values]
    status: Status = Status.OK
    reason: str = ""
    limit: NHPP | None = None


# What was found on each living log, so that a model nested by many others is searched once.
_SEARCHED: WeakKeyDictionary[FailureData, dict[Hashable, Shape]] = WeakKeyDictionary()


@lru_cache(maxsize=2)
def _searched_heads(data: FailureData) -> dict[int, dict[Hashable, Shape]]:
    """The same for each origin of a log being walked. Its heads are too large to keep alive."""
    return {}


def shared_head(data: FailureData, origin: int) -> FailureData:
    """The log up to an origin, with what the walks of other models have found there."""
    head = data.head(origin)
    _SEARCHED.setdefault(head, _searched_heads(data).setdefault(origin, {}))
    return head


def search_shape(model: NHPP, data: FailureData, estimator: Estimator) -> Shape:
    if not model.shape:
        return Shape({})
    if len(data.outcomes) <= len(model.shape):
        raise FitError(too_few(len(data.outcomes), model.parameter_count))
    if len(model.shape) > 1 and isinstance(data, FailureTimes) and np.ptp(data.times) == 0:
        raise FitError(_ONE_MOMENT)
    require_arrays(model)
    loss, searched = misfit(model, data, estimator), _SEARCHED.setdefault(data, {})
    seeds, rivals = [], []
    for nested, embed in model.nests().items():
        try:
            shape = searched.get((nested.identity, estimator))
            shape = shape or nested.estimate_shape(data, estimator)
        except FitError:
            continue
        inside = shape.limit is None and shape.status is not Status.NO_GROWTH
        if embed and inside:
            seeds.append(embed(**shape.values))
        # A limit wins a tie, since the search can only come close to it.
        edge = _TIE if embed and inside else -_TIE
        rivals.append((_loss(loss, shape.limit or nested, shape) + edge, nested, shape))
    (found,) = search(model.sought, lambda values, _: loss(model, values), len(loss.times), seeds)
    best, nested, shape = min(rivals, key=lambda rival: rival[0], default=(math.inf, model, None))
    if shape and best < found.loss:
        shape = _as_limit(shape.limit or nested, shape)
    elif math.isfinite(found.loss):
        (shape,) = _labelled(model, [found])
    else:
        raise FitError(_NOTHING_FITS)
    searched[model.identity, estimator] = shape
    return shape


def search_shapes(model: NHPP, data: FailureData, origins: Integers) -> tuple[list[Shape], Array]:
    """The most likely shape at each origin, all in one search, and its deviance."""
    prefixes = Prefixes(model, data)
    found = search(
        model.sought,
        lambda values, problems: prefixes.at(origins[problems])(model, values),
        len(prefixes),
        problems=len(origins),
    )
    return _labelled(model, found), np.array([one.loss for one in found])


def best_scale(model: NHPP, data: FailureData, estimator: Estimator, shape: Shape) -> float:
    if estimator == "mle":
        return float(data.failures / model.curve(np.ones(()), **shape.values))
    errors = squares(data)
    return float(errors.scale(model.curve(errors.times, **shape.values)))


def is_endless(model: NHPP, shape: Mapping[str, Values]) -> NDArray[np.bool_]:
    """Whether a finite total is so far off that it stands for an infinite one."""
    total = model.total(**shape)
    return np.isfinite(total) & (total > HUGE * model.curve(np.ones(()), **shape))


def require_arrays(model: NHPP) -> None:
    shape = {name: np.full((2, 1), p.usual[1]) for name, p in model.shape.items()}
    try:
        model.curve(_GRID, **shape)
    except (TypeError, ValueError) as error:
        if any(word in str(error) for word in ("scalar", "truth value")):
            raise FitError(NEEDS_ARRAYS) from error
        raise


def too_few(observations: int, parameters: int) -> str:
    return f"its {parameters} parameters need as many observations, and there are {observations}"


def _loss(loss: Misfit, model: NHPP, shape: Shape) -> float:
    if shape.status is Status.NO_GROWTH:
        from base_models.core.nhpp import ConstantRate

        model, shape = ConstantRate(), Shape({})
    value = float(loss(model, shape.values))
    return value if math.isfinite(value) else math.inf


def _as_limit(limit: NHPP, shape: Shape) -> Shape:
    if shape.status is Status.NO_GROWTH:
        return shape
    reason = f"its best fit is a limit, the {limit.name} model, which forecasts in its place"
    return replace(shape, status=Status.BOUNDARY, reason=reason, limit=limit)


def _labelled(model: NHPP, found: list[Found]) -> list[Shape]:
    """Add to the search's verdicts what only the curve shows: a straight line, or no end."""
    columns = {name: np.array([[one.values[name]] for one in found]) for name in model.shape}
    curves = model.curve(_GRID, **columns)
    straight = np.abs(curves / curves[..., -1:] - _GRID).max(axis=-1) < 1e-6
    flags = np.broadcast_arrays(straight, is_endless(model, columns).ravel(), np.ones(len(found)))
    shapes = []
    for one, is_straight, endless, _ in zip(found, *flags, strict=True):
        status, reason = one.status, one.reason
        if not math.isfinite(one.loss):
            status, reason = Status.FAILED, _NOTHING_FITS
        elif is_straight:
            status, reason = Status.NO_GROWTH, NO_GROWTH
        elif endless:
            status, reason = Status.BOUNDARY, _ENDLESS
        shapes.append(Shape({name: one.values[name] for name in model.shape}, status, reason))
    return shapes
