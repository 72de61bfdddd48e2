"""What a search minimises for a curve, with its scale profiled out and the log ending at 1."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from base_models.arrays import Array, Integers, Values
from base_models.core.curve import GrowthCurve
from base_models.core.model import Estimator
from base_models.data import FailureData, FailureTimes

_END = np.ones(1)
_UNDERFLOW = 1e-250


class Loss(ABC):
    """What an estimator minimises: call it with a curve and rows of shape values."""

    times: Array

    @abstractmethod
    def __call__(self, model: GrowthCurve, shape: Mapping[str, Values]) -> Array:
        """Evaluate the loss of a curve at each row of `shape`."""


@dataclass(frozen=True)
class NegativeLogLikelihood(Loss):
    """Minus the profile log-likelihood per failure, up to a constant."""

    times: Array  # of the failures, or the starts of the intervals that have any
    lengths: Array | None  # of those intervals
    weights: Array  # their shares of the failures

    def __call__(self, model: GrowthCurve, shape: Mapping[str, Values]) -> Array:
        """Evaluate the loss of a curve at each row of `shape`."""
        if self.lengths is None:
            logs = model.log_slope(self.times, **shape)
        else:
            logs = np.log(model.rise(self.times, self.lengths, **shape))
        whole = model.curve(_END, **shape)[..., 0]
        return np.where(whole > _UNDERFLOW, np.log(whole) - np.vecdot(logs, self.weights), np.inf)


@dataclass(frozen=True)
class SquaredError(Loss):
    """Half the log of the relative squared error of the cumulative counts."""

    times: Array
    seen: Array

    def __call__(self, model: GrowthCurve, shape: Mapping[str, Values]) -> Array:
        """Evaluate the loss of a curve at each row of `shape`."""
        curve = model.curve(self.times, **shape)
        return self.of(self.scale(curve)[..., None] * curve)

    def scale(self, curve: Array) -> Array:
        """Solve for the least-squares scale.

        Parameters
        ----------
        curve
            Rows of a curve's values at the `times`.

        Returns
        -------
        Array
            The best factor on each row.
        """
        last = np.where(curve[..., -1:] > _UNDERFLOW, curve[..., -1:], np.nan)
        unit = curve / last
        scale: Array = np.vecdot(unit, self.seen) / np.vecdot(unit, unit) / last[..., 0]
        return scale

    def of(self, means: Array) -> Array:
        """Score mean values against the cumulative counts.

        Parameters
        ----------
        means
            Rows of mean values at the `times`.

        Returns
        -------
        Array
            The loss of each row.
        """
        errors = means - self.seen
        loss: Array = np.log(np.vecdot(errors, errors) / (self.seen @ self.seen) + 1e-12) / 2
        return loss


def loss_of(model: GrowthCurve, data: FailureData, estimator: Estimator) -> Loss:
    """Set up an estimator's loss on a log.

    Parameters
    ----------
    model
        The curve to be fitted.
    data
        The failure log.
    estimator
        Maximum likelihood ("mle"), or least squares on the cumulative counts ("lsq").

    Returns
    -------
    Loss
        The loss, on the clock where the log ends at 1.
    """
    if estimator == "lsq":
        return squared_error(data)
    starts, ends, counts = _events(model, data)
    end = data.observed_until
    times, lengths = rounded(starts / end), None
    if ends is not None:
        lengths = rounded(ends / end) - times
        lengths = np.where(lengths > 1e-5, lengths, (ends - starts) / end)  # too short to round
    return NegativeLogLikelihood(times, lengths, counts / data.failures)


def squared_error(data: FailureData) -> SquaredError:
    """Set up the least-squares loss on a log.

    Parameters
    ----------
    data
        The failure log.

    Returns
    -------
    SquaredError
        The loss, on the clock where the log ends at 1.
    """
    observed = slice(1, len(data.outcomes) + 1)
    times = rounded(data.edges[observed] / data.observed_until)
    return SquaredError(times, data.seen[observed].astype(float))


class Prefixes:
    """The negative log-likelihood of the log as it stood at each of many origins."""

    def __init__(self, model: GrowthCurve, data: FailureData) -> None:
        self._data = data
        self._starts, self._ends, self._counts = _events(model, data)
        self._known = np.searchsorted(np.cumsum(self._counts), data.seen, side="right")

    def __len__(self) -> int:
        return len(self._counts)

    def at(self, origins: Integers) -> NegativeLogLikelihood:
        """Set up the loss at some origins.

        Parameters
        ----------
        origins
            Origins to forecast from; origin i is the moment after i steps of the log.

        Returns
        -------
        NegativeLogLikelihood
            A loss with a row for each origin. Later events give way to the first one, with no
            weight.
        """
        known = self._known[origins, None]
        index = np.arange(known.max())
        past = index < known
        index = index * past
        end, starts = self._data.edges[origins, None], self._starts[index]
        lengths = None if self._ends is None else (self._ends[index] - starts) / end
        weights = self._counts[: past.shape[1]] * past / self._data.seen[origins, None]
        return NegativeLogLikelihood(starts / end, lengths, weights)


def rounded(shares: Array) -> Array:
    """Drop the last bits, where the unit of time leaves its mark: on a ridge it would show.

    Parameters
    ----------
    shares
        Times as shares of the log.

    Returns
    -------
    Array
        The same to 38 bits.
    """
    mantissa, exponent = np.frexp(shares)
    result: Array = np.ldexp(np.rint(mantissa * 2.0**38), exponent - 38)
    return result


def _events(model: GrowthCurve, data: FailureData) -> tuple[Array, Array | None, Array]:
    if isinstance(data, FailureTimes):
        return model.event_times(data), None, np.ones(data.failures)
    hit = data.outcomes > 0
    return data.edges[:-1][hit], data.edges[1:][hit], data.outcomes[hit]
