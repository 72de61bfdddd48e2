"""The sheets of an xlsx, xls or ods workbook."""

from __future__ import annotations

import io
from datetime import date, datetime, timedelta
from typing import Any

from base_models import InputError
from failcast.reading import limits
from failcast.reading.cells.text import choices, folded, quoted
from failcast.reading.decoding.grid import Grid, as_text
from failcast.reading.decoding.zipped import Extras, inspected

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
SIGNATURES = (_ZIP, _OLE)
_DAY_ZERO = datetime(1899, 12, 30)


def sheet_grids(content: bytes, sheet: str | int | None) -> list[Grid]:
    """The sheet asked for, or every worksheet."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        format, content, extras = (
            ("xls", content, {}) if content.startswith(_OLE) else inspected(content)
        )
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        extras = _xls_extras(content) if format == "xls" else extras
        sheets = {s.name: s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet}
        grids = []
        for name in sheets if sheet is None else [_chosen(list(sheets), str(sheet))]:
            grids.append(_grid(book.get_sheet_by_name(name), format, extras.get(name, Extras())))
            grids[-1].hidden = sheets[name].visible != SheetVisibleEnum.Visible
        return grids
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the library's Rust is no Exception
        raise InputError(
            f"The file cannot be opened as a workbook ({quoted(str(error))}). If it is damaged or "
            "has a password, save it again as xlsx or CSV; if it is an archive, unpack it."
        ) from None


def _chosen(names: list[str], asked: str) -> str:
    found = [n for n in names if n == asked] or [n for n in names if folded(n) == folded(asked)]
    found += [name for at, name in enumerate(names, 1) if str(at) == asked]
    if not found:
        raise InputError(
            f"There is no sheet {quoted(asked)}. Give --sheet one of {choices(map(quoted, names))}."
        )
    return found[0]


def _xls_extras(content: bytes) -> dict[str, Extras]:
    import xlrd

    extras: dict[str, Extras] = {}
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception:  # it is stricter than the library that reads the values
        return extras
    for sheet in book:
        own = extras[sheet.name] = Extras(
            {at + 1 for at, row in sheet.rowinfo_map.items() if row.hidden}
        )
        for at, row in enumerate(sheet):
            for column, cell in enumerate(row):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    own.errors[at, column] = xlrd.error_text_from_code.get(cell.value, "#N/A")
    return extras


def _grid(sheet: Any, format: str, extras: Extras) -> Grid:
    limits.check(sheet.height * sheet.width, limits.CELLS, "cells in a sheet")
    top, left = sheet.start or (0, 0)
    margin = [""] * left  # so that positions count from column A
    rows = [
        [*margin, *map(_text, row)] if any(row) or 0 in row else [] for row in sheet.to_python()
    ]
    for (at, column), error in extras.errors.items():
        rows[at - top] = rows[at - top] or [""] * (left + sheet.width)
        rows[at - top][column] = error
    grid = Grid([*rows], range(top + 1, top + 1 + len(rows)), format, "row", sheet=sheet.name)
    grid.hidden_rows = extras.hidden_rows
    budget = 2 * sheet.height * sheet.width  # ranges that overlap could take for ever
    for (first, column), (last, right) in sheet.merged_cell_ranges or extras.merged:
        if not (0 <= first - top < len(rows) and column < len(rows[first - top])):
            continue
        grid.banners.update([first + 1] * (right > column))
        below = rows[first - top + 1 : last - top + 1]
        limits.check(-(budget := budget - len(below)), 0, "merged cells that overlap", "Part them.")
        for line, row in enumerate(below, first + 2):  # a merged cell speaks for each of its rows
            if row and not row[column]:
                row[column] = rows[first - top][column]
                grid.merged.add((line, column))
    return grid


def _text(cell: Any) -> str:
    """A spreadsheet keeps lengths and dates alike as days, and the cell's format may mislead."""
    if isinstance(cell, timedelta) and cell.days > 20_000:
        return as_text(_DAY_ZERO + cell)
    if isinstance(cell, date) and cell.year < 1904:
        length = datetime.fromisoformat(cell.isoformat()) - _DAY_ZERO
        return as_text(length - timedelta(length.days < 61))  # 1900 counts as a leap year
    return as_text(cell)
