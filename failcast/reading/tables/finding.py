"""Tell the table from what surrounds it: titles, notes, units, empty rows and totals."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from base_models import InputError
from failcast.reading import limits
from failcast.reading.cells import is_date, is_number, is_value
from failcast.reading.cells.numbers import is_duration
from failcast.reading.cells.text import choices, folded, marks_missing, plain, quoted
from failcast.reading.decoding import Grid
from failcast.reading.durations import unit_named
from failcast.reading.headings import Role, is_known
from failcast.reading.tables.legacy import name_legacy_columns
from failcast.reading.tables.table import Table

Row = list[str]

_SAMPLE = 200  # rows in which the header is looked for
_RULE = re.compile(r"[-=_*+|:\s]*(?:[-=_*]{3})[-=_*+|:\s]*")
_TOTAL = re.compile(r"((grand )?totals?|sum|summe|gesamt|average|mean|合计|总计|平均)( \w+)?:?")


def find_table(grids: Sequence[Grid]) -> Table:
    """The table in the only grid, or on the only sheet that has data."""
    if len(grids) == 1:
        return _table_in(grids[0])
    tables = []
    for grid in [grid for grid in grids if not grid.hidden]:
        try:
            tables.append(_table_in(grid))
        except InputError:
            continue  # an empty sheet, or one of prose
    likely = [table for table in tables if _is_data(table)] or tables
    if len(likely) == 1:
        return likely[0]
    sheets = choices(quoted(g.sheet or "") for g in [table.grid for table in likely] or grids)
    problem = "Several sheets hold data" if likely else "No visible sheet holds a table"
    raise InputError(f"{problem}: {sheets}. Choose one with --sheet.")


def _is_data(table: Table) -> bool:
    filled = [column for column in table.columns if column.holds != "nothing"]
    valued = [column for column in filled if column.holds != "text"]
    if len(table.rows) < 2 or not valued:
        return False
    if any(is_known(column.name) and column.role is not Role.NUMBER for column in valued):
        return True
    return len(table.rows) > 2 and (filled[0] is valued[0] or "dates" in [c.holds for c in valued])


def _table_in(grid: Grid) -> Table:
    gaps_matter = grid.header is not None and len(grid.header) == 1
    kept = [at for at, row in enumerate(grid.rows) if gaps_matter or not _is_blank(row)]
    rows, lines = [grid.rows[at] for at in kept], [grid.lines[at] for at in kept]
    limits.check(len(rows), limits.ROWS, "rows")
    table = Table(grid, grid.header or [], rows, lines)
    if grid.header is None and rows:
        _turn_upright(table)
        _take_header(table)
        _drop_notes(table)
        _unwrap(table)
        _check_widths(table)
        name_legacy_columns(table)
    if not table.rows:
        raise InputError("There are no rows of data. Export or save the file again.")
    limits.check(max(map(len, table.rows)), limits.COLUMNS, "columns")
    return table


def _is_blank(row: Row) -> bool:
    for cell in row:
        if cell and (text := plain(cell[:200]) or cell[200:].strip()):
            return text[0] in "-=_*+|:" and bool(_RULE.fullmatch("".join(row)[:300]))
    return True


def _filled(row: Row) -> Row:
    return [cell.strip() for cell in row if cell.strip()]


def _shape(row: Row) -> frozenset[int]:
    """Where a row has values. A label such as "Exported:" makes it a note, with none."""
    filled = _filled(row[:300])
    if not filled or filled[0].endswith((":", "\uff1a")) or filled[0].startswith("# "):
        return frozenset()
    if all(map(marks_missing, filled)):
        return frozenset(at for at, cell in enumerate(row[:300]) if cell.strip())
    return frozenset(at for at, c in enumerate(row[:300]) if c and (is_value(c) or is_duration(c)))


def _turn_upright(table: Table) -> None:
    """Make columns of values that run along a few labelled rows, as in a textbook."""
    rows = [(at, _filled(row)) for at, row in enumerate(table.rows[:8])]
    long = [(at, row) for at, row in rows if len(row) > 4]
    if len(table.rows) > 7 or not long or len({len(row) for _, row in long}) > 1:
        return
    if any(len(row) > 1 for _, row in rows[long[0][0] :] if len(row) <= 4):
        return
    if all(not is_value(row[0]) and all(map(is_value, row[1:])) for _, row in long):
        table.rows = [list(cells) for cells in zip(*(row for _, row in long), strict=True)]
        table.lines = list(range(len(table.rows)))
        table.grid.place = "value"


def _take_header(table: Table) -> None:
    rows = table.rows
    shapes = [_shape(row) for row in rows[:_SAMPLE]]
    if not any(shapes):
        table.names, start = rows[0], 1
    else:
        usual = Counter(shape for shape in reversed(shapes) if shape).most_common(1)[0][0]
        start = _first_data_row(rows, shapes, usual)
        if (header := _header_above(rows, shapes, start, usual)) is not None:
            table.names, start = list(rows[header]), header + 1
            if not shapes[start] and _is_units(rows[start]):
                for at, unit in enumerate(rows[start][: len(table.names)]):
                    if name := unit_named(unit.strip(" ()[]")):
                        table.names[at] += f" ({name})"
                start += 1
        above = rows[: start if header is None else header]
        table.preamble = [" ".join(_filled(row)) for row in above]
        _doubt_title(table, start, usual)
    table.rows, table.lines = rows[start:], table.lines[start:]


def _doubt_title(table: Table, start: int, usual: frozenset[int]) -> None:
    """A first value with a typing error in it looks like a title."""
    last = " ".join(_filled(table.rows[start - 1])) if start else ""
    if len(usual) == 1 and re.fullmatch(r"\W*[a-z]*\W*\d[\d.,]*\W*[a-z]*", last):
        table.grid.warnings.append(
            f"{quoted(last)} ({table.place(start - 1)}) was taken for a heading. If it is a "
            "value, correct it."
        )


def _first_data_row(rows: list[Row], shapes: list[frozenset[int]], usual: frozenset[int]) -> int:
    """Values above a known header are export details, if they are few and labelled."""
    starts = [at for at, shape in enumerate(shapes) if shape and not (at and shapes[at - 1])]
    for start in starts:
        alike = [row for row, shape in zip(rows[:start], shapes, strict=False) if shape == usual]
        if len(alike) > 8 or any(is_value(_filled(row)[0]) for row in alike):
            break
        header = _header_above(rows, shapes, start, usual)
        if header is not None and _known_names(rows[header], usual):
            return start
    first = shapes.index(usual)
    return max(start for start in starts if start <= first)


def _header_above(
    rows: list[Row], shapes: list[frozenset[int]], start: int, usual: frozenset[int]
) -> int | None:
    """Of the rows of text just above the data, the one most like its header."""
    width = len(_filled(rows[start]))
    block = []
    for at in range(start - 1, -1, -1):
        if shapes[at]:
            break
        filled = _filled(rows[at])
        lone_name = (usual == {0} or not rows[at][0].strip()) and _known_names(rows[at], usual)
        if len(filled) > 1 or width == 1 or lone_name:
            block.append(at)
    if len(block) > 1 and _is_units(rows[block[0]]) and _known_names(rows[block[1]], usual):
        return block[1]
    if width == 1:  # the nearest line names the column, unless it is a bad value under its name
        named = [at for at in block[:2] if _known_names(rows[at], usual)]
        return next(iter(named[:1] if _is_heading(rows, named, block) else block), None)
    block = [at for at in block if not _filled(rows[at])[0].endswith(":")]
    return max(
        block, key=lambda at: (_known_names(rows[at], usual), len(_filled(rows[at]))), default=None
    )


def _is_heading(rows: list[Row], named: list[int], block: list[int]) -> bool:
    """Whether the farther of two lines is the header, and not a title above an unknown one."""
    return bool(named) and (named[0] == block[0] or bool(re.search(r"\d", "".join(rows[block[0]]))))


def _known_names(row: Row, usual: frozenset[int]) -> int:
    return sum(is_known(row[at]) for at in usual if at < len(row))


def _is_units(row: Row) -> bool:
    cells = _filled(row)
    bracketed = [cell for cell in cells if cell[0] in "([" and cell[-1] in ")]"]
    short = all(len(cell) < 16 and not re.search(r"\d", cell) for cell in cells)
    return short and bool(bracketed or any(map(unit_named, cells)))


def _drop_notes(table: Table) -> None:
    """Leave out what is plainly no data. Any other odd row stays, to be refused by its place."""
    rows, reasons = table.rows, {}
    for at, row in enumerate(rows):
        if row == table.names:
            reasons[at] = "repeating the header"
        elif row[0].startswith(("# ", "//")) and not any(map(is_value, row[1:])):
            reasons[at] = "with a comment"
    wide = bool(rows) and len(_filled(rows[0])) > 1
    for at in range(len(rows) - 1, max(len(rows) - 6, 0), -1):
        first, *rest = _filled(rows[at])
        if _TOTAL.fullmatch(folded(first[:40])) and not any(map(is_date, rest)):
            reasons[at] = "with totals"
        elif wide and not rest and len(first.split()) > 2 and not is_value(first):
            reasons[at] = "with a note below the table"
        elif at not in reasons:
            break
    if reasons:
        table.left_out.update(reasons.values())
        table.rows = [row for at, row in enumerate(rows) if at not in reasons]
        table.lines = [line for at, line in enumerate(table.lines) if at not in reasons]


def _unwrap(table: Table) -> None:
    """Make one column of values typed on one line, or wrapped over several."""
    if len(_filled(table.names)) > 1 or not table.rows:
        return
    if len(table.rows) > 1:
        widths = [len(_filled(row)) for row in table.rows[:_SAMPLE]]
        wrapped = len(set(widths[:-1])) == 1 and widths[-1] < widths[0] >= 5
        if not wrapped or not all(map(is_number, _filled(table.rows[0]))):
            return
        table.grid.warnings.append("The values were read along each line, as one series.")
    cells = []
    for row, line in zip(table.rows, table.lines, strict=True):
        filled = [at for at, cell in enumerate(row) if cell.strip()]
        cells += [([cell], line) for cell in row[filled[0] : filled[-1] + 1]]
    limits.check(len(cells), limits.ROWS, "values")
    if len(cells) > 1:
        if len(table.rows) == 1:
            table.grid.place = "value"
            cells = [(cell, at) for at, (cell, _) in enumerate(cells, 1)]
        table.names = _filled(table.names)
        table.rows, table.lines = [cell for cell, _ in cells], [line for _, line in cells]


def _check_widths(table: Table) -> None:
    """In text, a row with more cells than the header has slipped: its columns are not theirs."""
    width = len(table.names)
    if table.grid.separator is None or not width or not table.rows:
        return
    if all(len(row) == width + 1 and row[0] == str(n) for n, row in enumerate(table.rows, 1)):
        table.names = ["", *table.names]  # R leaves its row names unnamed
        return
    for at, row in enumerate(table.rows):
        extra = len(row) > width and _filled(row[width:])
        if extra and (any(map(is_value, extra)) or not all(map(is_value, _filled(row[:width])))):
            raise InputError(
                f"The header has {width} cells, but {table.place(at)} has {len(row)}. Name every "
                "column, and put quotes round any text or number that holds the separator."
            )
