"""How a filter forgets: the weight that the past keeps at each origin."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from base_models.arrays import Array, quiet
from base_models.data import FailureData, FailureTimes


@dataclass(frozen=True)
class Recollection:
    """A log's steps as a filter keeps them. Arrays are logs, with a value for each step.

    At the end of step i, step j has the weight `exp(fading[j] - fading[i])`. Its span is its length
    on the clock `t ** power / power`, on which a rate that goes as `t ** (power - 1)` is constant.
    """

    fading: Array
    failures: Array
    spans: Array
    unit: Array  # `now ** power`, which makes spans relative, and so free of the log's unit

    def remembered(self) -> Array:
        return np.exp(self._faded(self.failures))

    def exposure(self, shape: float = 1.0) -> Array:
        """The weighted sum of the relative spans, each raised to `shape`."""
        return np.exp(self._faded(shape * self.spans) - shape * self.unit)

    def _faded(self, logs: Array) -> Array:
        sums: Array = np.logaddexp.accumulate(logs + self.fading) - self.fading
        return sums


class Memory(ABC):
    @abstractmethod
    def recall(self, data: FailureData, power: float) -> Recollection: ...


@dataclass(frozen=True)
class Share(Memory):
    """Remembers about the last `1 / parts` of the log: time t weighs `(t / now) ** (parts - 1)`."""

    parts: float

    def __str__(self) -> str:
        return "whole log" if self.parts == 1 else f"last 1/{self.parts:g}"

    @quiet
    def recall(self, data: FailureData, power: float) -> Recollection:
        ends = _positive_ends(data)
        width, log_ends = data.lengths / ends, np.log(ends)

        def integral(order: float) -> Array:
            """Of `u ** (order - 1)` over each step, where u is time over the step's end."""
            return -np.expm1(order * np.log1p(-width)) / order

        failures = np.diff(data.seen).astype(float)
        if not isinstance(data, FailureTimes):  # spread each count evenly over its interval
            failures *= integral(self.parts) / width
        spans = power * log_ends + np.log(integral(self.parts - 1 + power))
        return Recollection((self.parts - 1) * log_ends, np.log(failures), spans, power * log_ends)


@dataclass(frozen=True)
class Steps(Memory):
    """Remembers about the last `steps` gaps, with geometric weights.

    A gap counts as at most `cap` times the mean of those before it, so one freak is soon forgotten.
    """

    steps: float
    cap: float = np.inf

    def __str__(self) -> str:
        return f"last {self.steps:g} gaps" + ", capped" * (self.cap < np.inf)

    @quiet
    def recall(self, data: FailureData, power: float) -> Recollection:
        ends, lengths = _positive_ends(data), data.lengths
        # Neither a tie nor the tail is a new step, or a busy day would erase all exposure.
        moved = (lengths > 1e-12 * ends) & (np.arange(len(ends)) < len(data.outcomes))
        fading = -np.log1p(-1 / self.steps) * np.cumsum(moved)
        spans = np.log(lengths) + (power - 1) * np.log(ends - lengths / 2)
        past = Recollection(fading, np.log(np.diff(data.seen)), spans, power * np.log(ends))
        if self.cap == np.inf:
            return past
        longest = np.log(self.cap * past.exposure() / past.remembered()) + past.unit
        longest = np.append(np.inf, np.where(np.isfinite(longest), longest, np.inf)[:-1])
        return replace(past, spans=np.where(moved, np.minimum(spans, longest), spans))


def _positive_ends(data: FailureData) -> Array:
    """The end of each step. Failures at time 0 count as if at the first moment after it."""
    ends = data.edges[1:]
    positive: Array = np.maximum(ends, ends[np.argmax(ends > 0)])
    return positive
