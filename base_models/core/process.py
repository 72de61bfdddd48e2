"""A process is a model whose parameters have values."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from base_models.arrays import Array, Batch, Integers, Values
from base_models.core.outlook import Outlook
from base_models.data import FailureData, FailureTimes


class Process(Batch, ABC):
    """Anything that can forecast from a log. Subclasses are frozen dataclasses."""

    @abstractmethod
    def outlook(self, data: FailureData, origins: Integers) -> Outlook:
        """What comes after each origin, given only the log up to it.

        `origins` may have any shape; it broadcasts against the parameters.
        """

    def points(self, data: FailureData, origins: Integers) -> Array:
        """The point forecast of the step after each origin: a gap, or a count."""
        return step_points(self.outlook(data, origins), data, origins)


class GrowthProcess(Process):
    """A process that describes the whole of testing, and so can be drawn and simulated."""

    @abstractmethod
    def mean_value(self, t: Values) -> Array:
        """The failures expected from time 0 to t."""

    @abstractmethod
    def intensity(self, t: Values) -> Array:
        """The slope of the mean value."""

    @abstractmethod
    def log_likelihood(self, data: FailureData) -> float:
        """The log of the density of the times, or of the probability of the counts."""

    @abstractmethod
    def simulate(self, until: float, rng: np.random.Generator) -> Array:
        """Random failure times from 0 to `until`, in order."""


def step_points(outlook: Outlook, data: FailureData, origins: Integers) -> Array:
    if isinstance(data, FailureTimes):
        return outlook.typical_wait()
    return outlook.mean_count(next_lengths(data, origins))


def next_lengths(data: FailureData, origins: Integers) -> Array:
    """The length of the interval after each origin. Past the end, the last length repeats."""
    lengths: Array = data.lengths[np.minimum(origins, data.last_origin - 1)]
    return lengths
