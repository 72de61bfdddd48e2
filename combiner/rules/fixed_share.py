"""Bayesian weights with smooth forgetting."""

from __future__ import annotations

import numpy as np

from combiner.record import Array, CombinerError, Record
from combiner.rule import Rule


class FixedShare(Rule):
    """The fixed-share rule: Bayes' update, then a share of equal weight mixed back in.

    With p the probability that each of M members gave to the outcome, the weights w become
    `(1 - share) * v / sum(v) + share / M`, where `v = w * p ** learning_rate`. No weight falls
    below `share / M`, so any member can come back.

    Parameters
    ----------
    share : float, default 0.02
        The weight that is spread equally at each step: above 0, and up to 1.
    learning_rate : float, default 2/3
        The power that tempers the likelihood. 1 is Bayes' rule; less forecasts better when no
        member is the truth.

    Examples
    --------
    >>> from combiner import combine
    >>> rule = FixedShare(share=0.2, learning_rate=1)
    >>> combine([5], [[4, 8]], rule, log_scores=np.log([[0.3, 0.1]])).weights[-1]
    array([0.7, 0.3])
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
        """Run the update over the outcomes, from equal weights.

        Parameters
        ----------
        record : Record
            The outcomes and forecasts, with `log_scores`.

        Returns
        -------
        ndarray of shape (N + 1, M)
            The log weights before each outcome.
        """
        members = record.forecasts.shape[1]
        kept, shared = 1 - self.share, self.share / members
        history: Array = np.full(record.forecasts.shape, 1 / members)
        weights = history[0]
        for step, likelihood in enumerate(np.exp(self.learning_rate * record.scores), 1):
            weights = weights * likelihood * (kept / weights.dot(likelihood)) + shared
            history[step] = weights
        return np.log(history)
