"""Numbers, durations and dates in plain words."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from datetime import datetime

from base_models import FailureData, FailureTimes

NONE = "-"  # stands for a value that does not exist

# Control characters and the marks that reorder text.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Text that cannot steer a terminal: control characters appear as their escapes."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def number(value: float | None, digits: int = 3) -> str:
    """
    >>> [number(x) for x in (3419.8, 0.012345, 12.0, 2e12, math.inf)]
    ['3,420', '0.0123', '12', '2e+12', '-']
    """
    if value is None or not math.isfinite(value):
        return NONE
    short = f"{value:.{digits}g}"
    return f"{float(short):,.0f}" if 10 ** (digits - 1) <= abs(float(short)) < 1e9 else short


def fixed(value: float | None, decimals: int = 2) -> str:
    if value is None or not math.isfinite(value):
        return NONE
    return f"{value:.{decimals}f}" if abs(value) < 1e9 else number(value)


def percent(chance: float) -> str:
    """A chance, never rounded to a certainty that it is not."""
    if math.isnan(chance):
        return NONE
    if 0 < chance < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= chance < 1 - 1e-12 else f"{chance:.0%}"


def level(chance: float) -> str:
    """The level of an interval, with the digits that it was given."""
    return f"{100 * chance:.10g}%"


def counted(count: float, noun: str) -> str:
    text = f"{count:,}" if isinstance(count, int) else number(count)
    return f"{text} {noun}{'' if text == '1' else 's'}"


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "." * (not text.endswith("."))


def duration(length: float, data: FailureData) -> str:
    """A length of time with the log's unit; on a calendar, part of a day is in hours or minutes."""
    unit = data.clock.unit or "time units"
    if data.clock.start is not None and 0 < length < 1:
        unit, length = ("hours", length * 24) if length >= 1 / 24 else ("minutes", length * 1440)
    text = number(length)
    return f"{text} {unit.removesuffix('s') if text == '1' else unit}"


def moment(wait: float, data: FailureData, *, short: bool = False) -> str:
    """The date that is `wait` after the end of a dated log; for other logs, the wait itself."""
    if not math.isfinite(wait):
        return "never"
    if data.clock.start is None:
        return number(wait)
    date = data.clock.date(data.observed_until + wait)
    if date is None:
        return "after 9999"
    timed = isinstance(data, FailureTimes) and data.resolution is None and wait < 2
    if short:
        return f"{date:%Y-%m-%d %H:%M}" if timed else f"{date:%Y-%m-%d}"
    return day(date) + (f" at {date:%H:%M}" if timed else "")


def day(date: datetime) -> str:
    return f"{date.day} {date:%B %Y}"


def between(low: float, high: float) -> str:
    """An interval in a table cell."""
    if not math.isfinite(low):
        return NONE if math.isnan(low) else "never"
    return f"{number(low)} to {number(high) if math.isfinite(high) else 'never'}"


def team(debuggers: float) -> str:
    return "a debugger for every fault" if math.isinf(debuggers) else counted(debuggers, "debugger")
