"""What a log knows besides its numbers: its clock, and where it came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any


@dataclass(frozen=True)
class Clock:
    """The meaning of time in a log.

    Attributes
    ----------
    unit
        The name of the unit in the plural, such as "days"; None if it is unknown.
    start
        The moment of time 0. With one, time is counted in days from it.
    """

    unit: str | None = None  # plural, such as "days"
    start: datetime | None = None

    def date(self, time: float) -> datetime | None:
        """Turn a time on this clock into a moment on the calendar.

        Parameters
        ----------
        time
            Days since the start.

        Returns
        -------
        datetime | None
            The moment; None without a calendar, or beyond its end.
        """
        if self.start is None:
            return None
        try:
            return self.start + timedelta(seconds=round(time * 86400))
        except (OverflowError, ValueError):
            return None


@dataclass(frozen=True)
class Source:
    """How a log was read: a sentence for people, and the same facts for programs.

    Attributes
    ----------
    name
        The file or bundled set.
    summary
        What was read, in a sentence.
    warnings
        What the reader had to assume or leave out.
    details
        The facts of the summary, by key.
    """

    name: str
    summary: str
    warnings: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        """Describe the reading for JSON.

        Returns
        -------
        dict[str, Any]
            The source, the summary, the warnings and the details.
        """
        told = {"source": self.name, "summary": self.summary, "warnings": list(self.warnings)}
        return {**told, **self.details}
