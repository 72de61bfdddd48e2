"""Exponentially weighted averaging."""

from __future__ import annotations

import math

import numpy as np

from combiner.losses import checked_loss, loss_on
from combiner.record import Array, Record
from combiner.rule import Rule, checked_positive, log_priors, normalise


class Ewa(Rule):
    """Exponentially weighted averaging: weights go as `exp(-learning_rate * loss so far)`.

    They start from the record's prior weights. A member that is absent from a step is given the
    weighted mean of the others' losses.

    Parameters
    ----------
    loss : {"pinball", "log", "squared"}, optional
        By default pinball, or squared where the record has no quantiles.
    learning_rate : float, optional
        By default it tunes itself as AdaHedge does: log M over the sum of the mixability gaps
        so far. With the log loss, 1 is Bayes' rule. With the squared loss, a fixed rate depends
        on the unit of the outcomes.

    Examples
    --------
    >>> from combiner import combine
    >>> combine([5], [[4, 7]], Ewa("squared", learning_rate=math.log(2))).weights[-1] * 9
    array([8., 1.])
    """

    name = "ewa"
    title = "Exponentially weighted averaging of the pinball losses so far"
    point = "median"

    def __init__(self, loss: str | None = None, learning_rate: float | None = None) -> None:
        self.loss = checked_loss(loss)
        self.learning_rate = learning_rate
        if learning_rate is not None:
            checked_positive(learning_rate, "learning rate")

    def log_weights(self, record: Record) -> Array:
        """Run the update over the outcomes.

        Parameters
        ----------
        record : Record
            The outcomes and forecasts, with what the loss needs.

        Returns
        -------
        ndarray of shape (N + 1, M)
            The log weights before each outcome.
        """
        loss, history = loss_on(record, self.loss), log_priors(record)
        members = history.shape[1]
        regret, gaps, rate = np.zeros(members), 0.0, self.learning_rate or math.inf
        for step, losses in enumerate(loss.members):
            weights = normalise(history[step], record.available[step])
            gains = loss.regrets(step, weights, losses)
            regret += gains
            if self.learning_rate is None and gains.any():
                gaps += _mixability_gap(weights, gains, rate)
                rate = math.log(members) / gaps if gaps > 0 else math.inf
            if rate < math.inf:
                history[step + 1] += rate * regret
        return history


def _mixability_gap(weights: Array, gains: Array, rate: float) -> float:
    """Return how far the weighted mean of the losses is above their soft minimum."""
    weights, gains = weights[weights > 0], gains[weights > 0]
    most = float(gains.max())
    if rate < math.inf:
        most += math.log(weights @ np.exp(rate * (gains - most))) / rate
    return max(most, 0.0)
