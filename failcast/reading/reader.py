"""From a source to failure logs, in four steps: decode, find the table, interpret, validate."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from base_models import FailureData, InputError
from base_models.arrays import Integers
from failcast import bundled
from failcast.reading.decoding import decode, name_of
from failcast.reading.logs import Draft, counts_draft, dates_draft, events_draft, finish
from failcast.reading.meaning import Values, interpret
from failcast.reading.options import ReadOptions
from failcast.reading.summary import told_again, told_from_table
from failcast.reading.tables import find_table
from failcast.reading.tables.selection import select, split

_FOR_ANY_LOG = ("since", "until", "every", "unit")


def read(source: Any, **options: Any) -> FailureData:
    """Read a failure log, and record in its `source` how it was read.

    `source` is a path, "-" for standard input, a bundled set's name, an open file, a DataFrame, a
    Series, a list, an array or a log. The options are the fields of `ReadOptions`, and mean what
    the flags of the same names do. Whatever is wrong or ambiguous raises an `InputError`.

    >>> read([9, 12, 11, 4], until=40)
    <FailureTimes: 4 failures until 40>
    """
    chosen = ReadOptions.of(options)
    if (log := _ready(source)) is not None:
        return _adjusted(log, chosen)
    with _naming(source):
        reading = _Reading(source, chosen)
        return reading.log(*reading.groups.values())


def read_groups(source: Any, group_by: str, **options: Any) -> dict[str, FailureData | InputError]:
    """Read one log for each value of a column. A group that cannot be read gets its error."""
    chosen = ReadOptions.of(options)
    if _ready(source) is not None:
        raise InputError("--group-by needs a table with that column, and this is a single log.")
    with _naming(source):
        reading = _Reading(source, chosen, str(group_by))
    logs: dict[str, FailureData | InputError] = {}
    for name, rows in reading.groups.items():
        try:
            logs[name] = reading.log(rows)
        except InputError as error:
            logs[name] = error
    return logs


class _Reading:
    """A source that has been parsed and understood once, for all its groups."""

    def __init__(self, source: Any, options: ReadOptions, group_by: str | None = None) -> None:
        self.name, self.options = name_of(source), options
        self.table = find_table(decode(source, options))
        self.selection = select(self.table, options, group_by)
        rows = self.selection.rows
        self.groups = {"": rows} if group_by is None else split(self.table, rows, group_by)
        self.values = Values(self.table, options)
        layout = interpret(self.values, list(self.groups.values()), self.selection.used)
        self.layout = layout
        if layout.kind != "counts" and options.effort != "none":
            options.refuse(["effort"], "effort goes with counts of failures")
        if layout.effort is None:
            options.refuse(["effort_kind"], "no column of effort was read (see --effort)")
        dated = layout.axis if layout.axis_holds == "dates" else None
        dated = layout.main if layout.kind == "dates" else dated
        self.dates = self.values.dates(dated) if dated else None
        seconds = self.dates.seconds[rows] if self.dates else np.empty(0)
        self.calendar = np.unique(seconds[~np.isnan(seconds)])  # the dates of all groups

    def log(self, rows: Integers) -> FailureData:
        grid, layout = self.table.grid, self.layout
        if layout.kind == "counts":
            draft = counts_draft(self.values, layout, rows, self.calendar)
        elif layout.kind == "dates":
            draft = dates_draft(self.values, layout, rows, self.calendar)
        else:
            draft = events_draft(self.values, layout, rows)
            draft.end = draft.end if grid.end is None else grid.end
        if self.dates:
            draft.details |= {"date_order": self.dates.order} if self.dates.order else {}
            draft.details |= {"timezone": "UTC"} if self.dates.zoned else {}
        draft.warnings[:0] = [*grid.warnings, *self.selection.warnings, *layout.warnings]
        draft.left_out.update(self.selection.left_out)
        return told_from_table(finish(draft, self.options), draft, self.table, self.name)


def _ready(source: Any) -> FailureData | None:
    """The source, if it is a log already or names a bundled one. A file of that name wins."""
    if isinstance(source, FailureData):
        return source
    if isinstance(source, str) and source.casefold() in bundled.names():
        return None if os.path.isfile(source) else bundled.load(source.casefold())  # noqa: PTH113
    return None


def _adjusted(log: FailureData, options: ReadOptions) -> FailureData:
    given = set(options.given())
    if options.kind == log.kind:
        given.remove("kind")
    options.refuse(given - set(_FOR_ANY_LOG), "this is a finished log, not a table to read")
    if not given:
        return log
    draft = Draft.of(log)
    return told_again(finish(draft, options), draft, log.source)


@contextmanager
def _naming(source: Any) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        name = name_of(source)
        raise InputError(f"Cannot read {name}. {error}") from None
