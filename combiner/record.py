"""What a rule weighs: the outcomes, and each member's forecasts of them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt

Array: TypeAlias = npt.NDArray[np.float64]

_IMPOSSIBLE = 1e4  # the log score lost by a member that called the outcome impossible


class CombinerError(ValueError):
    """The arrays or the rule cannot be used. The message says why."""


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
        The log predictive density or probability that each member gave to each outcome.
    aic : ndarray of shape (N + 1, M), optional
        The AIC of the fit behind each forecast.
    training : int, optional
        The number of leading outcomes that the members were fitted to. All of them by default.
    priors : ndarray of shape (N + 1, M), optional
        The prior weight that each member claims for each forecast, where 1 is the usual.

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
