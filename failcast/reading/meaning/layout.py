"""The outcome of interpreting a table."""

from __future__ import annotations

from dataclasses import dataclass, field

from failcast.reading.tables import Column


@dataclass
class Layout:
    """The part that each column plays. Those not needed are None."""

    kind: str  # gaps, times, counts or dates
    main: Column  # the gaps, times or dates; the counts or their running total
    running: bool = False  # whether counts are a running total
    restated: Column | None = None  # says the same as `main`, summed or differenced
    axis: Column | None = None  # of counts: interval ends, lengths or dates
    axis_holds: str = "ends"
    effort: Column | None = None
    covariates: dict[str, Column] = field(default_factory=dict)  # by the names asked for
    marker: Column | None = None  # tells failures from the failure-free tail
    number: Column | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def end_to_end(self) -> bool:
        """Whether each row starts where the last ended, with no column to say where that is."""
        if self.kind == "counts":
            return self.axis is None or self.axis_holds == "lengths"
        return self.kind == "gaps" and self.restated is None
