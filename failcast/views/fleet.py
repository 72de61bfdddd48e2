"""The results of many groups as words, tables and JSON."""

from __future__ import annotations

from typing import Any

from failcast.analyses.fleet import SHOWN, Fleet
from failcast.display import words
from failcast.display.blocks import Block, Paragraph, Table
from failcast.views.common import reading


def blocks(result: Fleet[Any], shown: int | None = SHOWN) -> list[Block]:
    if not result.groups:
        return left_out(result, shown)
    lead, first = Paragraph(riskiest(result), "answer"), result[next(iter(result.groups))]
    return [lead, *reading(first), table(result, shown), *left_out(result, shown)]


def riskiest(result: Fleet[Any]) -> str:
    total = len(result.groups)
    rank = f"riskiest of {total:,} groups" if total > 1 else "only group with a result"
    return f"By {result.group_by}, {next(iter(result.groups))} is the {rank}."


def table(result: Fleet[Any], shown: int | None) -> Table:
    name, group = next(iter(result.groups.items()))
    first, clock = group.headline, result[name].data.clock
    unit = f" (times in {clock.unit})" if clock.unit and clock.start is None else ""
    rows = [[name, *group.headline.cells.values()] for name, group in result.groups.items()]
    return Table(f"Sorted by {first.meaning}{unit}", [result.group_by, *first.cells], rows[:shown])


def left_out(result: Fleet[Any], shown: int | None) -> list[Block]:
    found: list[Block] = []
    if result.errors:
        reasons = [list(pair) for pair in result.errors.items()]
        found.append(
            Table("Groups with no result", [result.group_by, "reason"], reasons[:shown], 2)
        )
    if shown is not None and max(len(result.groups), len(result.errors)) > shown:
        text = f"Only the first {shown} are shown. --output and --json give every group."
        found.append(Paragraph(text, "note"))
    return found


def details(result: Fleet[Any]) -> list[Block]:
    return blocks(result, None)


def warnings(result: Fleet[Any]) -> list[str]:
    warned: dict[str, list[str]] = {}
    for name, group in result.groups.items():
        for warning in group.warnings:
            warned.setdefault(warning, []).append(name)
    return [f"{_some(names)}: {warning}" for warning, names in warned.items()][:SHOWN]


def to_dict(result: Fleet[Any]) -> dict[str, Any]:
    groups: list[dict[str, Any]] = [
        {"name": name, "result": one.to_dict()} for name, one in result.results.items()
    ]
    groups += [{"name": name, "error": error} for name, error in result.errors.items()]
    return {"group_by": result.group_by, "groups": groups}


def rows(result: Fleet[Any]) -> list[dict[str, Any]]:
    rows = [
        {"group": name, **group.headline.values, "error": None}
        for name, group in result.groups.items()
    ]
    return rows + [{"group": name, "error": error} for name, error in result.errors.items()]


def _some(names: list[str]) -> str:
    rest = [f"{len(names) - 3} more"] if len(names) > 3 else []
    return words.listed([*names[:3], *rest])
