"""Tell the table from what surrounds it: titles, notes, units, empty rows and totals."""

from __future__ import annotations

import re
from collections.abc import Sequence

from base_models import InputError
from failcast.reading import limits
from failcast.reading.cells import is_date, is_number, is_value
from failcast.reading.cells.text import choices, folded, plain, quoted
from failcast.reading.decoding import Grid
from failcast.reading.headings import Role, is_known
from failcast.reading.tables.header import Row, filled_cells, take_header, weigh_title
from failcast.reading.tables.legacy import name_legacy_columns
from failcast.reading.tables.table import Table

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
        take_header(table)
        _drop_notes(table)
        _unwrap(table)
        _check_widths(table)
        weigh_title(table)
        name_legacy_columns(table)
        _count_holes(table)
    if not table.rows:
        raise InputError("There are no rows of data. Export or save the file again.")
    limits.check(max(map(len, table.rows)), limits.COLUMNS, "columns")
    return table


def _is_blank(row: Row) -> bool:
    for cell in row:
        if cell and (text := plain(cell[:200]) or cell[200:].strip()):
            return text[0] in "-=_*+|:" and bool(_RULE.fullmatch("".join(row)[:300]))
    return True


def _turn_upright(table: Table) -> None:
    """Make columns of values that run along a few labelled rows, as in a textbook."""
    rows = [(at, filled_cells(row)) for at, row in enumerate(table.rows[:8])]
    long = [(at, row) for at, row in rows if len(row) > 4]
    if len(table.rows) > 7 or not long or len({len(row) for _, row in long}) > 1:
        return
    if any(len(row) > 1 for _, row in rows[long[0][0] :] if len(row) <= 4):
        return
    if all(not is_value(row[0]) and all(map(is_value, row[1:])) for _, row in long):
        table.rows = [list(cells) for cells in zip(*(row for _, row in long), strict=True)]
        table.lines = list(range(len(table.rows)))
        table.grid.place = "position"


def _drop_notes(table: Table) -> None:
    """Leave out what is plainly no data. Any other odd row stays, to be refused by its place."""
    rows, reasons = table.rows, {}
    for at, row in enumerate(rows):
        if row[0].startswith(("# ", "//")) and not any(map(is_value, row[1:])):
            reasons[at] = "with a comment"
    wide = bool(rows) and len(filled_cells(rows[0])) > 1
    for at in range(len(rows) - 1, max(len(rows) - 6, 0), -1):
        first, *rest = filled_cells(rows[at])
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
    if len(filled_cells(table.names)) > 1 or not table.rows:
        return
    if len(table.rows) > 1:
        widths = [len(filled_cells(row)) for row in table.rows[:200]]
        wrapped = len(set(widths[:-1])) == 1 and widths[-1] < widths[0] >= 5
        if not wrapped or not all(map(is_number, filled_cells(table.rows[0]))):
            return
        table.grid.warnings.append("The values were read along each line, as one series.")
    cells = []
    for row, line in zip(table.rows, table.lines, strict=True):
        filled = [at for at, cell in enumerate(row) if cell.strip()]
        cells += [([cell], line) for cell in row[filled[0] : filled[-1] + 1]]
    limits.check(len(cells), limits.ROWS, "values")
    if len(cells) > 1:
        if len(table.rows) == 1:
            table.grid.place = "position"
            cells = [(cell, at) for at, (cell, _) in enumerate(cells, 1)]
        table.names = filled_cells(table.names)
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
        extra = len(row) > width and filled_cells(row[width:])
        if extra and (
            any(map(is_value, extra)) or not all(map(is_value, filled_cells(row[:width])))
        ):
            raise InputError(
                f"The header has {width} cells, but {table.place(at)} has {len(row)}. Name every "
                "column, and put quotes round any text or number that holds the separator."
            )


def _count_holes(table: Table) -> None:
    """In a single column, an empty row may be a lost value, so the summary mentions it."""
    if table.rows and all(len(row) == 1 for row in table.rows) and table.grid.place != "position":
        holes = table.lines[-1] - table.lines[0] + 1 - len(set(table.lines))
        table.left_out["with no value"] += max(holes - table.left_out.total(), 0)
