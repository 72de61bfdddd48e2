"""Bernstein online aggregation."""

from __future__ import annotations

import math

import numpy as np

from combiner.losses import checked_loss, loss_on
from combiner.record import Array, Record
from combiner.rule import Rule, log_priors, normalise


class Boa(Rule):
    """Bernstein online aggregation (Wintenberger), which competes with the best fixed mixture.

    A member's regret r at a step is how fast the mixture's loss would have fallen by moving
    towards it. Its weight goes as `prior * rate * exp(rate * sum(r - rate * r**2))`, with a rate
    of its own: `sqrt(log(M) / sum(r**2))`, and at most half of one over the largest regret seen.
    There is nothing to tune.

    Parameters
    ----------
    loss : {"pinball", "log", "squared"}, optional
        By default pinball, or squared where the record has no quantiles.

    Examples
    --------
    One member is 1 too low and the other 3 too high, so the best weights are 3/4 and 1/4.

    >>> from combiner import combine
    >>> combine([5] * 200, [[4, 8]] * 200, Boa("squared")).weights[-1].round(2)
    array([0.75, 0.25])
    """

    name = "boa"
    title = "Bernstein online aggregation, on the mixture's pinball loss"
    point = "median"

    def __init__(self, loss: str | None = None) -> None:
        self.loss = checked_loss(loss)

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
        regret, squares, largest = np.zeros(members), np.zeros(members), 0.0
        for step in range(len(record.actual)):
            weights = normalise(history[step], record.available[step])
            gains = loss.regrets(step, weights, loss.gradient(step, weights))
            if largest := max(largest, float(np.abs(gains).max())):
                squares += gains**2
                rates = np.minimum(np.sqrt(math.log(members) / squares), 0.5 / largest)
                regret += gains - rates * gains**2
                history[step + 1] += np.log(rates) + rates * regret
        return history
