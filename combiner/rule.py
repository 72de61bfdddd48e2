"""What a weighting rule is."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Literal

import numpy as np
import numpy.typing as npt

from combiner.record import Array, CombinerError, Record, Refits


class Rule(ABC):
    """Turns a record into weights. Name it and write `log_weights`.

    By default the record holds true forecasts, each made before its outcome. An `in_sample` rule
    instead sees, at each origin, the latest fits run back over the outcomes that they came from.
    """

    name: str
    title: str = ""
    in_sample: bool = False
    point: Literal["weighted", "median"] = "weighted"

    @abstractmethod
    def log_weights(self, record: Record) -> Array:
        """Log weights up to a constant, shaped like the forecasts.

        Row i may use the outcomes before i and the forecasts up to i, and nothing later.
        """

    def weights(self, record: Record) -> Array:
        """The whole weight history. A row sums to 1, or to 0 if no member is present."""
        try:
            with np.errstate(all="ignore"):
                log_weights = np.asarray(self.log_weights(record), dtype=float)
        except CombinerError:
            raise
        except Exception as error:
            raise CombinerError(
                f"The rule '{self.name}' raised {type(error).__name__}: {error}. "
                "Mend its log_weights, or choose another rule."
            ) from error
        if log_weights.shape != record.forecasts.shape:
            raise CombinerError(
                f"The rule '{self.name}' returned shape {log_weights.shape}. Return a row for "
                f"each forecast and a column for each member: {record.forecasts.shape}."
            )
        return normalise(log_weights, record.available)

    def refit_weights(self, refits: Refits) -> Array:
        """For an in-sample rule, the latest weights at each origin: (R, M)."""
        columns = range(len(refits.seen))
        return np.array([self.weights(refits.record(column))[-1] for column in columns])

    def recalibration(self, places: Array) -> Array | None:
        """A correction of the mixture's probabilities, or None.

        `places` holds each outcome's place (0 to 1) in its forecast. Row i of the result is the
        corrected probability at evenly spaced probabilities from 0 to 1, for forecast i.
        """
        return None

    def __repr__(self) -> str:
        return f"<Rule {self.name}>"


def checked_window(window: object) -> int:
    if not isinstance(window, int | np.integer) or window < 0:
        raise CombinerError(f"The window is {window}; give a whole number, 0 or more.")
    return int(window)


def normalise(log_weights: Array, available: npt.NDArray[np.bool_]) -> Array:
    """Weights over the members present. If the rule prefers none of them, they share equally."""
    usable = np.where(available & ~np.isnan(log_weights), log_weights, -np.inf)
    best = usable.max(axis=-1, keepdims=True)
    with np.errstate(invalid="ignore"):
        weights = np.where(usable == best, available, np.exp(usable - best))
    result: Array = weights / np.maximum(weights.sum(axis=-1, keepdims=True), 1)
    return result


def winners(merit: Array, record: Record) -> Array:
    """Log weights that keep only each row's best present members."""
    merit = np.where(record.available & ~np.isnan(merit), merit, -np.inf)
    return np.where(merit >= merit.max(axis=1, keepdims=True) - 1e-7, 0.0, -np.inf)
