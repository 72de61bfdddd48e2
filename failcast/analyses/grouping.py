"""Run an analysis on one log, or on each group of a table."""

from __future__ import annotations

import dataclasses
import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypeVar, cast, overload

from base_models import FailureData, InputError
from failcast import reading
from failcast.analyses.fleet import Fleet, Group
from failcast.analyses.result import GroupResult
from failcast.engine.parcel import Parcel
from failcast.engine.running import Runner

_Result = TypeVar("_Result", bound=GroupResult, covariant=True)

_SHARED_OPTIONS = """
    `data` is anything that `failcast.read` takes, and its options may be given here. With
    `group_by`, a column's name, the result is a `Fleet`. `jobs` counts workers, `scheduler` is the
    address of a Dask cluster, and `progress=True` reports on standard error.
"""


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
        with runner.warming_up():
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
    done = {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, Group)}
    errors = {name: str(outcomes[name]) for name in sorted(outcomes) if name not in done}
    if not done:  # those that could be read show a bad option best
        name = max(valid, key=lambda name: valid[name].failures, default=next(iter(errors)))
        raise InputError(f"No group by {group_by} has a result. For '{name}': {errors[name]}")
    order = sorted(done, key=lambda name: (-done[name].headline.risk, name))
    return Fleet(group_by, {name: done[name] for name in order}, errors)


def _attempt(
    analyse: Callable[..., GroupResult], log: FailureData, options: dict[str, Any]
) -> Group[GroupResult] | InputError:
    try:
        result = analyse(log, jobs=1, **options)
    except InputError as error:
        return error
    return Group(result.headline(), result.warnings, Parcel(result))
