"""CASRE's dynamic linear combination."""

from __future__ import annotations

from combiner.record import Array, Record, running_total
from combiner.rule import Rule, checked_window


class Dlc(Rule):
    """Weights proportional to the prequential likelihood of the last `window` forecasts."""

    name = "dlc"
    title = "Prequential likelihood over the last 5 steps (CASRE's DLC)"

    def __init__(self, window: int = 5) -> None:
        self.window = checked_window(window)

    def log_weights(self, record: Record) -> Array:
        return running_total(record.scores, self.window)
