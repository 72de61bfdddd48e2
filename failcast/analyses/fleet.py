"""Run an analysis on one log, or on each group of a table."""

from __future__ import annotations

import dataclasses
import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar, cast, overload

from base_models import FailureData, InputError
from failcast import reading
from failcast.analyses.result import GroupResult, Headline, Result
from failcast.display import words
from failcast.display.blocks import Block, Paragraph, Table
from failcast.engine.running import Runner

_Result = TypeVar("_Result", bound=GroupResult, covariant=True)

_SHOWN = 40  # groups in the terminal's table
_SHARED_OPTIONS = """
    `data` is anything that `failcast.read` takes, and its options may be given here. With
    `group_by`, a column's name, the result is a `Fleet`. `jobs` counts workers, `scheduler` is the
    address of a Dask cluster, and `progress=True` reports on standard error.
"""


@dataclass(frozen=True, repr=False, eq=False)
class Fleet(Result, Generic[_Result]):
    """One result for each group, the riskiest first, and the reason for each group without one."""

    group_by: str
    results: Mapping[str, _Result]
    errors: Mapping[str, str]
    headlines: Mapping[str, Headline]

    def __getitem__(self, group: str) -> _Result:
        if group in self.errors:
            raise InputError(f"Group '{group}' has no result. {self.errors[group]}")
        return self.results[group]

    def to_dict(self) -> dict[str, Any]:
        groups: list[dict[str, Any]] = [
            {"name": name, "result": result.to_dict()} for name, result in self.results.items()
        ]
        groups += [{"name": name, "error": error} for name, error in self.errors.items()]
        return {"group_by": self.group_by, "groups": groups}

    def rows(self) -> list[dict[str, Any]]:
        rows = [
            {"group": name, **line.values, "error": None} for name, line in self.headlines.items()
        ]
        return rows + [{"group": name, "error": error} for name, error in self.errors.items()]

    @property
    def warnings(self) -> list[str]:
        groups: dict[str, list[str]] = {}
        for name, result in self.results.items():
            for warning in result.warnings:
                groups.setdefault(warning, []).append(name)
        return [f"{_some(names)}: {warning}" for warning, names in groups.items()][:_SHOWN]

    def blocks(self, shown: int | None = _SHOWN) -> list[Block]:
        found: list[Block] = []
        if self.results:
            name, first = next(iter(self.headlines.items()))
            total, clock = len(self.results), self.results[name].data.clock
            rank = f"riskiest of {total:,} groups" if total > 1 else "only group with a result"
            unit = f" (times in {clock.unit})" if clock.unit and clock.start is None else ""
            rows = [[group, *line.cells.values()] for group, line in self.headlines.items()]
            found += [
                Paragraph(f"By {self.group_by}, {name} is the {rank}.", "answer"),
                *self.results[name].reading(),
                Table(
                    f"Sorted by {first.meaning}{unit}", [self.group_by, *first.cells], rows[:shown]
                ),
            ]
        if self.errors:
            reasons = [list(pair) for pair in self.errors.items()]
            found.append(
                Table("Groups with no result", [self.group_by, "reason"], reasons[:shown], 2)
            )
        if shown is not None and max(len(self.results), len(self.errors)) > shown:
            text = f"Only the first {shown} are shown. --output and --json give every group."
            found.append(Paragraph(text, "note"))
        return found


class Analysis(Protocol[_Result]):
    @overload
    def __call__(self, data: Any, *, group_by: None = None, **options: Any) -> _Result: ...
    @overload
    def __call__(self, data: Any, *, group_by: str, **options: Any) -> Fleet[_Result]: ...
    @overload
    def __call__(
        self, data: Any, *, group_by: str | None, **options: Any
    ) -> _Result | Fleet[_Result]: ...


def per_group(analyse: Callable[..., _Result]) -> Analysis[_Result]:
    """Give `analyse(data, *, ..., runner)` the reading, running and grouping options."""

    @functools.wraps(analyse)
    def public(
        data: Any,
        *,
        group_by: str | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
        progress: bool = False,
        **options: Any,
    ) -> _Result | Fleet[_Result]:
        runner = Runner(jobs, progress, scheduler)
        names = {field.name for field in dataclasses.fields(reading.ReadOptions)} & options.keys()
        how = {name: options.pop(name) for name in names}
        if group_by is None:
            return analyse(reading.read(data, **how), runner=runner, **options)
        logs = reading.read_groups(data, group_by, **how)
        return _fleet(public, logs, group_by, options, runner)

    own = [p for p in inspect.signature(analyse).parameters.values() if p.name != "runner"]
    shared = list(inspect.signature(public, follow_wrapped=False).parameters.values())
    vars(public)["__signature__"] = inspect.Signature([shared[0], *own[1:], *shared[1:]])
    public.__doc__ = f"{(analyse.__doc__ or '').rstrip()}\n{_SHARED_OPTIONS}"
    return cast(Analysis[_Result], public)


def _fleet(
    analyse: Callable[..., Any],
    logs: Mapping[str, FailureData | InputError],
    group_by: str,
    options: dict[str, Any],
    runner: Runner,
) -> Fleet[Any]:
    valid = {name: log for name, log in logs.items() if isinstance(log, FailureData)}
    tasks = [(analyse, log, options) for log in valid.values()]
    outcomes = {**logs, **dict(zip(valid, runner.map(_attempt, tasks, "Groups"), strict=True))}
    done = {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, tuple)}
    errors = {name: str(outcomes[name]) for name in sorted(outcomes) if name not in done}
    if not done:  # those that could be read show a bad option best
        name = max(valid, key=lambda name: valid[name].failures, default=next(iter(errors)))
        raise InputError(f"No group by {group_by} has a result. For '{name}': {errors[name]}")
    order = sorted(done, key=lambda name: (-done[name][1].risk, name))
    return Fleet(
        group_by,
        {name: done[name][0] for name in order},
        errors,
        {name: done[name][1] for name in order},
    )


def _attempt(
    analyse: Callable[..., GroupResult], log: FailureData, options: dict[str, Any]
) -> tuple[GroupResult, Headline] | str:
    try:
        result = analyse(log, jobs=1, **options)
    except InputError as error:
        return str(error)
    return result, result.headline()


def _some(names: list[str]) -> str:
    rest = [f"{len(names) - 3} more"] if len(names) > 3 else []
    return words.listed([*names[:3], *rest])
