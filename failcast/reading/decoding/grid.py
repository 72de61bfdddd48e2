"""What every format is decoded into: rows of text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta

Row = Sequence[str]

UNCALCULATED = "#FORMULA!"  # stands in for a formula with no stored value
RECALCULATE = "Some formulas have no stored value: open the file in a spreadsheet and save it."


@dataclass
class Grid:
    """Rows of text, with what their format says about them."""

    rows: list[Row]
    lines: Sequence[int]  # where the user finds each row
    format: str
    place: str = "line"  # what `lines` counts
    header: list[str] | None = None  # where the format itself names the columns
    sheet: str | None = None
    hidden: bool = False
    separator: str | None = None
    encoding: str | None = None
    unit: str | None = None  # where the file states it beside the table
    end: float | None = None  # of observation, likewise
    closing: bool = False  # whether the source says that its dates end their intervals
    counted: bool = False  # whether the source says how many records there are in all
    hidden_rows: set[int] = field(default_factory=set)  # as `lines` numbers them
    merged: set[tuple[int, int]] = field(default_factory=set)  # line and position of copied cells
    banners: set[int] = field(default_factory=set)  # lines with cells merged across
    left_out: Counter[str] = field(default_factory=Counter)  # rows, by reason
    warnings: list[str] = field(default_factory=list)


def as_text(value: object) -> str:
    """A typed cell as the text that reads back as the same value."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return "" if value != value else repr(float(value)).removesuffix(".0")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" * (value < timedelta())
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, list | tuple):
        return ", ".join(map(as_text, value))
    return "" if value is None else str(value)
