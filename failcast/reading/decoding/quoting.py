"""CSV records, whatever was done with their quotes."""

from __future__ import annotations

import importlib.util
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from base_models import InputError
from failcast.reading import limits
from failcast.reading.cells import is_date, is_value
from failcast.reading.decoding.grid import Row

_LOGGED = re.compile(r":\d\d,\d{3} ")  # a pasted log, whose lines look like "date,text"


def _own_csv_module() -> Any:
    """A copy of the parser behind `csv`, whose limit on a cell's size no other code shares."""
    spec = importlib.util.find_spec("_csv")
    assert spec and spec.loader
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    module.field_size_limit(limits.FILE_BYTES)
    return module


_csv = _own_csv_module()


def csv_reader(lines: Iterable[str], separator: str, *, strict: bool = False) -> Any:
    """As `csv.reader`, for cells of any size."""
    return _csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def records(lines: list[str], separator: str) -> tuple[list[Row], Sequence[int]]:
    """Each record, and the line on which it starts."""
    with suppress(_csv.Error):  # the usual file; the garbage collector soon forgets tuples
        usual: list[Row] = list(map(tuple, csv_reader(lines, separator, strict=True)))
        if len(usual) == len(lines) and len(set(map(len, usual)) - {0}) == 1:
            return usual, range(1, len(usual) + 1)
    if any('\\"' in line for line in lines):
        doubled = [
            re.sub(r'\\(["\\])', lambda m: m[0].replace('\\"', '""'), line) for line in lines
        ]
        lines = min(lines, doubled, key=lambda spelled: _disorder(spelled, separator))
    rows: list[Row] = []
    starts, at = [], 0
    while at < len(lines):
        reader = csv_reader(map(lines.__getitem__, range(at, len(lines))), separator, strict=True)
        before = at
        while at < len(lines):
            try:
                row = next(reader)
            except _csv.Error:
                row = None
            spanned = lines[at : before + reader.line_num]
            starts.append(at + 1)
            if (row is None or len(spanned) > 1) and _has_stray_quote(
                spanned, separator, rows, row
            ):
                rows.append(spanned[0].rstrip("\r\n").split(separator))
                at += 1
                break
            rows.append(_leniently(spanned, separator, at) if row is None else row)
            at += len(spanned)
    return rows, starts


def _disorder(lines: list[str], separator: str) -> float:
    """How badly the lines parse: the number of different widths."""
    try:
        return len(set(map(len, csv_reader(lines, separator, strict=True))))
    except _csv.Error:
        return float("inf")


def _has_stray_quote(spanned: list[str], separator: str, rows: list[Row], row: Row | None) -> bool:
    """Whether the lines that a quote would join are each a whole row, like the one before."""
    width = next((len(before) for before in reversed(rows) if before), 0)
    first, *others = filter(str.strip, spanned[:50])
    unclosed = row is None and separator != "\t" and "".join(spanned).count('"') % 2
    cut = [line.split(separator) for line in others if not _LOGGED.search(line)]
    whole = [cells for cells in (first.split(separator), *cut) if len(cells) == width]
    if first.count(separator) + 1 != width or len(whole) < 0.6 * (1 + len(others)):
        return False
    columns = list(zip(*whole, strict=True))
    dated = [column for column in columns if is_date(column[0])]
    if unclosed and not (dated and 2 < len(others) == len(whole) - 1):
        return False  # as when a file is cut short
    return any(all(map(is_date if dated else is_value, column)) for column in dated or columns)


def _leniently(spanned: list[str], separator: str, at: int) -> Row:
    """A record with a quote inside a quoted cell. An open quote would swallow rows."""
    ended = len(spanned) == 1 or spanned[-1].rstrip().endswith('"')
    if "".join(spanned).count('"') % 2 or not ended:
        raise InputError(
            f"A quote in the row at line {at + 1} is never closed. Close or remove it; if the "
            "file was cut short, export it again."
        )
    row: Row = next(csv_reader(spanned, separator))
    return row
