"""Estimate any curve's shape: search from the models it nests, and name the limit it runs to."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import TypeAlias
from weakref import WeakKeyDictionary

import numpy as np

from base_models.arrays import Array, Integers, Values
from base_models.core.curve import GrowthCurve, Line, is_unbounded
from base_models.core.model import Estimator, Status
from base_models.data import FailureData, FailureTimes
from base_models.errors import FitError
from base_models.fitting.losses import Loss, Prefixes, loss_of, squared_error
from base_models.fitting.search import Optimum, search

NO_GROWTH = "failures are not getting rarer, so it forecasts a constant rate"
NEEDS_ARRAYS = (
    "its curve must take arrays, for time and parameters alike: "
    "write np.exp for math.exp, and np.where for if"
)

_NO_BOUND = "the failures do not level off, so they put no bound on the fault total"
_NOTHING_FITS = "no parameters give this log a positive likelihood"
_ONE_MOMENT = "every failure is at the same moment, which gives its likelihood no maximum"
_TIE = 1e-9
_GRID = np.linspace(0.05, 1, 20)


# Turns the shape of a simpler model, given by keyword, into that of a model which contains it.
Embed: TypeAlias = Callable[..., Mapping[str, float]]
Nested: TypeAlias = tuple[GrowthCurve, Embed | None, Optimum]

# What was found on each living log, so that a model nested by many others is searched once.
_SEARCHED: WeakKeyDictionary[FailureData, dict[Hashable, Optimum]] = WeakKeyDictionary()


@lru_cache(maxsize=2)
def _searched_heads(data: FailureData) -> dict[int, dict[Hashable, Optimum]]:
    """The same for each origin of a log being walked. Its heads are too large to keep alive."""
    return {}


def shared_head(data: FailureData, origin: int) -> FailureData:
    """Cut a log short, and attach what the walks of other models have found there.

    Parameters
    ----------
    data
        The failure log.
    origin
        The number of steps to keep.

    Returns
    -------
    FailureData
        The log up to the origin.
    """
    head = data.head(origin)
    _SEARCHED.setdefault(head, _searched_heads(data).setdefault(origin, {}))
    return head


def known_optima(data: FailureData) -> dict[Hashable, Optimum]:
    """Look up what has been found on a log, so that a nested model is searched once.

    Parameters
    ----------
    data
        The failure log.

    Returns
    -------
    dict[Hashable, Optimum]
        The optima by curve and estimator, for the caller to add to.
    """
    return _SEARCHED.setdefault(data, {})


def search_shape(
    curve: GrowthCurve, data: FailureData, estimator: Estimator, nested: Iterable[Nested]
) -> Optimum:
    """Search for a curve's best shape, and compare it with the models that it nests.

    Parameters
    ----------
    curve
        A mean value function, up to its scale.
    data
        The failure log.
    estimator
        Maximum likelihood ("mle"), or least squares on the cumulative counts ("lsq").
    nested
        Each nested model, its embedding (None for a limit) and its own optimum.

    Returns
    -------
    Optimum
        The best of them.

    Raises
    ------
    FitError
        If the log is too short, or no shape fits it.
    """
    if not curve.shape:
        return Optimum({})
    require_observations(len(data.outcomes), len(curve.shape) + 1)
    if len(curve.shape) > 1 and isinstance(data, FailureTimes) and np.ptp(data.times) == 0:
        raise FitError(_ONE_MOMENT)
    require_arrays(curve)
    loss = loss_of(curve, data, estimator)
    seeds, limits = [], []
    for simpler, embed, optimum in nested:
        limit = _as_limit(optimum.limit or simpler, optimum, loss)
        # A limit wins a tie, since the search can only come close to it. A special case does not.
        handicap = -_TIE
        if embed and optimum.limit is None and optimum.status is not Status.NO_GROWTH:
            seeds.append(embed(**optimum.values))
            handicap = _TIE
        limits.append(replace(limit, loss=limit.loss + handicap))
    optima = search(curve.sought, lambda values, _: loss(curve, values), len(loss.times), seeds)
    best = min(_labelled(curve, optima) + limits, key=lambda optimum: optimum.loss)
    if best.status is Status.FAILED:
        raise FitError(best.reason)
    return best


def search_shapes(curve: GrowthCurve, data: FailureData, origins: Integers) -> list[Optimum]:
    """Find the most likely shape at each origin, all in one search.

    Parameters
    ----------
    curve
        A mean value function, up to its scale.
    data
        The failure log.
    origins
        Origins to forecast from; origin i is the moment after i steps of the log.

    Returns
    -------
    list[Optimum]
        The optimum at each origin.
    """
    prefixes = Prefixes(curve, data)

    def objective(values: dict[str, Array], problems: Integers) -> Array:
        return prefixes.at(origins[problems])(curve, values)

    return _labelled(curve, search(curve.sought, objective, len(prefixes), problems=len(origins)))


def best_scale(
    curve: GrowthCurve, shape: Mapping[str, Values], data: FailureData, estimator: Estimator
) -> float:
    """Solve for the scale that was profiled out.

    Parameters
    ----------
    curve
        A mean value function, up to its scale.
    shape
        The shape parameters, by name.
    data
        The failure log.
    estimator
        Maximum likelihood ("mle"), or least squares on the cumulative counts ("lsq").

    Returns
    -------
    float
        The best factor on the curve at this shape.
    """
    if estimator == "mle":
        return float(data.failures / curve.curve(np.ones(()), **shape))
    errors = squared_error(data)
    return float(errors.scale(curve.curve(errors.times, **shape)))


def require_arrays(curve: GrowthCurve) -> None:
    """Refuse a curve that was written for scalars.

    Parameters
    ----------
    curve
        A mean value function, up to its scale.

    Raises
    ------
    FitError
        With the way to mend it.
    """
    shape = {name: np.full((2, 1), p.usual[1]) for name, p in curve.shape.items()}
    try:
        curve.curve(_GRID, **shape)
    except (TypeError, ValueError) as error:
        if any(word in str(error) for word in ("scalar", "truth value")):
            raise FitError(NEEDS_ARRAYS) from error
        raise


def require_observations(observations: int, parameters: int) -> None:
    """Refuse a log that is too short to identify a model.

    Parameters
    ----------
    observations
        The gaps or intervals in the log.
    parameters
        The number of free parameters.

    Raises
    ------
    FitError
        If there are fewer observations than parameters.
    """
    if observations < parameters:
        raise FitError(
            f"its {parameters} parameters need as many observations, and there are {observations}"
        )


def _as_limit(limit: GrowthCurve, optimum: Optimum, loss: Loss) -> Optimum:
    """A simpler model's optimum, as a limit of the model whose `loss` this is."""
    if optimum.status is Status.NO_GROWTH:
        return replace(optimum, loss=float(loss(Line(), {})))
    value = float(loss(limit, optimum.values))
    reason = f"its best fit is a limit, the {limit.name} model, which forecasts in its place"
    value = value if math.isfinite(value) else math.inf
    return Optimum(optimum.values, Status.BOUNDARY, reason, value, limit)


def _labelled(curve: GrowthCurve, optima: list[Optimum]) -> list[Optimum]:
    """Add to the search's verdicts what only the curve shows: a straight line, or no end."""
    columns = {name: np.array([[one.values[name]] for one in optima]) for name in curve.shape}
    heights = curve.curve(_GRID, **columns)
    straight = np.abs(heights / heights[..., -1:] - _GRID).max(axis=-1) < 1e-6
    flags = np.broadcast_arrays(straight, is_unbounded(curve, columns).ravel(), range(len(optima)))
    labelled = []
    for one, is_straight, unbounded, _ in zip(optima, *flags, strict=True):
        status, reason = one.status, one.reason
        if not math.isfinite(one.loss):
            status, reason = Status.FAILED, _NOTHING_FITS
        elif is_straight:
            status, reason = Status.NO_GROWTH, NO_GROWTH
        elif unbounded:
            status, reason = Status.BOUNDARY, _NO_BOUND
        values = {name: one.values[name] for name in curve.shape}
        labelled.append(Optimum(values, status, reason, one.loss))
    return labelled
