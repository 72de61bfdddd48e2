"""Warn of rows that may not belong together: other tickets, passed tests, several systems."""

from __future__ import annotations

import re
from collections.abc import Sequence

from base_models.arrays import Integers
from failcast.reading.cells.text import choices, folded, quoted
from failcast.reading.headings import words_of
from failcast.reading.tables.table import Column, Table

_TYPE = re.compile(
    r"(fields )?(system )?(issue ?type|work item type|tracker|type)( name)?|问题类型|vorgangstyp"
    r"|type de ticket|tipo de incidencia"
)
_BUG = re.compile("bug|defect|incident|fehler|bogue|缺陷|故障")
_RESULT = re.compile(r"(test )?(result|status|outcome|verdict|conclusion)")
_PASSED, _FAILED = re.compile("pass(ed)?|success|ok"), re.compile("fail(ed|ure)?")
_SYSTEM = re.compile(
    r"((sub)?system|sys|project|product|program|application|app|service|component|module|release"
    r"|version|team|machine|device|site|data ?set|series|log|group)( name| id)?|系统|项目|模块"
)


def other_records(table: Table, rows: Integers, used: Sequence[Column]) -> list[str]:
    """Stories among the bugs, or passes among the failed tests."""
    for column in table.columns:
        name = words_of(column.name)
        typed = _TYPE.fullmatch(name)
        if column in used or not (typed or _RESULT.fullmatch(name)):
            continue
        found = _distinct(column, rows)
        failed = [cell for cell in found if (_BUG if typed else _FAILED).fullmatch(folded(cell))]
        others = [cell for cell in found if cell not in failed]
        if failed and any(typed or _PASSED.fullmatch(folded(cell)) for cell in others):
            return [
                f"Every row counts as a failure, even {choices(map(quoted, others))} in {column}. "
                f'To leave those out, add --where "{column.name}={failed[0]}".'
            ]
    return []


def several_logs(table: Table, rows: Integers) -> list[str]:
    """For rows with no clock to show that one log ends and another begins."""
    for column in table.columns:
        if _SYSTEM.fullmatch(words_of(column.name)):
            found = _distinct(column, rows)
            if 1 < len(found) <= len(rows) / 2:
                return [
                    f"The rows of {choices(map(quoted, found))} in {column} were read as one log, "
                    f'end to end. If each has its own, add --group-by "{column.name}" or --where.'
                ]
    return []


def _distinct(column: Column, rows: Integers) -> list[str]:
    return list(dict.fromkeys(filter(None, (column.cells[row] for row in rows.tolist()))))
