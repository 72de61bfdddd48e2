"""CASRE's dynamic linear combination."""

from __future__ import annotations

from combiner.record import Array, Record, running_total
from combiner.rule import Rule, checked_window


class Dlc(Rule):
    """Weights proportional to the prequential likelihood of the last few forecasts.

    Parameters
    ----------
    window : int, default 5
        The number of forecasts that count.
    """

    name = "dlc"
    title = "Prequential likelihood over the last 5 steps (CASRE's DLC)"

    def __init__(self, window: int = 5) -> None:
        self.window = checked_window(window)

    def log_weights(self, record: Record) -> Array:
        """Sum the earlier log scores within the window."""
        return running_total(record.scores, self.window)
