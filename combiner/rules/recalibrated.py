"""Brocklehurst and Littlewood's u-plot recalibration."""

from __future__ import annotations

import numpy as np

from combiner.record import Array, Record, running_total
from combiner.rule import Rule

_BINS = 10


class Recalibrated(Rule):
    """The equal mixture, with its probabilities passed through the u-plot of its past forecasts.

    The u-plot is the empirical distribution function of the PIT values. It is smoothed to ten
    straight pieces, each with a pseudo-count of one.
    """

    name = "recalibrated"
    title = "Equal weights, corrected by the u-plot of past forecasts"
    point = "median"

    def log_weights(self, record: Record) -> Array:
        """Return equal weights."""
        return np.zeros_like(record.forecasts)

    def recalibration(self, places: Array) -> Array:
        """Return the smoothed u-plot of the PIT values before each forecast."""
        under = places[:, None] <= np.linspace(0, 1, _BINS + 1)
        under[:, 0] = False
        counts = running_total(under.astype(float)) + np.arange(_BINS + 1)
        return counts / counts[:, -1:]
