"""From a source to failure logs. The pipeline is imported late: bundled sets start sooner."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any, Unpack

from base_models import FailureData, InputError
from base_models.arrays import Array
from failcast import bundled
from failcast.keywords import ReadKeywords
from failcast.reading.options import ReadOptions

_FOR_ANY_LOG = ("since", "until", "last", "every", "unit", "covariates")


def read(source: Any, **options: Unpack[ReadKeywords]) -> FailureData:
    """Read a failure log, and record in its ``source`` how it was read.

    Parameters
    ----------
    source : path, str, file, DataFrame, Series, list, array, dict or FailureData
        A file, ``"-"`` for standard input, a bundled set's name, or data in memory.
    kind : {"gaps", "times", "counts", "dates"}, optional
        What the data holds. By default the names and values of the columns settle it.
    column, sheet : str or int, optional
        The column that holds the failures, and the workbook's sheet: a name or a position from 1.
    where : str, list of str or dict, optional
        Rows to keep (``"Type=Bug"``) or to drop (``"Type!=Story"``). Values for one column are
        alternatives, every column must match, and ``*`` stands for any text.
    since, until : float, str or date, optional
        Where the clock starts and where observation ends. ``until="today"`` counts the quiet
        spell since the last failure.
    last : float, str or timedelta, optional
        Keep only so long before the end of observation, such as ``"90d"``.
    dayfirst, monthfirst : bool, optional
        How to read 01/02/2025, where no date in the column settles it.
    encoding : str, optional
        The encoding of a text file. By default it is detected.
    decimal : {".", ","}, optional
        The decimal mark, where values such as 1,234 leave it open.
    unit : str, optional
        Name the unit of a numeric log, or convert one that names its own.
    every : float, str or timedelta, optional
        Group the failures into counts, in intervals of this length.
    effort : str or int, optional
        The column of testing effort that goes with counts, or ``"none"``.
    effort_kind : {"interval", "total"}, optional
        Whether that effort is by interval or a running total.
    covariates : str or list of str, optional
        The columns with the amount of each test activity in each interval of counts.

    Returns
    -------
    FailureTimes or FailureCounts
        ``source.summary`` says how it was read, and ``source.warnings`` what is in doubt.

    Raises
    ------
    InputError
        If the data or an option is wrong, or the data can be read in two ways.

    Examples
    --------
    >>> read([9, 12, 11, 4], until=40)
    <FailureTimes: 4 failures until 40>
    """
    chosen = ReadOptions.of(options)
    if (log := _ready(source, chosen)) is not None:
        return _adjusted(log, chosen)
    from failcast.reading.pipeline import Reading, naming

    with naming(source):
        reading = Reading(source, chosen)
        return reading.log()


def read_groups(
    source: Any, group_by: str, **options: Unpack[ReadKeywords]
) -> dict[str, FailureData | InputError]:
    """Read one log for each value of a column.

    Parameters
    ----------
    source : path, file, DataFrame, list or dict
        A table, as for `read`.
    group_by : str
        The column. A row that lists several values, such as ``bug, ui``, is in each group.
    **options
        The options of `read`.

    Returns
    -------
    dict
        Each group's log by its name, or the `InputError` that kept it from being read.
    """
    chosen = ReadOptions.of(options)
    if _ready(source, chosen) is not None:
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


def read_plan(source: Any, names: Sequence[str]) -> dict[str, Array]:
    """Read a plan: a table with a row for each coming interval.

    Parameters
    ----------
    source : path, file, DataFrame, list or dict
        The table, in any format that `read` takes.
    names : sequence of str
        The columns to read, in any case. ``"effort"`` also finds one such as "E" or "Test cases".

    Returns
    -------
    dict of str to ndarray
        The values of each name, none negative.

    Raises
    ------
    InputError
        If a column is not there, or a value is missing, negative or no number.

    Examples
    --------
    >>> read_plan({"Week": [18, 19], "E": [4, 2.5]}, ["effort"])["effort"].tolist()
    [4.0, 2.5]
    """
    from failcast.reading.pipeline import naming
    from failcast.reading.plans import planned

    with naming(source):
        return planned(source, names)


def is_bundled(source: Any) -> bool:
    """Tell whether this names a bundled set. A file of that name wins."""
    named = isinstance(source, str) and source.casefold() in bundled.names()
    return named and not os.path.isfile(source)  # noqa: PTH113


def _ready(source: Any, options: ReadOptions) -> FailureData | None:
    """The source, if it is a log already or names a bundled one."""
    if isinstance(source, FailureData):
        return source
    if not is_bundled(source):
        return None
    return bundled.load(source.casefold(), covariates=options.covariates is not None)


def _adjusted(log: FailureData, options: ReadOptions) -> FailureData:
    given = set(options.given())
    if options.kind == log.kind:
        given.remove("kind")
    allowed = {*_FOR_ANY_LOG, *["effort"] * (options.effort == "none")}
    options.refuse(given - allowed, "this is a finished log, not a table to read")
    if not given:
        return log
    from failcast.reading.pipeline import adjusted

    return adjusted(log, options)
