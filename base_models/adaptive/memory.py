"""How a filter forgets: the weight that the past keeps at each origin."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from base_models.arrays import Array, quiet
from base_models.data import FailureData, FailureTimes


class Memory(ABC):
    """Weighted totals of the log, with a value for each origin from 1 to the last."""

    @abstractmethod
    def recall(self, data: FailureData, power: float) -> tuple[Array, Array]:
        """The failures remembered, and the exposure in which they came.

        Exposure is the weighted integral of `(t / now) ** (power - 1) dt / now`. So if the rate
        goes as `t ** (power - 1)`, failures over exposure estimates the current rate times now.
        """


@dataclass(frozen=True)
class Share(Memory):
    """Remembers about the last `1 / parts` of the log: time t weighs `(t / now) ** (parts - 1)`."""

    parts: float

    def __str__(self) -> str:
        return "whole log" if self.parts == 1 else f"last 1/{self.parts:g}"

    @quiet
    def recall(self, data: FailureData, power: float) -> tuple[Array, Array]:
        ends, failures = data.edges[1:], np.diff(data.seen).astype(float)
        if not isinstance(data, FailureTimes):  # spread each count evenly over its interval
            width = data.lengths / ends
            failures *= -np.expm1(self.parts * np.log1p(-width)) / (self.parts * width)
        # Failures at time 0 count as if at the first moment after it.
        ends = np.maximum(ends, ends[np.argmax(ends > 0)])
        remembered = _faded_sums(np.log(failures), (self.parts - 1) * np.log(ends))
        return np.exp(remembered), np.full(len(ends), 1 / (self.parts - 1 + power))


@dataclass(frozen=True)
class Steps(Memory):
    """Remembers about the last `steps` gaps or intervals, with geometric weights."""

    steps: float

    def __str__(self) -> str:
        return f"last {self.steps:g} steps"

    @quiet
    def recall(self, data: FailureData, power: float) -> tuple[Array, Array]:
        ends, lengths = data.edges[1:], data.lengths
        # Neither a tie nor the tail is a new step, or a busy day would erase all exposure.
        moved = (lengths > 1e-12 * ends) & (np.arange(len(ends)) < len(data.outcomes))
        fading = -np.log1p(-1 / self.steps) * np.cumsum(moved)
        spans = np.log(lengths) + (power - 1) * np.log(ends - lengths / 2)
        exposure = _faded_sums(np.where(lengths > 0, spans, -np.inf), fading)
        remembered = _faded_sums(np.log(np.diff(data.seen)), fading)
        return np.exp(remembered), np.exp(exposure - power * np.log(ends))


def _faded_sums(logs: Array, fading: Array) -> Array:
    """Running sums, as logs, in which term j weighs `exp(fading[j] - fading[i])` at step i."""
    sums: Array = np.logaddexp.accumulate(logs + fading) - fading
    return sums
