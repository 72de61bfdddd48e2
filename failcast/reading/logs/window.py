"""The options that apply to any log: --unit, --since, --until and --every."""

from __future__ import annotations

from datetime import date, datetime, timedelta

import numpy as np

from base_models import Clock, FailureCounts, FailureData, FailureTimes, InputError
from base_models.arrays import Array
from failcast.reading import limits
from failcast.reading.cells.dates import DAY, as_datetime, as_seconds, is_date, parse_dates
from failcast.reading.durations import (
    in_log_units,
    parse_duration,
    unit_in,
    unit_named,
    unit_ratio,
)
from failcast.reading.logs.draft import Draft
from failcast.reading.options import Moment, ReadOptions

_NEAR = 1e-11  # relative: sums of decimal gaps miss their round total by less


def finish(draft: Draft, options: ReadOptions) -> FailureData:
    """The log, without its source. What was done to it is added to `draft`."""
    if options.unit is not None:
        _set_unit(draft, str(options.unit).strip())
    since = None if options.since is None else _time(options.since, "--since", draft, options)
    since = draft.origin if since is None else since
    until = None if options.until is None else _time(options.until, "--until", draft, options)
    if until is not None and _is_date(options.since) and not _is_date(options.until):
        until += since or 0  # so many days after that date
    if until is not None and until <= (since or 0):
        start = "the log's start" if options.since is None else f"--since {options.since}"
        raise InputError(f"--until {options.until} is not after {start}. Give a later end.")
    if since is None and draft.opened_by_record:
        draft.times = draft.times[1:]
        draft.notes.append("The first record starts the clock and is not counted.")
    if draft.counts is None:
        _cut_times(draft, since, until, options)
    else:
        _cut_counts(draft, draft.counts, since, until)
    if since and draft.clock.start:
        draft.clock = Clock(draft.clock.unit, _date_at(draft.clock, since))
    elif since:
        draft.notes.append(f"Time counts from {since:.12g}.")
    draft.times = np.maximum(draft.times - (since or 0), 0)
    draft.end -= since or 0
    log = _validated(draft)
    return log if options.every is None else _regrouped(log, options, draft)


def _validated(draft: Draft) -> FailureData:
    if draft.counts is not None:
        return FailureCounts(draft.times, draft.counts, draft.effort, clock=draft.clock)
    if not draft.times.size:
        if any("--" in reason for reason in +draft.left_out):
            raise InputError("No failure lies between --since and --until. Widen them.")
        advice = " The first record only starts the clock; add --since to count it."
        raise InputError("There is no failure to read." + advice * draft.opened_by_record)
    if draft.end == 0:
        raise InputError("No time passes in this log. Say how long it ran with --since or --until.")
    return FailureTimes(draft.times, draft.end, resolution=draft.resolution, clock=draft.clock)


def _set_unit(draft: Draft, unit: str) -> None:
    """Name the unit of a log that has none, or convert one that has."""
    wanted, own = unit_named(unit), unit_in(draft.clock.unit or "")
    if draft.clock.start is not None:
        if wanted != "days":
            raise InputError(f"--unit is {unit}, but dates are measured in days. Leave it out.")
        return
    if wanted and own and wanted != own:
        factor = unit_ratio(own, wanted)
        draft.times, draft.end = draft.times * factor, draft.end * factor
        draft.origin = draft.origin and draft.origin * factor
        draft.resolution = draft.resolution and draft.resolution * factor
        draft.notes.append(f"Times were converted from {draft.clock.unit}.")
    draft.clock = Clock(wanted or unit or None)


def _is_date(moment: object) -> bool:
    return isinstance(moment, date | np.datetime64) or (isinstance(moment, str) and is_date(moment))


def _time(moment: Moment, option: str, draft: Draft, options: ReadOptions) -> float:
    """A number, a length or a date as a time on the draft's clock."""
    start = draft.clock.start
    if not _is_date(moment):
        try:
            time = in_log_units(
                moment if isinstance(moment, timedelta) else str(moment), draft.clock, option
            )
        except InputError:
            if start is None:
                raise
            time = np.nan
        if not 0 <= time < (1e100 if start is None else 1e6):
            wanted = "a date such as 2025-03-14, or days" if start else "a finite time"
            raise InputError(f"{option} is '{moment}'. Give {wanted} from the log's start.")
        return time
    if start is None:
        raise InputError(f"{option} is a date, but the log has no dates. Give a number.")
    text = moment.isoformat() if isinstance(moment, date) else str(moment)
    order = options.date_order or {"dmy": "dmy", "mdy": "mdy"}.get(
        draft.details.get("date_order", "")
    )
    seconds = parse_dates([text], order, lambda _: option).seconds[0]
    if np.isnan(seconds):
        raise InputError(f"{option} is '{moment}'. Give a date such as 2025-03-14.")
    return float(seconds - as_seconds(start)) / DAY


