"""What a rule weighs: the outcomes, and each member's forecasts of them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, TypeAlias

import numpy as np
import numpy.typing as npt

Array: TypeAlias = npt.NDArray[np.float64]

_IMPOSSIBLE = 1e4  # the log score lost by a member that called the outcome impossible


class CombinerError(ValueError):
    """The arrays or the rule cannot be used. The message says why."""


class _Deferred:
    """A field that takes an array, or a function that works it out when it is first read."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, value: Array | Callable[[], Array] | None) -> None:
        vars(instance)[self._name] = value

    def __get__(self, instance: object, owner: type) -> Array | None:
        held = {} if instance is None else vars(instance)  # the class gives the field's default
        if callable(held.get(self._name)):
            held[self._name] = _read_only(held[self._name]())
        return held.get(self._name)


@dataclass(frozen=True)
class Record:
    """The forecasts of N outcomes by M members: the prequential record.

    Row i of `forecasts` is for outcome i, and the last row is for the outcome to come. A member
    is absent wherever its forecast is not finite. Rules share a record, so its arrays are
    read-only.

    Parameters
    ----------
    actual : ndarray of shape (N,)
        The outcomes; NaN for a step that ended without one (a censored gap).
    forecasts : ndarray of shape (N + 1, M)
        The members' point forecasts.
    log_scores : ndarray of shape (N, M), optional
        The log predictive density or probability that each member gave to each outcome; -inf
        where it ruled the outcome out.
    aic : ndarray of shape (N + 1, M), optional
        The AIC of the fit behind each forecast.
    training : int, optional
        The number of leading outcomes that the members were fitted to. All of them by default.
    priors : ndarray of shape (N + 1, M), optional
        The prior weight that each member claims for each forecast, where 1 is the usual.
    quantiles : ndarray of shape (N + 1, M, 11) or callable, optional
        The members' predictive quantiles at `levels`; inf where there is none. A function that
        returns them is called only if a rule reads them.
    offset : float, optional
        The c of the scale log(x + c) on which `pinball` is measured: 1 for counts. By default,
        the smallest positive outcome so far.

    Attributes
    ----------
    levels : ndarray
        The levels of `quantiles`: 0.05, 0.1, 0.2, ..., 0.9 and 0.95.

    Examples
    --------
    >>> record = Record(np.array([3.0]), np.array([[2.0, np.nan], [4.0, 5.0]]))
    >>> record.errors
    array([[-1., nan]])
    """

    actual: Array
    forecasts: Array
    log_scores: Array | None = None
    aic: Array | None = None
    training: int | None = None
    priors: Array | None = None
    quantiles: _Deferred = _Deferred()
    offset: float | None = None

    levels: ClassVar[Array] = np.array([0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95])
    levels.setflags(write=False)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                vars(self)[name] = _read_only(value)

    @cached_property
    def available(self) -> npt.NDArray[np.bool_]:
        """Whether each member has a forecast in each row, of shape (N + 1, M)."""
        return _read_only(np.isfinite(self.forecasts))

    @cached_property
    def errors(self) -> Array:
        """Forecast minus outcome, of shape (N, M); NaN where either is missing."""
        errors = self.forecasts[:-1] - self.actual[:, None]
        return _read_only(np.where(self.available[:-1], errors, np.nan))

    @cached_property
    def scores(self) -> Array:
        """The log scores less each step's best, of shape (N, M): finite, and ready to be summed.

        An absent member gets the log of the others' mean probability. Reading this raises
        `CombinerError` if the record has no `log_scores`.
        """
        if self.log_scores is None:
            raise CombinerError("This rule weighs predictive probabilities: pass log_scores.")
        return _read_only(complete_scores(np.where(self.available[:-1], self.log_scores, np.nan)))

    @cached_property
    @np.errstate(all="ignore")
    def quantile_misses(self) -> Array:
        """Outcome less quantile on the scale log(x + `offset`), of shape (N, M, 11).

        It is NaN where either is missing. A quantile counts as at most 100 times the sum of the
        outcomes so far. Reading this raises `CombinerError` if the record has no `quantiles`.
        """
        if self.quantiles is None:
            raise CombinerError("This rule weighs predictive quantiles: pass quantiles.")
        if (self.actual < 0).any() or (self.quantiles < 0).any():
            raise CombinerError("The pinball loss is on a log scale, so no value may be negative.")
        actual = self.actual[:, None, None]
        smallest = np.minimum.accumulate(np.where(actual > 0, actual, np.inf))
        offset = np.where(np.isinf(smallest), 1, smallest) if self.offset is None else self.offset
        capped = np.minimum(self.quantiles[:-1], 100 * np.nancumsum(actual, axis=0))
        misses = np.log((actual + offset) / (capped + offset))
        return _read_only(np.where(self.available[:-1, :, None], misses, np.nan))

    @cached_property
    def pinball(self) -> Array:
        """The mean pinball loss of `quantile_misses`, of shape (N, M): what benchmarks rank by."""
        misses = self.quantile_misses
        return _read_only((misses * (self.levels - (misses < 0))).mean(axis=2))

    def head(self, seen: int) -> Record:
        """Cut the record short.

        Parameters
        ----------
        seen : int
            The number of outcomes to keep.

        Returns
        -------
        Record
            All that was known when the next outcome was forecast.
        """

        def cut(values: Array | None, rows: int = seen + 1) -> Any:
            return None if values is None else values[:rows].copy()

        return Record(
            cut(self.actual, seen),
            cut(self.forecasts),
            cut(self.log_scores, seen),
            cut(self.aic),
            None if self.training is None else min(self.training, seen),
            cut(self.priors),
            None if vars(self)["quantiles"] is None else lambda: cut(self.quantiles),
            self.offset,
        )


