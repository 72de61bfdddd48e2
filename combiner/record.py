"""The evidence that a rule weighs: what came, and what each member said."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt

Array: TypeAlias = npt.NDArray[np.float64]

_RULED_OUT = 1e4  # the log score lost by a member that called the outcome impossible


class CombinerError(ValueError):
    """The arrays or the rule cannot be used. The message says why."""


@dataclass(frozen=True)
class Record:
    """N outcomes and M members. Row i of `forecasts` is for outcome i; the last is still to come.

    A member is absent wherever its forecast is not finite. Rules share a record, so its arrays
    are read-only.
    """

    actual: Array  # (N,); NaN for a step that ended without an outcome
    forecasts: Array  # (N + 1, M)
    log_scores: Array | None = None  # (N, M): log predictive probability of each outcome
    aic: Array | None = None  # (N + 1, M): of the fit behind each forecast
    training: int | None = None  # the leading outcomes that the members were fitted to; all if None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                vars(self)[name] = _read_only(value)

    @cached_property
    def available(self) -> npt.NDArray[np.bool_]:
        return _read_only(np.isfinite(self.forecasts))

    @cached_property
    def errors(self) -> Array:
        """Forecast minus outcome; NaN where either is missing."""
        errors = self.forecasts[:-1] - self.actual[:, None]
        return _read_only(np.where(self.available[:-1], errors, np.nan))

    @cached_property
    def scores(self) -> Array:
        """`log_scores` with no holes, ready to be summed."""
        if self.log_scores is None:
            raise CombinerError("This rule weighs predictive probabilities: pass log_scores.")
        return _read_only(complete_scores(np.where(self.available[:-1], self.log_scores, np.nan)))


@dataclass(frozen=True)
class Refits:
    """In-sample records at R origins: each member refitted, then run over the outcomes so far."""

    actual: Array  # (N,)
    forecasts: Array  # (M, N, R); rows from `seen` on are ignored
    coming: Array  # (M, R)
    seen: npt.NDArray[np.int64]  # (R,)

    def record(self, column: int) -> Record:
        seen = self.seen[column]
        forecasts = np.vstack([self.forecasts[:, :seen, column].T, self.coming[:, column]])
        return Record(self.actual[:seen], forecasts)

    @cached_property
    def centred_errors(self) -> Array:
        """Errors less their mean at each origin; 0 in the ignored rows."""
        future = np.arange(len(self.actual))[:, None] >= self.seen
        errors = self.forecasts - self.actual[:, None]
        np.copyto(errors, 0.0, where=future)
        errors -= errors.sum(axis=1, keepdims=True) / self.seen
        np.copyto(errors, 0.0, where=future)
        return errors

    @cached_property
    def error_variance(self) -> Array:
        squares: Array = np.einsum("mnr,mnr->mr", self.centred_errors, self.centred_errors)
        return squares / self.seen


def complete_scores(log_scores: Array) -> Array:
    """Log scores relative to each step's best, with an absent member scoring the others' average.

    So a member neither gains nor loses by a step that it missed.
    """
    absent = np.isnan(log_scores)
    best = np.where(absent, -np.inf, log_scores).max(axis=1, keepdims=True)
    informative = np.isfinite(best)
    relative = np.where(absent, -np.inf, log_scores) - np.where(informative, best, 0)
    present = np.maximum((~absent).sum(axis=1, keepdims=True), 1)
    average = np.log(np.maximum(np.exp(relative).sum(axis=1, keepdims=True), 1) / present)
    relative = np.where(absent, average, np.where(np.isneginf(relative), -_RULED_OUT, relative))
    return np.where(informative, relative, 0.0)


def running_total(values: Array, window: int | None = None) -> Array:
    """Row i sums the rows before i, or the last `window` of them. It has one row more."""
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
