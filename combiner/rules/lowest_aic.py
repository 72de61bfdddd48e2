"""Model selection, redone at every step."""

from __future__ import annotations

from combiner.record import Array, CombinerError, Record
from combiner.rule import Rule, winners


class LowestAic(Rule):
    """All the weight on the member whose latest fit has the lowest AIC."""

    name = "lowest-aic"
    title = "The member whose latest fit has the lowest AIC"

    def log_weights(self, record: Record) -> Array:
        """Select by the record's `aic`."""
        if record.aic is None:
            raise CombinerError("This rule selects by AIC: pass aic.")
        return winners(-record.aic, record)