@dataclass(frozen=True)
class Refits:
    """In-sample forecasts at R forecast origins: the fitted values of M members refitted at each.

    Parameters
    ----------
    actual : ndarray of shape (N,)
        The outcomes.
    forecasts : ndarray of shape (M, N, R)
        Each fit's fitted value of each outcome. Rows from an origin's `seen` on are ignored.
    coming : ndarray of shape (M, R)
        Each fit's one-step-ahead forecast.
    seen : ndarray of shape (R,)
        The number of outcomes before each origin: the size of its training sample.
    """

    actual: Array
    forecasts: Array
    coming: Array
    seen: npt.NDArray[np.int64]

    def record(self, column: int) -> Record:
        """Return the in-sample record at one origin.

        Parameters
        ----------
        column : int
            The origin's position, from 0 to R - 1.

        Returns
        -------
        Record
            The outcomes before that origin, their fitted values, and the forecast of the next.
        """
        seen = self.seen[column]
        forecasts = np.vstack([self.forecasts[:, :seen, column].T, self.coming[:, column]])
        return Record(self.actual[:seen], forecasts)

    @cached_property
    def centred_errors(self) -> Array:
        """The residuals less their mean at each origin, of shape (M, N, R); 0 in ignored rows."""
        ignored = np.arange(len(self.actual))[:, None] >= self.seen
        errors = self.forecasts - self.actual[:, None]
        np.copyto(errors, 0.0, where=ignored)
        errors -= errors.sum(axis=1, keepdims=True) / self.seen
        np.copyto(errors, 0.0, where=ignored)
        return errors

    @cached_property
    def error_variance(self) -> Array:
        """The variance of the residuals at each origin, with divisor `seen`, of shape (M, R)."""
        squares: Array = np.einsum("mnr,mnr->mr", self.centred_errors, self.centred_errors)
        return squares / self.seen


def complete_scores(log_scores: Array) -> Array:
    """Fill the holes in log scores, so that a member neither gains nor loses by a missed step.

    Parameters
    ----------
    log_scores : ndarray of shape (N, M)
        NaN for an absent member, and -inf for one that called the outcome impossible.

    Returns
    -------
    ndarray of shape (N, M)
        Finite scores relative to each step's best. An absent member gets the log of the others'
        mean probability. A step whose best score is not finite is 0 for all.
    """
    absent = np.isnan(log_scores)
    known = np.where(absent, -np.inf, log_scores)
    best = known.max(axis=1, keepdims=True)
    informative = np.isfinite(best)
    relative = known - np.where(informative, best, 0)
    present = np.maximum((~absent).sum(axis=1, keepdims=True), 1)
    average = np.log(np.maximum(np.exp(relative).sum(axis=1, keepdims=True), 1) / present)
    relative = np.where(absent, average, np.where(np.isneginf(relative), -_IMPOSSIBLE, relative))
    return np.where(informative, relative, 0.0)


def running_total(values: Array, window: int | None = None) -> Array:
    """Sum the rows before each row, so that a rule built on the sums cannot look ahead.

    Parameters
    ----------
    values : ndarray of shape (N, M)
        A row for each outcome.
    window : int, optional
        Sum only the last so many rows. All of them by default.

    Returns
    -------
    ndarray of shape (N + 1, M)
        Row i sums the rows before i, so the first is 0.

    Examples
    --------
    >>> running_total(np.array([[1.0], [2.0], [4.0]]), window=2).ravel()
    array([0., 1., 3., 6.])
    """
    start = np.zeros((1, values.shape[1]))
    if window is None or window >= len(values):
        return np.concatenate([start, np.cumsum(values, axis=0)])
    # Summing each window afresh keeps one huge value from spoiling the digits of later ones.
    padded = np.concatenate([np.repeat(start, window, axis=0), values])
    total: Array = np.lib.stride_tricks.sliding_window_view(padded, window, axis=0).sum(axis=-1)
    return total


def _read_only(array: npt.NDArray[Any]) -> npt.NDArray[Any]:
    view = array.view()
    view.setflags(write=False)
    return view
