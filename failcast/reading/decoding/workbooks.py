"""The sheets of an xlsx, xls or ods workbook."""

from __future__ import annotations

import io
import re
import zipfile
from typing import Any

from base_models import InputError
from failcast.reading import limits
from failcast.reading.cells.text import choices, folded, quoted
from failcast.reading.decoding.grid import Grid, as_text

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
SIGNATURES = (_ZIP, _OLE)

_SAVE_AS_CSV = "Save the sheet as CSV."
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell)?(?=[\s/>])([^<>]*)>")
_ODS_REPEATS = re.compile(rb"-repeated=.(\d+)")
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')


def sheet_grids(content: bytes, sheet: str | int | None) -> list[Grid]:
    """The sheet asked for, or every worksheet."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        format, content = ("xls", content) if content.startswith(_OLE) else _checked(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {s.name: s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet}
        grids = []
        for name in sheets if sheet is None else [_chosen(list(sheets), str(sheet))]:
            grids.append(_grid(book.get_sheet_by_name(name), format))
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


def _grid(sheet: Any, format: str) -> Grid:
    limits.check(sheet.height * sheet.width, limits.CELLS, "cells in a sheet")
    rows = [
        [as_text(cell) for cell in row] if any(row) or 0 in row else [] for row in sheet.to_python()
    ]
    top, left = sheet.start or (0, 0)
    if left:  # so that positions count from column A
        rows = [[""] * left + row for row in rows]
    return Grid(rows, range(top + 1, top + 1 + len(rows)), format, "row", sheet=sheet.name)


def _checked(content: bytes) -> tuple[str, bytes]:
    """A zipped workbook's format, and its bytes once they are safe to open.

    A small file can unpack to a huge one, or have one cell so far out that memory runs out. And
    the library reads #DIV/0! as an empty cell, so error cells are retyped as text.
    """
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        limits.check(size, limits.UNPACKED_BYTES, "bytes in an unpacked workbook", _SAVE_AS_CSV)
        retyped = {}
        for name in archive.namelist():
            if name == "content.xml":
                _check_ods_sheets(archive.read(name))
            elif name.startswith("xl/worksheets/") and name.endswith(".xml"):
                _check_xlsx_sheet(xml := archive.read(name))
                if b' t="e"' in xml:
                    retyped[name] = xml.replace(b' t="e"', b' t="str"')
        if retyped:
            with zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
                for name in dict.fromkeys(archive.namelist()):
                    copy.writestr(name, retyped.get(name) or archive.read(name))
            content = stream.getvalue()
        return "ods" if "content.xml" in archive.namelist() else "xlsx", content


def _check_xlsx_sheet(xml: bytes) -> None:
    columns, last_row, cells = set(), b"0", 0
    for cell in _FILLED_CELL.finditer(xml):
        columns.add(cell[1])
        last_row, cells = cell[2], cells + 1
    widths = (sum((c - 64) * 26**i for i, c in enumerate(name[:9][::-1])) for name in columns)
    _check_extent(max(widths, default=0) * int(last_row), cells)


def _check_ods_sheets(xml: bytes) -> None:
    row = column = height = width = cells = 0
    for tag in _ODS_TAG.finditer(xml):
        repeats = int(found[1]) if (found := _ODS_REPEATS.search(tag[2])) else 1
        if not tag[1]:  # the next sheet
            row = 0
        elif tag[1] == b"-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value" in tag[2] or b"formula" in tag[2]:
                height, width, cells = max(height, row), max(width, column), cells + 1
    _check_extent(height * width, cells)


def _check_extent(extent: int, cells: int) -> None:
    """The library lays out every cell up to the farthest, however few are filled."""
    limit = min(limits.CELLS, max(limits.SPARSE_CELLS, 100 * cells))
    way_out = "Delete any stray cells far from the table, or save the sheet as CSV."
    limits.check(extent, limit, "cells in a sheet", way_out)
