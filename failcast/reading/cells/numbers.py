"""Numbers as people write them. The decimal mark is settled over a whole column."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from base_models import InputError
from base_models.arrays import Array
from failcast.reading.cells.text import plain, quoted
from failcast.reading.durations import unit_named, unit_ratio


def _spelling(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{grouping} '\u2019]\d{{3}})+|\d+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?")


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}
_TO_PYTHON = {
    ".": str.maketrans("", "", ", '\u2019"),
    ",": str.maketrans(",", ".", ". '\u2019"),
}
_STOPWATCH = re.compile(r"(?:(\d+) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_ISO_LENGTH = re.compile(
    r"P(?=.*\d)(?:(\d+)D)?T?(?:(\d+)H)?(?:(?<=[HT])(\d+)M)?(?:(\d+(?:\.\d+)?)S)?"
)
_WITH_UNIT = re.compile(r"([-+]?[\d.,]+) ?([^\W\d]+)")
_PART = re.compile(r"(\d+) ?([dhms])[a-z]*")
_IN_PARTS = re.compile(r"(\d+ ?(d|days?|h|hrs?|hours?|m|mins?|s|secs?) ?)+")  # 9h 30m
_HOURS = {"d": 24, "h": 1, "m": 1 / 60, "s": 1 / 3600}
_LARGEST = 1e100  # past any log, and far from overflow
_LONGEST = 60  # characters


def is_number(text: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    if len(text) > _LONGEST:
        return False
    text = plain(text)
    return any(spelling.fullmatch(text) for spelling in _SPELLINGS.values())


def is_duration(text: str) -> bool:
    """Whether this is a length of time, like 1:30:00, 9 h or 9h 30m."""
    return len(text) <= _LONGEST and _without_unit(plain(text))[1] is not None


def parse_numbers(
    cells: Sequence[str], decimal: str | None = None, separator: str | None = None
) -> tuple[Array, str | None]:
    """The values, with NaN for each cell that has none, and their unit if the cells name it.

    >>> parse_numbers(["1.234,5", "7", "n/a"])[0].tolist()
    [1234.5, 7.0, nan]
    """
    joined = "".join(cells)
    if joined.isascii() and joined.isdigit() and all(cells) and max(map(len, cells)) < _LONGEST:
        return np.fromiter(map(float, cells), float, len(cells)), None  # ids, at full speed
    texts = [plain(cell) if len(cell) <= _LONGEST else "" for cell in cells]
    sample = [text for text in texts[:100] if text]
    if 2 * sum(map(is_duration, sample)) <= len(sample):
        return _plain_numbers(texts, decimal, separator), None
    amounts, units = zip(*map(_without_unit, texts), strict=True)
    unit = next(filter(None, units))
    ratios = [unit_ratio(own, unit) if own else math.nan for own in units]
    return _plain_numbers(amounts, decimal, separator) * ratios, unit


def _without_unit(text: str) -> tuple[str, str | None]:
    if match := _STOPWATCH.fullmatch(text) or _ISO_LENGTH.fullmatch(text):
        days, hours, minutes, seconds = map(float, match.groups("0"))
        return repr(24 * days + hours + minutes / 60 + seconds / 3600), "hours"
    if (match := _WITH_UNIT.fullmatch(text)) and is_number(match[1]) and match[2] != "m":
        return match[1], unit_named(match[2])
    if _IN_PARTS.fullmatch(text):
        return repr(sum(int(n) * _HOURS[unit] for n, unit in _PART.findall(text))), "hours"
    return text, None


def _plain_numbers(texts: Sequence[str], decimal: str | None, separator: str | None) -> Array:
    mark = decimal or _decimal_mark(texts, separator)
    fits, table = _SPELLINGS[mark].fullmatch, _TO_PYTHON[mark]
    values = np.array([float(text.translate(table)) if fits(text) else math.nan for text in texts])
    return np.where(np.abs(values) < _LARGEST, values, math.nan)


def _decimal_mark(texts: Sequence[str], separator: str | None) -> str:
    """Cells such as 2,5 or 1,234.5 prove the mark. Cells such as 1,234 leave it open."""
    marked = [text for text in texts if "," in text or "." in text]
    bare = [text for text in texts if text.isdigit()]
    hundreds = len(marked) > 2 and any(len(text) == 3 for text in bare)  # as in 548 and 1.233
    if separator != ";" and not hundreds and not any("," in text for text in marked):
        return "."
    proofs, unsure = {".": 0, ",": 0}, []
    for text in marked:
        fitting = [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]
        if len(fitting) == 1:
            proofs[fitting[0]] += 1
        elif fitting:
            unsure.append(text)
    if any(proofs.values()) or not unsure:
        return max(proofs, key=proofs.__getitem__)
    seen = "," if "," in unsure[0] else "."
    if any(len(text) > 3 for text in bare):  # thousands are not grouped here
        return seen
    if separator == ";" and not bare:
        return seen
    if separator == seen == "," and bare:
        return "."
    raise InputError(
        f"{quoted(unsure[0])} can be read with a decimal mark or with a thousands separator. "
        "Name the decimal mark with --decimal . or --decimal ,"
    )
