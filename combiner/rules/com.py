"""ELC, COM and COM-T: Bayesian weights from normally distributed errors."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from combiner.record import Array, Record, Refits, complete_scores, running_total
from combiner.rule import Rule, checked_window, normalise

# Errors that vary by less than this share of the outcomes count as having zero variance. Members
# with such errors tie, and take nearly all the weight.
_NOISE = 1e-9
_FEWEST_ERRORS = 5  # that can show a bias


class Com(Rule):
    """COM: Bayesian weights, updated from equal ones by the normal density of every error.

    Each member's errors are taken as normal, with their in-sample mean and variance. Straight
    after a fit to N outcomes, the weights go as `sigma ** -N`, so one member soon has them all.
    The source is "Failure time prediction based on a combination of NHPP models" (Computer
    Science and Application; the title is translated from Chinese).

    Examples
    --------
    The second member's errors have twice the standard deviation of the first's.

    >>> from combiner import combine
    >>> combine([5, 5], [[4, 3], [6, 7], [5, 5]], Com()).weights[-1]
    array([0.8, 0.2])
    """

    name = "com"
    title = "Bayesian weights from all past errors"
    in_sample = True
    window: int | None = None

    def log_weights(self, record: Record) -> Array:
        """Sum the normal log densities of each member's earlier errors, within the window.

        Parameters
        ----------
        record : Record
            The outcomes and forecasts. Its training rows give each error mean and variance.

        Returns
        -------
        ndarray of shape (N + 1, M)
            The log weights before each outcome.
        """
        training = np.ma.masked_invalid(record.errors[: record.training])
        mean = np.ma.filled(training.mean(axis=0), np.nan)
        variance = np.ma.filled(training.var(axis=0), np.nan)
        largest = np.nanmax(np.abs(record.actual[: record.training]), initial=0)
        variance = np.maximum(variance, _variance_floor(largest))
        log_density = -0.5 * (np.log(variance) + (record.errors - mean) ** 2 / variance)
        return running_total(complete_scores(log_density), self.window)

    @np.errstate(all="ignore")
    def refit_weights(self, refits: Refits) -> Array:
        """Return the latest weights at every origin at once, without the history before them.

        Parameters
        ----------
        refits : Refits
            The members' fitted values at R origins.

        Returns
        -------
        ndarray of shape (R, M)
            The last row of `weights` for each origin's record.
        """
        seen, raw_variance = refits.seen, refits.error_variance
        largest = np.maximum.accumulate(refits.actual)[seen - 1]
        variance = np.maximum(raw_variance, _variance_floor(largest))
        if self.window is None or self.window >= seen.max():
            terms, squares = seen, seen * raw_variance
        else:
            rows = seen - 1 - np.arange(self.window)[:, None]
            recent = refits.centred_errors[:, rows, np.arange(len(seen))] * (rows >= 0)
            terms, squares = np.minimum(seen, self.window), (recent**2).sum(axis=1)
        available = np.isfinite(refits.coming)
        weights = normalise(-0.5 * (terms * np.log(variance) + squares / variance).T, available.T)
        for column in np.flatnonzero((available & ~np.isfinite(raw_variance)).any(axis=0)):
            weights[column] = self.weights(refits.record(int(column)))[-1]  # a record with holes
        return weights

    @np.errstate(all="ignore")
    def warning(self, record: Record, names: Sequence[str]) -> str | None:
        """Say so if most of the weight is on members whose errors are mostly bias.

        COM measures each error from the member's own mean error, so a steady bias costs nothing.
        A bias is large if it exceeds both the spread of that member's errors and the root mean
        squared error of the best member.

        Parameters
        ----------
        record : Record
            The outcomes and forecasts.
        names : sequence of str
            What to call the members.

        Returns
        -------
        str or None
            A sentence that names the member.
        """
        known = np.isfinite(record.errors)
        errors, counts = np.where(known, record.errors, 0), known.sum(axis=0)
        judged = record.available[-1] & (counts >= _FEWEST_ERRORS)
        if self.window == 0 or not judged.any():
            return None
        bias, squares = errors.sum(axis=0) / counts, (errors**2).sum(axis=0) / counts
        biased = judged & (bias**2 > np.maximum(squares / 2, 1.001 * squares[judged].min()))
        weights = self.weights(record)[-1] * biased if biased.any() else np.zeros(1)
        if weights.sum() <= 0.5 + 1e-9:
            return None
        worst = int(weights.argmax())
        return (
            f"{self.name.upper()} puts {weights[worst]:.0%} of its weight on {names[worst]}, whose "
            f"forecasts are {abs(bias[worst]):.3g} too {'high' if bias[worst] > 0 else 'low'} on "
            "average. It weighs by the spread of the errors and overlooks their bias; inverse-mse "
            "and ewa do not."
        )


class ComT(Com):
    """COM-T: COM on the last few errors alone (a rolling window), so that a member can come back.

    Parameters
    ----------
    window : int, default 5
        T, the number of errors that count. 0 is ELC, and N or more is COM.

    Examples
    --------
    >>> from combiner import combine
    >>> combine([5, 5], [[4, 3], [6, 7], [5, 5]], ComT(window=1)).weights[-1].round(3)
    array([0.667, 0.333])
    """

    name = "com-t"
    title = "Bayesian weights from the last few errors"

    def __init__(self, window: int = 5) -> None:
        self.window = checked_window(window)


class Elc(Com):
    """ELC, the equally weighted linear combination: COM-T with a window of 0.

    Examples
    --------
    >>> from combiner import combine
    >>> combine([5], [[4, 8], [6, 10]], Elc()).points
    array([6., 8.])
    """

    name = "elc"
    title = "Equal weights"
    window = 0


def _variance_floor(largest: Array) -> Array:
    return np.maximum((_NOISE * largest) ** 2, np.finfo(float).tiny)
