"""Run an analysis on one log, or on each group of a table."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias, TypeVar

from base_models import FailureData, InputError
from base_models.errors import naming_flags
from failcast.analyses.fleet import Fleet, Group
from failcast.analyses.result import Headline, LogResult
from failcast.engine.parcel import Order, Parcel
from failcast.engine.running import Runner
from failcast.keywords import ReadKeywords, check_reading
from failcast.reading import read, read_groups

_Result = TypeVar("_Result", bound=LogResult)

# For each of some logs, a result that is good for its headline and its warnings only; or None.
Sketch: TypeAlias = Callable[[Sequence[FailureData]], Sequence[LogResult | None]]
_Outcome: TypeAlias = tuple[Headline, list[str], Parcel[Any] | None] | InputError

_BATCH_STEPS = 4000  # of the logs that are sketched together


def per_group(
    analyse: Callable[[FailureData, Runner], _Result],
    data: Any,
    group_by: str | None,
    runner: Runner,
    reading: ReadKeywords,
    sketch: Sketch | None = None,
) -> _Result | Fleet[_Result]:
    """Read `data` and analyse it. With groups, the workers take a batch each.

    A group that has a `sketch` is analysed only when its result is asked for. A cluster may be
    gone by then, so it does both at once.
    """
    check_reading(reading)
    if group_by is None:
        return analyse(read(data, **reading), runner)
    with runner.warming_up():
        logs = read_groups(data, group_by, **reading)
    valid = {name: log for name, log in logs.items() if isinstance(log, FailureData)}
    work = partial(_attempt, analyse, sketch, runner.scheduler is not None)
    results = runner.map_batches(
        work, _batches(valid.values(), _BATCH_STEPS if sketch else 0), "Groups"
    )
    outcomes = {**logs, **dict(zip(valid, results, strict=True))}
    done: dict[str, Group[Any]] = {}
    for name, outcome in outcomes.items():
        if isinstance(outcome, tuple):
            headline, warnings, parcel = outcome
            later = Order(partial(analyse, valid[name], Runner(1)))
            done[name] = Group(headline, warnings, parcel or later)
    errors = {name: str(outcomes[name]) for name in sorted(outcomes) if name not in done}
    if not done:  # those that could be read show a bad option best
        name = max(valid, key=lambda name: valid[name].failures, default=next(iter(errors)))
        message = f"No group by {group_by} has a result. For '{name}': {errors[name]}"
        raise InputError(message, str(group_by))
    order = sorted(done, key=lambda name: (-done[name].headline.risk, name))
    return Fleet(
        group_by, {name: done[name] for name in order}, errors, replace(runner, scheduler=None)
    )


def _batches(logs: Iterable[FailureData], most_steps: int) -> list[list[FailureData]]:
    batches: list[list[FailureData]] = []
    steps = most_steps
    for log in logs:
        steps += log.last_origin
        if steps > most_steps:
            batches.append([])
            steps = log.last_origin
        batches[-1].append(log)
    return batches


@naming_flags()  # a worker leaves the warnings as they are written; the fleet words them
def _attempt(
    analyse: Callable[[FailureData, Runner], _Result],
    sketch: Sketch | None,
    in_full: bool,
    logs: Sequence[FailureData],
) -> list[_Outcome]:
    def outcome(log: FailureData, rough: LogResult | None) -> _Outcome:
        if rough is not None and not in_full:
            return rough.headline(), rough.warnings, None
        try:
            result = analyse(log, Runner(1))
        except InputError as error:
            return error
        return (rough or result).headline(), (rough or result).warnings, Parcel(result)

    sketches: Sequence[LogResult | None] = [None] * len(logs)
    with suppress(InputError):  # the analysis says what is wrong
        sketches = sketch(logs) if sketch else sketches
    return list(map(outcome, logs, sketches))
