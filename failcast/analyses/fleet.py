"""The results of many groups, sorted by risk."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

from base_models import InputError
from failcast.analyses.result import GroupResult, Headline, Result
from failcast.display import words
from failcast.display.blocks import Block, Paragraph, Table
from failcast.engine.parcel import Parcel

_Result = TypeVar("_Result", bound=GroupResult, covariant=True)

_SHOWN = 40  # groups in the terminal's table


@dataclass(frozen=True)
class Group(Generic[_Result]):
    """One group's result, and what a table needs of it."""

    headline: Headline
    warnings: list[str]
    result: Parcel[_Result]


@dataclass(frozen=True, repr=False, eq=False)
class Fleet(Result, Generic[_Result]):
    """One result for each group, the riskiest first, and the reason for each group without one."""

    group_by: str
    groups: Mapping[str, Group[_Result]]
    errors: Mapping[str, str]

    @cached_property
    def results(self) -> Mapping[str, _Result]:
        return {name: self[name] for name in self.groups}

    def __getitem__(self, group: str) -> _Result:
        if group in self.errors:
            raise InputError(f"Group '{group}' has no result. {self.errors[group]}")
        return self.groups[group].result.content

    def to_dict(self) -> dict[str, Any]:
        groups: list[dict[str, Any]] = [
            {"name": name, "result": result.to_dict()} for name, result in self.results.items()
        ]
        groups += [{"name": name, "error": error} for name, error in self.errors.items()]
        return {"group_by": self.group_by, "groups": groups}

    def rows(self) -> list[dict[str, Any]]:
        rows = [
            {"group": name, **group.headline.values, "error": None}
            for name, group in self.groups.items()
        ]
        return rows + [{"group": name, "error": error} for name, error in self.errors.items()]

    @property
    def warnings(self) -> list[str]:
        warned: dict[str, list[str]] = {}
        for name, group in self.groups.items():
            for warning in group.warnings:
                warned.setdefault(warning, []).append(name)
        return [f"{_some(names)}: {warning}" for warning, names in warned.items()][:_SHOWN]

    def blocks(self, shown: int | None = _SHOWN) -> list[Block]:
        found: list[Block] = []
        if headlines := {name: group.headline for name, group in self.groups.items()}:
            name, first = next(iter(headlines.items()))
            total, clock = len(headlines), self[name].data.clock
            rank = f"riskiest of {total:,} groups" if total > 1 else "only group with a result"
            unit = f" (times in {clock.unit})" if clock.unit and clock.start is None else ""
            rows = [[group, *line.cells.values()] for group, line in headlines.items()]
            found += [
                Paragraph(f"By {self.group_by}, {name} is the {rank}.", "answer"),
                *self[name].reading(),
                Table(
                    f"Sorted by {first.meaning}{unit}", [self.group_by, *first.cells], rows[:shown]
                ),
            ]
        if self.errors:
            reasons = [list(pair) for pair in self.errors.items()]
            found.append(
                Table("Groups with no result", [self.group_by, "reason"], reasons[:shown], 2)
            )
        if shown is not None and max(len(self.groups), len(self.errors)) > shown:
            text = f"Only the first {shown} are shown. --output and --json give every group."
            found.append(Paragraph(text, "note"))
        return found


def _some(names: list[str]) -> str:
    rest = [f"{len(names) - 3} more"] if len(names) > 3 else []
    return words.listed([*names[:3], *rest])
