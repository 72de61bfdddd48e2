"""The choices that settle how a file is read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

Moment = float | str | date
Duration = float | str | timedelta


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Every option of `read`. Each is the command-line flag of the same name."""

    kind: str | None = None  # gaps, times, counts or dates
    column: str | None = None  # the column with the failures: a name, or a position from 1
    sheet: str | None = None  # a name, or a position from 1
    where: str | Sequence[str] | Mapping[str, object] | None = None  # COLUMN=VALUE
    since: Moment | None = None
    until: Moment | None = None
    dayfirst: bool | None = None
    monthfirst: bool = False
    encoding: str | None = None
    decimal: str | None = None  # "." or ","
    unit: str | None = None  # of a numeric log, such as "hours"
    every: Duration | None = None
    effort: str | None = None  # the effort column, or "none"
    effort_kind: str | None = None  # interval or total
