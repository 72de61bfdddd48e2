"""ELC, COM and COM-T: Bayesian weights from normally distributed errors."""

from __future__ import annotations

import numpy as np

from combiner.record import Array, Record, Refits, complete_scores, running_total
from combiner.rule import Rule, checked_window, normalise

# Errors that vary by less than this share of the outcomes count as having zero variance. Members
# with such errors tie, and take nearly all the weight.
_NOISE = 1e-9


class Com(Rule):
    """Start from equal weights, and update them by the normal density of every error."""

    name = "com"
    title = "Bayesian weights from all past errors"
    in_sample = True
    window: int | None = None

    def log_weights(self, record: Record) -> Array:
        training = np.ma.masked_invalid(record.errors[: record.training])
        mean = np.ma.filled(training.mean(axis=0), np.nan)
        variance = np.ma.filled(training.var(axis=0), np.nan)
        size = np.nanmax(np.abs(record.actual[: record.training]), initial=0)
        variance = np.maximum(variance, _floor(size))
        log_density = -0.5 * (np.log(variance) + (record.errors - mean) ** 2 / variance)
        return running_total(complete_scores(log_density), self.window)

    @np.errstate(all="ignore")
    def refit_weights(self, refits: Refits) -> Array:
        """The last row of `log_weights` at every origin, without the rows before it."""
        seen, spread = refits.seen, refits.error_variance
        variance = np.maximum(spread, _floor(np.maximum.accumulate(refits.actual)[seen - 1]))
        if self.window is None or self.window >= seen.max():
            counted, squares = seen, seen * spread
        else:
            rows = seen - 1 - np.arange(self.window)[:, None]
            recent = refits.centred_errors[:, rows, np.arange(len(seen))] * (rows >= 0)
            counted, squares = np.minimum(seen, self.window), (recent**2).sum(axis=1)
        available = np.isfinite(refits.coming)
        weights = normalise(-0.5 * (counted * np.log(variance) + squares / variance).T, available.T)
        for column in np.flatnonzero((available & ~np.isfinite(spread)).any(axis=0)):
            weights[column] = self.weights(refits.record(int(column)))[-1]  # a record with holes
        return weights


class ComT(Com):
    """COM on the last `window` errors alone, so that a member can come back."""

    name = "com-t"
    title = "Bayesian weights from the last few errors"

    def __init__(self, window: int = 5) -> None:
        self.window = checked_window(window)


class Elc(Com):
    """Equal weights: COM-T with a window of 0."""

    name = "elc"
    title = "Equal weights"
    window = 0


def _floor(size: Array) -> Array:
    return np.maximum((_NOISE * size) ** 2, np.finfo(float).tiny)
