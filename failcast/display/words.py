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
_SECONDS = {"milliseconds": 1e-3, "seconds": 1, "minutes": 60, "hours": 3600, "days": 86400}
_SECONDS |= {"weeks": 7 * 86400, "months": 365.25 / 12 * 86400, "years": 365.25 * 86400}
_SOON = 1.0  # days; the time of day means nothing in a forecast that looks further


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


def loss(name: str) -> str:
    return "pinball loss" if name == "pinball" else name.upper()


def counted(count: float, noun: str) -> str:
    text = f"{count:,}" if isinstance(count, int) else number(count)
    return f"{text} {noun}{'' if text == '1' else 's'}"


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "." * (not text.endswith("."))


def duration(length: float, data: FailureData) -> str:
    """A length that was given or measured, in the largest unit in which it is a round number.

    >>> from base_models import Clock
    >>> log = FailureTimes([1, 2], clock=Clock("seconds"))
    >>> [duration(x, log) for x in (18_000, 5_000, 5_400)]
    ['5 hours', '5,000 seconds', '1.5 hours']
    """
    for name, size in _units(data):
        amount = length / size
        fits = 1 <= amount < 1e9 if size >= 1 else length < 1 <= amount <= 180
        if fits and math.isclose(amount, round(2 * amount) / 2):
            return _amount(f"{amount:,.10g}", name)
    name, size = unit_for(length, data) if length < 1 else _own_unit(data)
    return _amount(number(length / size), name)


def span(length: float, data: FailureData) -> str:
    """A length that was estimated, as a person would say it.

    >>> from base_models import Clock
    >>> log = FailureTimes([1, 2], clock=Clock("minutes"))
    >>> [span(x, log) for x in (0.0341, 28.2, 2000)]
    ['2 seconds', '28 minutes', '33 hours']
    """
    if length < 1 and whole_days(data):
        return "less than a day"
    name, size = unit_for(length, data)
    return _amount(number(length / size, 2 if length / size < 100 else 3), name)


def spans(low: float, high: float, data: FailureData, link: str = "and") -> str:
    """Two lengths, which name their unit once if they share it."""
    first, second = span(low, data), span(high, data)
    figure, _, unit = first.partition(" ")
    shared = second.partition(" ")[2] in (unit, f"{unit}s")
    return f"{figure if shared else first} {link} {second}"


def unit_for(length: float, data: FailureData) -> tuple[str, float]:
    """The unit that suits a length, and its size on the log's clock."""
    units = _units(data)
    fitting = (unit for unit in units if length >= unit[1] * (1 if unit[1] == 1 else 2))
    return next(fitting, units[-1]) if length > 0 else _own_unit(data)


def whole_days(data: FailureData) -> bool:
    """Whether a log has dates but no times of day."""
    finest = data.resolution or 0 if isinstance(data, FailureTimes) else data.lengths.max()
    return data.clock.start is not None and bool(finest >= 1)


def moment(
    wait: float, data: FailureData, *, short: bool = False, beside: float | None = None
) -> str:
    """The date that is `wait` after the end of a dated log; for other logs, the wait itself.

    It has a time of day if the log has them, and the wait (or the one it stands `beside`) is short.
    """
    if not math.isfinite(wait):
        return "never"
    if data.clock.start is None:
        return number(wait)
    date = data.clock.date(data.observed_until + wait)
    if date is None:
        return "after 9999"
    timed = not whole_days(data) and (wait if beside is None else beside) < _SOON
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


def _own_unit(data: FailureData) -> tuple[str, float]:
    return data.clock.unit or "time units", 1.0


def _units(data: FailureData) -> list[tuple[str, float]]:
    """The units that a log's lengths may be told in, from the largest.

    Hours of testing do not add up to days, and a working day has no known length.
    """
    own, _ = _own_unit(data)
    if own not in _SECONDS:
        return [(own, 1.0)]
    others = ["hours", "minutes", "seconds", *["days"] * (_SECONDS[own] > _SECONDS["days"])]
    names = sorted({own, *others}, key=lambda name: -_SECONDS[name])
    return [(name, _SECONDS[name] / _SECONDS[own]) for name in names]


def _amount(figure: str, unit: str) -> str:
    return f"{figure} {unit.removesuffix('s') if figure == '1' else unit}"
