"""What a log knows besides its numbers: its clock, and where it came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any


@dataclass(frozen=True)
class Clock:
    """The meaning of time in a log. With a `start`, time is counted in days from it."""

    unit: str | None = None  # plural, such as "days"
    start: datetime | None = None

    def date(self, time: float) -> datetime | None:
        """The moment at `time`; None without a calendar, or beyond its end."""
        if self.start is None:
            return None
        try:
            return self.start + timedelta(seconds=round(time * 86400))
        except (OverflowError, ValueError):
            return None


@dataclass(frozen=True)
class Source:
    """How a log was read: a sentence for people, and the same facts for programs."""

    name: str
    summary: str
    warnings: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        told = {"source": self.name, "summary": self.summary, "warnings": list(self.warnings)}
        return {**told, **self.details}
