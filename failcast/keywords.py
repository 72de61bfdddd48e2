"""The reading options as types, for the signature of every call that takes a log."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import TypedDict


class ReadKeywords(TypedDict, total=False):
    """How to read a log. `failcast.read` explains each option."""

    kind: str | None
    column: str | int | None
    sheet: str | int | None
    where: str | Sequence[str] | Mapping[str, object] | None
    since: float | str | date | None
    until: float | str | date | None
    last: float | str | timedelta | None
    dayfirst: bool | None
    monthfirst: bool
    encoding: str | None
    decimal: str | None
    unit: str | None
    every: float | str | timedelta | None
    effort: str | int | None
    effort_kind: str | None
