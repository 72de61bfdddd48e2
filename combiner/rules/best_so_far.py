"""Follow the leader."""

from __future__ import annotations

from combiner.record import Array, Record, running_total
from combiner.rule import Rule, winners


class BestSoFar(Rule):
    """All the weight on the member with the highest prequential likelihood so far."""

    name = "best-so-far"
    title = "The member with the highest prequential likelihood so far"

    def log_weights(self, record: Record) -> Array:
        """Select by the sum of the earlier log scores."""
        return winners(running_total(record.scores), record)
