"""From a source to failure logs. The pipeline is imported late: bundled sets start sooner."""

from __future__ import annotations

import os
from typing import Any

from base_models import FailureData, InputError
from failcast import bundled
from failcast.reading.options import ReadOptions

_FOR_ANY_LOG = ("since", "until", "last", "every", "unit")


def read(source: Any, **options: Any) -> FailureData:
    """Read a failure log, and record in its `source` how it was read.

    `source` is a path, "-" for standard input, a bundled set's name, an open file, a DataFrame, a
    Series, a list, an array or a log. The options are the fields of `ReadOptions`, and mean what
    the flags of the same names do. Whatever is wrong or ambiguous raises an `InputError`.

    >>> read([9, 12, 11, 4], until=40)
    <FailureTimes: 4 failures until 40>
    """
    chosen = ReadOptions.of(options)
    if (log := _ready(source)) is not None:
        return _adjusted(log, chosen)
    from failcast.reading.pipeline import Reading, naming

    with naming(source):
        reading = Reading(source, chosen)
        return reading.log()


def read_groups(source: Any, group_by: str, **options: Any) -> dict[str, FailureData | InputError]:
    """Read one log for each value of a column. A group that cannot be read gets its error."""
    chosen = ReadOptions.of(options)
    if _ready(source) is not None:
        raise InputError("--group-by needs a table with that column, and this is a single log.")
    from failcast.reading.pipeline import Reading, naming

    with naming(source):
        reading = Reading(source, chosen, str(group_by))
    logs: dict[str, FailureData | InputError] = {}
    for name in reading.groups:
        try:
            logs[name] = reading.log(name)
        except InputError as error:
            logs[name] = error
    return logs


def _ready(source: Any) -> FailureData | None:
    """The source, if it is a log already or names a bundled one. A file of that name wins."""
    if isinstance(source, FailureData):
        return source
    if isinstance(source, str) and source.casefold() in bundled.names():
        return None if os.path.isfile(source) else bundled.load(source.casefold())  # noqa: PTH113
    return None


def _adjusted(log: FailureData, options: ReadOptions) -> FailureData:
    given = set(options.given())
    if options.kind == log.kind:
        given.remove("kind")
    options.refuse(given - set(_FOR_ANY_LOG), "this is a finished log, not a table to read")
    if not given:
        return log
    from failcast.reading.pipeline import adjusted

    return adjusted(log, options)
