"""The Bates-Granger weights, with the errors' correlations left out."""

from __future__ import annotations

import numpy as np

from combiner.record import Array, Record, running_total
from combiner.rule import Rule


class InverseMse(Rule):
    """Weights inverse to the mean squared error of the earlier forecasts."""

    name = "inverse-mse"
    title = "Weights inverse to the mean squared error of past forecasts"

    def log_weights(self, record: Record) -> Array:
        """Return minus the log of the sum of the earlier squared errors."""
        squares = np.ma.masked_invalid(record.errors**2)
        average = np.ma.filled(squares.mean(axis=1, keepdims=True), 0.0)  # stands in for the absent
        return -np.log(running_total(np.where(np.isnan(record.errors), average, record.errors**2)))
