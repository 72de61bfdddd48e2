"""What the workbook library leaves out of xlsx and ods files, read from their XML.

It reads error cells and formulas with no value as empty, knows no hidden rows, and lays out every
cell up to the farthest, so that a small file could use up the memory.
"""

from __future__ import annotations

import html
import io
import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field

from failcast.reading import limits
from failcast.reading.decoding.grid import UNCALCULATED

Range = tuple[tuple[int, int], tuple[int, int]]  # the first and last row and column, from 0

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^<>]*\bhidden="[1t])[^<>]*?\br="(\d+)"')
_FORMULA = re.compile(
    rb"<(?P<x>(?:\w+:)?)c (?P<cell>[^<>]*)>\s*<(?P=x)f\b[^<>]*(?:/>|>[^<]*</(?P=x)f>)\s*"
    rb"(?:<(?P=x)v ?/>|<(?P=x)v>(?P<value>[^<]*)</(?P=x)v>)?\s*(?=</(?P=x)c>)"
)
_CLOCK_FORMAT = re.compile(rb'(?<=<xf numFmtId=")(20|21|45|47)"|(?<=formatCode=")h+(?=:mm[:s;@]*")')
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell)?(?=[\s/>])([^<>]*)>")
_ODS_FORMULA = re.compile(rb"<table:table-cell(?=[^<>]*table:formula=)[^<>]*(>\s*<text:p>[^<]|>)")


@dataclass
class Extras:
    """What the workbook library does not tell of one sheet."""

    hidden_rows: set[int] = field(default_factory=set)  # from 1
    merged: list[Range] = field(default_factory=list)
    errors: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column, from 0


def inspected(content: bytes) -> tuple[str, bytes, dict[str, Extras]]:
    """The format, bytes that are safe and right to open, and the extras of each sheet."""
    extras: dict[str, Extras] = defaultdict(Extras)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        way_out = "Save the sheet as CSV."
        limits.check(size, limits.UNPACKED_BYTES, "bytes in an unpacked workbook", way_out)
        parts = {name: archive.read(name) for name in archive.namelist()}
    if ods := "content.xml" in parts:
        _walk_ods(parts["content.xml"], extras)
        parts["content.xml"] = _ODS_FORMULA.sub(_ods_formula, parts["content.xml"])
    titles = _sheet_titles(parts)
    stale = b'fullCalcOnLoad="1"' in parts.get("xl/workbook.xml", b"")
    for name, xml in parts.items():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            _check_xlsx_sheet(xml)
            hidden = _HIDDEN_ROW.findall(xml) if b"hidden=" in xml else []
            extras[titles.get(name.rpartition("/")[2], "")].hidden_rows = set(map(int, hidden))
            parts[name] = _xlsx_formulas(xml, stale).replace(b' t="e"', b' t="str"')
        elif name == "xl/styles.xml":  # h:mm may hold more than 24 hours, as [h]:mm does
            parts[name] = _CLOCK_FORMAT.sub(lambda found: b'46"' if found[1] else b"[h]", xml)
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
        for name, part in parts.items():
            copy.writestr(name, part)
    return "ods" if ods else "xlsx", stream.getvalue(), extras


def _attribute(tag: bytes, name: str) -> str:
    found = re.search(rf"[\s:]{name}=([\"'])(.*?)\1", tag.decode("utf-8", "replace"))
    return html.unescape(found[2]) if found else ""


def _sheet_titles(parts: dict[str, bytes]) -> dict[str, str]:
    """By the names of their files."""
    links = re.findall(rb"<Relationship [^<>]*", parts.get("xl/_rels/workbook.xml.rels", b""))
    files = {
        _attribute(link, "Id"): _attribute(link, "Target").rpartition("/")[2] for link in links
    }
    sheets = re.findall(rb"<(?:\w+:)?sheet [^<>]*", parts.get("xl/workbook.xml", b""))
    return {files.get(_attribute(tag, "id"), ""): _attribute(tag, "name") for tag in sheets}


def _xlsx_formulas(xml: bytes, stale: bool) -> bytes:
    """Programs that write formulas store no value for them, or 0 for every one."""
    values = [cell["value"] for cell in _FORMULA.finditer(xml)] if b"f>" in xml else []
    zeros = (stale or len(values) > 2) and set(values) == {b"0"}

    def marked(cell: re.Match[bytes]) -> bytes:
        if not zeros and (cell["value"] or b't="str"' in cell["cell"]):
            return cell[0]
        place, x = re.sub(rb'\bt="\w+"', b"", cell["cell"]), cell["x"]
        return b'<%bc t="str" %b><%bv>%b</%bv>' % (x, place, x, UNCALCULATED.encode(), x)

    return xml if all(values) and not zeros else _FORMULA.sub(marked, xml)


def _ods_formula(cell: re.Match[bytes]) -> bytes:
    if b"value-type" not in cell[0]:
        stand_in = f'office:value-type="string" office:string-value="{UNCALCULATED}" table:formula='
        return cell[0].replace(b"table:formula=", stand_in.encode())
    return cell[0] if cell[1] == b">" else cell[0].replace(b' office:string-value=""', b"")


def _check_xlsx_sheet(xml: bytes) -> None:
    columns, last_row, cells = set(), b"0", 0
    for cell in _FILLED_CELL.finditer(xml):
        columns.add(cell[1])
        last_row, cells = cell[2], cells + 1
    widths = (sum((c - 64) * 26**i for i, c in enumerate(name[:9][::-1])) for name in columns)
    _check_extent(max(widths, default=0) * int(last_row), cells)


def _walk_ods(xml: bytes, extras: dict[str, Extras]) -> None:
    row = column = height = width = cells = 0
    sheet = Extras()
    for kind, tag in map(re.Match.groups, _ODS_TAG.finditer(xml)):
        number = {name: int(n) for name, n in re.findall(rb"(\w+-spanned|repeated)=.(\d+)", tag)}
        repeats = number.get(b"repeated", 1)
        if not kind:
            row, sheet = 0, extras[_attribute(tag, "name")]
        elif kind == b"-row":
            if re.search(rb"visibility=.(collapse|filter)", tag):
                sheet.hidden_rows.update(range(row + 1, row + 1 + min(repeats, 100)))
            row, column = row + repeats, 0
        else:
            if b"spanned" in tag:
                down, across = number.get(b"rows-spanned", 1), number.get(b"columns-spanned", 1)
                sheet.merged.append(((row - 1, column), (row + down - 2, column + across - 1)))
            column += repeats
            if b"value" in tag or b"formula" in tag:
                height, width, cells = max(height, row), max(width, column), cells + 1
    _check_extent(height * width, cells)


def _check_extent(extent: int, cells: int) -> None:
    limit = min(limits.CELLS, max(limits.SPARSE_CELLS, 100 * cells))
    way_out = "Delete any stray cells far from the table, or save the sheet as CSV."
    limits.check(extent, limit, "cells in a sheet", way_out)
