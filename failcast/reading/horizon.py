"""How far ahead to look: a length of time, or a date."""

from __future__ import annotations

from datetime import date

from base_models import FailureData, InputError
from failcast.reading.durations import parse_duration
from failcast.reading.options import Duration


def parse_horizon(value: Duration | date, data: FailureData, option: str = "--horizon") -> float:
    """Measure a horizon from the end of a log.

    Parameters
    ----------
    value : float, str, timedelta, date or datetime
        A length such as ``30`` or ``"2w"``, or on a dated log the date to look ahead to. A date
        without a time means the start of that day.
    data : FailureData
        The log.
    option : str
        What to call the value in an error.

    Returns
    -------
    float
        The length, in the log's unit.

    Raises
    ------
    InputError
        If the length is not positive, or the date is not after the end of a dated log.

    Examples
    --------
    >>> from failcast.reading import read
    >>> parse_horizon("2025-03-31", read(["2025-03-01", "2025-03-04", "2025-03-11"]))
    20.0
    """
    try:
        return parse_duration(str(value) if isinstance(value, date) else value, data.clock, option)
    except InputError as error:
        from failcast.reading.moments import is_dated, on_clock  # late: lengths start sooner

        if not is_dated(value):
            dates = " A date such as 2025-05-31 works too." * (data.clock.start is not None)
            raise InputError(f"{error}{dates}") from None
    details = data.source.details if data.source else {}
    length = on_clock(value, data.clock, option, details) - data.observed_until
    if length < 1e-9:
        end = f"{data.clock.date(data.observed_until):%Y-%m-%d %H:%M}".removesuffix(" 00:00")
        raise InputError(f"{option} is {value}, but the log runs until {end}. Give a later date.")
    return length