def _date_at(clock: Clock, time: float) -> datetime:
    assert clock.start is not None
    return as_datetime(round(as_seconds(clock.start) + time * DAY, 3))


def _cut_times(
    draft: Draft, since: float | None, until: float | None, options: ReadOptions
) -> None:
    times = draft.times
    if since is not None:
        early = times < since - _NEAR * abs(since)
        draft.left_out["before --since"] += int(early.sum())
        times = times[~early]
    if until is not None:
        late = times > until + _NEAR * abs(until)
        draft.left_out["after --until"] += int(late.sum())
        dated = _is_date(options.until) and ":" not in str(options.until)
        if dated and (times[late] < until + 1 - 1e-9).any():
            draft.warnings.append(
                f"--until {options.until} means the start of that day, so its failures are left "
                "out. To keep them, give the next day."
            )
        times, draft.end = np.minimum(times[~late], until), until
    draft.times = times


def _cut_counts(draft: Draft, counts: Array, since: float | None, until: float | None) -> None:
    """Counts cannot be split, so a cut falls on an edge; or it moves the log's own start or end."""
    ends, effort = draft.times, draft.effort
    first, last = 0, len(ends)
    if since is not None and since >= ends[0] * (1 - _NEAR):
        first = _edge(draft, since, "--since") + 1
    if until is not None and until <= (ends[-2] if last > 1 else 0) * (1 + _NEAR):
        last = _edge(draft, until, "--until") + 1
    if first >= last or (since is not None and since >= draft.end):
        raise InputError("No interval lies between --since and --until. Widen them.")
    if until is not None and last == len(ends) and until < draft.end * (1 - _NEAR):
        if draft.clock.start is None:
            _edge(draft, until, "--until")
        ends = np.append(ends[:-1], until)  # the last week or month is not over yet
        draft.notes.append("The last interval ends early, at --until, and keeps its count.")
    if since is not None and since != draft.origin and 0 < since < ends[0] * (1 - _NEAR):
        draft.notes.append("The first interval starts at --since, and keeps its count.")
    draft.left_out.update({"before --since": first, "after --until": len(ends) - last})
    ends, counts = ends[first:last], counts[first:last]
    effort = None if effort is None else effort[first:last]
    quiet = [0.0] if since is not None and since < 0 else []
    quiet += [until] if until is not None and until > ends[-1] * (1 + _NEAR) else []
    at = np.searchsorted(ends, quiet)
    draft.times, draft.counts = np.insert(ends, at, quiet), np.insert(counts, at, 0)
    draft.effort = None if effort is None else np.insert(effort, at, 0)
    draft.end = draft.times[-1]


def _edge(draft: Draft, time: float, option: str) -> int:
    """The interval that ends at `time`."""
    ends = draft.times
    at = min(int(np.searchsorted(ends, time * (1 - _NEAR))), len(ends) - 1)
    if ends[at] > time * (1 + _NEAR):
        near = [ends[at - 1] if at else 0.0, ends[at]]
        dated = draft.clock.start is not None
        shown = [
            f"{_date_at(draft.clock, t)}".removesuffix(" 00:00:00") if dated else f"{t:.12g}"
            for t in near
        ]
        raise InputError(
            f"{option} falls inside an interval, whose count cannot be split. Use {shown[0]} or "
            f"{shown[1]}."
        )
    return at


def _regrouped(log: FailureData, options: ReadOptions, draft: Draft) -> FailureCounts:
    assert options.every is not None
    width = parse_duration(options.every, log.clock, "--every")
    limits.check(log.observed_until / width, limits.INTERVALS, "intervals", "Lengthen --every.")
    draft.notes.append(f"They were grouped by --every {options.every}.")
    draft.details["every"] = width
    if isinstance(log, FailureTimes):
        return log.binned(width)
    assert isinstance(log, FailureCounts)
    group = np.maximum(np.ceil(log.ends / width - 1e-9).astype(int) - 1, 0)
    if ((log.edges[:-1] / width + 1e-9 < group) & (log.counts > 0)).any():
        raise InputError(
            f"--every {options.every} would split an interval whose failures are only counted. "
            "Give a whole multiple of the intervals' length."
        )
    ends = np.append(width * np.arange(1, group[-1] + 1), log.observed_until)
    effort = None if log.effort is None else np.bincount(group, log.effort)
    return FailureCounts(ends, np.bincount(group, log.counts), effort, clock=log.clock)
