"""A process is a model whose parameters have values."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable

import numpy as np

from base_models.arrays import Array, Batch, Integers, Values
from base_models.core.outlook import Outlook
from base_models.data import FailureData, FailureTimes


class Process(Batch, ABC):
    """A model whose parameters have values. Subclasses are frozen dataclasses."""

    @property
    def batch_key(self) -> Hashable:
        """Equal for processes of one class that `stack` may join; None if it may join none."""
        return None

    @abstractmethod
    def outlook(self, data: FailureData, origins: Integers) -> Outlook:
        """Forecast from each origin, given only the log up to it.

        Parameters
        ----------
        data
            The failure log.
        origins
            Origins in an array of any shape, which broadcasts against the parameters.

        Returns
        -------
        Outlook
            The predictive distribution at each origin.
        """

    def points(self, data: FailureData, origins: Integers) -> Array:
        """Give the point forecast of the step after each origin.

        Parameters
        ----------
        data
            The failure log.
        origins
            Origins to forecast from; origin i is the moment after i steps of the log.

        Returns
        -------
        Array
            A gap, or a count.
        """
        return step_points(self.outlook(data, origins), data, origins)


class GrowthProcess(Process):
    """A process that describes the whole of testing, and so can be drawn and simulated."""

    @abstractmethod
    def mean_value(self, t: Values) -> Array:
        """Evaluate the mean value function m(t).

        Parameters
        ----------
        t
            Times.

        Returns
        -------
        Array
            The failures expected from 0 to t.
        """

    @abstractmethod
    def intensity(self, t: Values) -> Array:
        """Evaluate the failure intensity.

        Parameters
        ----------
        t
            Times.

        Returns
        -------
        Array
            The slope of the mean value function.
        """

    @abstractmethod
    def log_likelihood(self, data: FailureData) -> float:
        """Score a log.

        Parameters
        ----------
        data
            The failure log.

        Returns
        -------
        float
            The log of the density of the times, or of the probability of the counts.
        """

    @abstractmethod
    def simulate(self, until: float, rng: np.random.Generator) -> Array:
        """Draw a random log.

        Parameters
        ----------
        until
            The time at which to stop.
        rng
            The source of randomness.

        Returns
        -------
        Array
            Failure times from 0 to `until`, in order.
        """


def step_points(outlook: Outlook, data: FailureData, origins: Integers) -> Array:
    """Give a predictive distribution's point forecast of the step after each origin.

    Parameters
    ----------
    outlook
        The predictive distribution at those origins.
    data
        The failure log.
    origins
        Origins to forecast from; origin i is the moment after i steps of the log.

    Returns
    -------
    Array
        The typical gap, or the mean count in the next interval.
    """
    if isinstance(data, FailureTimes):
        return outlook.typical_wait()
    return outlook.mean_count(next_lengths(data, origins))


def next_lengths(data: FailureData, origins: Integers) -> Array:
    """Look up the length of the interval after each origin.

    Parameters
    ----------
    data
        The failure log.
    origins
        Origins to forecast from; origin i is the moment after i steps of the log.

    Returns
    -------
    Array
        The lengths. Past the end of the log, the last one repeats.
    """
    lengths: Array = data.lengths[np.minimum(origins, data.last_origin - 1)]
    return lengths
