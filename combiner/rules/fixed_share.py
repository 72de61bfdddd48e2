"""Bayesian weights with smooth forgetting."""

from __future__ import annotations

import numpy as np

from combiner.record import Array, CombinerError, Record
from combiner.rule import Rule


class FixedShare(Rule):
    """Update by each member's predictive probability, then mix a `share` of equal weight back.

    The probability is raised to the power `learning_rate`. At 1 that is Bayes' rule; less
    forecasts better when no member is the truth.
    """

    name = "fixed-share"
    title = "Bayesian weights from true forecasts, with smooth forgetting"
    point = "median"

    def __init__(self, share: float = 0.02, learning_rate: float = 2 / 3) -> None:
        if not (0 < share <= 1 and 0 < learning_rate < np.inf):
            raise CombinerError(
                f"The share is {share:g} and the learning rate {learning_rate:g}. "
                "Give a share above 0 and up to 1, and a positive learning rate."
            )
        self.share, self.learning_rate = share, learning_rate

    def log_weights(self, record: Record) -> Array:
        members = record.forecasts.shape[1]
        kept, floor = 1 - self.share, self.share / members
        history: Array = np.full(record.forecasts.shape, 1 / members)
        weights = history[0]
        for step, likelihood in enumerate(np.exp(self.learning_rate * record.scores), 1):
            weights = weights * likelihood * (kept / weights.dot(likelihood)) + floor
            history[step] = weights
        return np.log(history)
