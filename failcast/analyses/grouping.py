"""Run an analysis on one log, or on each group of a table."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from base_models import FailureData, InputError
from base_models.errors import naming_flags
from failcast.analyses.fleet import Fleet, Group
from failcast.analyses.result import LogResult
from failcast.engine.parcel import Parcel
from failcast.engine.running import Runner
from failcast.keywords import ReadKeywords, check_reading
from failcast.reading import read, read_groups

_Result = TypeVar("_Result", bound=LogResult)


def per_group(
    analyse: Callable[[FailureData, Runner], _Result],
    data: Any,
    group_by: str | None,
    runner: Runner,
    reading: ReadKeywords,
) -> _Result | Fleet[_Result]:
    """Read `data` and analyse it. With groups, the workers take a group each."""
    check_reading(reading)
    if group_by is None:
        return analyse(read(data, **reading), runner)
    with runner.warming_up():
        logs = read_groups(data, group_by, **reading)
    valid = {name: log for name, log in logs.items() if isinstance(log, FailureData)}
    tasks = [(analyse, log) for log in valid.values()]
    outcomes = {**logs, **dict(zip(valid, runner.map(_attempt, tasks, "Groups"), strict=True))}
    done: dict[str, Group[Any]]
    done = {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, Group)}
    errors = {name: str(outcomes[name]) for name in sorted(outcomes) if name not in done}
    if not done:  # those that could be read show a bad option best
        name = max(valid, key=lambda name: valid[name].failures, default=next(iter(errors)))
        message = f"No group by {group_by} has a result. For '{name}': {errors[name]}"
        raise InputError(message, str(group_by))
    order = sorted(done, key=lambda name: (-done[name].headline.risk, name))
    return Fleet(group_by, {name: done[name] for name in order}, errors)


@naming_flags()  # a worker leaves the warnings as they are written; the fleet words them
def _attempt(
    analyse: Callable[[FailureData, Runner], _Result], log: FailureData
) -> Group[_Result] | InputError:
    try:
        result = analyse(log, Runner(1))
    except InputError as error:
        return error
    return Group(result.headline(), result.warnings, Parcel(result))
