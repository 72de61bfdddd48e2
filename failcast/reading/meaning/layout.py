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
    marker: Column | None = None  # tells failures from the failure-free tail
    number: Column | None = None
    warnings: list[str] = field(default_factory=list)
