"""Units of time, and lengths of time such as "2w"."""

from __future__ import annotations

import math
import re
from datetime import timedelta

from base_models import Clock, InputError
from failcast.reading.options import Duration

_DAY = 86400.0
_UNITS = {
    "milliseconds": (0.001, "ms msec millisecond 毫秒"),
    "seconds": (1.0, "s sec secs second 秒"),
    "minutes": (60.0, "min mins minute 分钟"),
    "hours": (3600.0, "h hr hrs hour 小时"),
    "days": (_DAY, "d day 天"),
    "weeks": (7 * _DAY, "w wk wks week 周"),
    "months": (365.25 / 12 * _DAY, "mo month 月"),
    "years": (365.25 * _DAY, "y yr yrs year 年"),
}
_SPELLINGS = {word: unit for unit, (_, words) in _UNITS.items() for word in (unit, *words.split())}
_PART_TIME = re.compile(r"\b(work|business)", re.I)  # how many make a week is not known
_LENGTH = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([^\W\d]*)")


def unit_in(text: str) -> str | None:
    """The unit of time that a phrase names: "hours" for "CPU time (hrs)"."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=\w)['\u2019]s\b", "", text.casefold()))
    return next((_SPELLINGS[word] for word in reversed(words) if word in _SPELLINGS), None)


def unit_named(word: str) -> str | None:
    """The unit of time that is spelled so: "hours" for "Hrs"."""
    return _SPELLINGS.get(word.strip().casefold())


def unit_ratio(unit: str, other: str) -> float:
    """How many of `other` make one `unit`."""
    return _UNITS[unit][0] / _UNITS[other][0]


def parse_duration(value: Duration, clock: Clock, option: str = "--horizon") -> float:
    """A positive length of time in the log's unit, from a number, a timedelta or text.

    >>> parse_duration("2w", Clock("days"))
    14.0
    """
    length = in_log_units(value, clock, option)
    if not 0 < length < math.inf:
        raise InputError(f"{option} is {value}; give a positive, finite length of time.")
    return length


def in_log_units(value: Duration, clock: Clock, option: str) -> float:
    """As `parse_duration`, for a length of any sign."""
    if isinstance(value, timedelta):
        amount, unit = value.total_seconds(), "seconds"
    elif (match := _LENGTH.fullmatch(str(value).strip().casefold())) and not match[2]:
        return float(match[1])
    elif match and match[2] in _SPELLINGS:
        amount, unit = float(match[1]), _SPELLINGS[match[2]]
    else:
        raise InputError(
            f"{option} is '{value}'; give a finite number in the log's unit, or a length such as "
            "90min, 12h, 30d, 2w, 6mo or 1y."
        )
    own = unit_in(clock.unit or "")
    if own is None or (own != unit and _PART_TIME.search(clock.unit or "")):
        known = f"counts in {clock.unit}" if clock.unit else "does not say its unit"
        raise InputError(
            f"{option} is {value}, but the log {known}. Give a plain number on the log's own "
            "clock, or name its unit with --unit."
        )
    return amount * _UNITS[unit][0] / _UNITS[own][0]
