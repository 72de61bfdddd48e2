"""Dates as trackers and people write them. Day and month order is settled over a whole column."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import chain

import numpy as np

from base_models import InputError
from base_models.arrays import Array
from failcast.reading.cells.text import plain, quoted, unaccented

DAY = 86400.0
_EPOCH = datetime(1970, 1, 1)
_SERIAL_EPOCH = 25569  # the same day, as a spreadsheet counts
_MONTH_NAMES = (  # English, German, French, Spanish, Portuguese, Italian, Dutch, Russian, Chinese
    "january januar janvier enero janeiro gennaio januari января январь 一月",
    "february februar fevrier febrero fevereiro febbraio februari февраля февраль 二月",
    "march marz mrz mars marzo marco maart mrt марта 三月",
    "april avril abril aprile апреля апрель 四月",
    "may mai mayo maio maggio mei мая май 五月",
    "june juni juin junio junho giugno июня июнь 六月",
    "july juli juillet julio julho luglio июля июль 七月",
    "august aout agosto augustus августа 八月",
    "september septembre septiembre setembro settembre сентября сентябрь 九月",
    "october oktober octobre octubre outubro ottobre октября октябрь 十月",
    "november novembre noviembre novembro ноября ноябрь 十一月",
    "december dezember decembre diciembre dezembro dicembre декабря декабрь 十二月",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"
}
# Zones whose abbreviation means one thing. A time in any other zone is read as it is written.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "jst": 9, "kst": 9}
_ZONES |= {"est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}

_TIME = re.compile(
    r"(?:t|(?P<before>上午|下午|午前|午後|오전|오후) ?|(?<!\d))"
    r"(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?|(?= ?[ap]m\b))"
    r"(?: ?(?P<after>[ap]\.? ?m\b\.?|上午|下午))?"
    r"(?: ?(?P<zone>z|utc|gmt|[a-z]{1,3}[sde]t)(?![a-z]))?"
    r"(?: ?(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?"
)
_FILLER = re.compile(
    r"\b(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|at|of|de|um|uhr)\b"
    r"|(?<=\d)(?:st|nd|rd|th)\b|(?:星期|周).|\([^()]*\)|\[[^][]*\]"
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d[\d:.+Z-]*)?|\d{8}T\d{4}[\d.+Z-]*")
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/.]) ?(\d\d?) ?\2 ?(\d{1,4})\.?")
_CJK = re.compile(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월](?: ?(\d\d?) ?[日号일]?)?")
_MONTH_ONLY = re.compile(r"((?:19|20)\d\d)[-/](\d\d?)|(\d\d?)/((?:19|20)\d\d)")
_WEEK = re.compile(r"(\d{4})-?w(\d\d)")
_LONGEST = 80  # characters


# Seconds since 1970 under each order of day, month and year; NaN where that is no date.
_Readings = tuple[float, float, float]
_ORDERS = ("dmy", "mdy", "ymd")
_NO_DATE = (math.nan, math.nan, math.nan)


@dataclass(frozen=True)
class Dates:
    seconds: Array  # since 1970, with NaN for each cell that is no date
    zoned: bool = False  # whether offsets were given, so that these are UTC
    order: str | None = None  # where the spelling left a choice


def is_date(text: str) -> bool:
    return not all(map(math.isnan, _parse(text)[:3]))


def is_time_of_day(text: str) -> bool:
    return bool(_TIME.fullmatch(plain(text).casefold()))


def as_datetime(seconds: float) -> datetime:
    return _EPOCH + timedelta(seconds=seconds)


def as_seconds(moment: date) -> float:
    if not isinstance(moment, datetime):
        return (moment - _EPOCH.date()).days * DAY
    return (moment - _EPOCH).total_seconds() if moment.tzinfo is None else moment.timestamp()


def parse_dates(cells: Sequence[str], order: str | None, place: Callable[[int], str]) -> Dates:
    """Read a column in one order: the one given ("dmy" or "mdy"), or the only one that fits."""
    parsed = np.fromiter(chain.from_iterable(map(_parse, cells)), float).reshape(-1, 4)
    readings, zoned = dict(zip(_ORDERS, parsed.T, strict=False)), bool(parsed[:, 3].any())
    dmy, mdy, ymd = readings.values()
    only_dmy, only_mdy = np.isnan(mdy) & ~np.isnan(dmy), np.isnan(dmy) & ~np.isnan(mdy)
    if order is None and _year_leads(dmy, mdy, ymd):
        return Dates(ymd, zoned, "ymd")
    if np.array_equal(dmy, mdy, equal_nan=True):
        return Dates(dmy, zoned)

    def example(rows: np.ndarray) -> str:
        row = int(np.argmax(rows))
        return f"{quoted(cells[row])} ({place(row)})"

    if only_dmy.any() and only_mdy.any():
        raise InputError(
            f"The dates mix two orders: {example(only_dmy)} has the day first, and "
            f"{example(only_mdy)} the month. Neither --dayfirst nor --monthfirst fits them all; "
            "export them again in one format, such as 2025-03-14."
        )
    proven = "dmy" if only_dmy.any() else "mdy" if only_mdy.any() else None
    if proven and order and proven != order:
        asked = "--dayfirst" if order == "dmy" else "--monthfirst"
        raise InputError(f"{example(only_dmy | only_mdy)} is no date under {asked}. Leave it out.")
    if (order := proven or order) is None:
        raise InputError(
            f"The order of day and month is open: {example(np.abs(dmy - mdy) > 0)} can be read "
            "both ways, and no date settles it. Add --dayfirst or --monthfirst."
        )
    return Dates(readings[order], zoned, order)


def dates_from_numbers(values: Array, *, serial: bool) -> Dates | None:
    """Dates kept as numbers: 20250314, Unix time, or (if `serial`) a spreadsheet's day count."""
    known = values[~np.isnan(values)]
    middle = np.median(known) if known.size else 0
    if 19000101 <= middle <= 21001231:
        days = [
            _day(int(n // 10000), int(n // 100 % 100), int(n % 100)) if 0 < n < 1e8 else math.nan
            for n in values
        ]
        return Dates(np.array(days)) if np.isfinite(days).mean() > 0.5 else None
    if serial and 20_000 <= middle < 80_000:
        serials = np.where((values > 0) & (values < 1e5), values, math.nan)
        return Dates(np.round((serials - _SERIAL_EPOCH) * DAY))
    for per_second in (1, 1e3, 1e6, 1e9):
        if 3e8 <= middle / per_second < 5e9:
            seconds = values / per_second
            return Dates(np.where((seconds > 0) & (seconds < 1e10), seconds, math.nan), zoned=True)
    return None


def _year_leads(dmy: Array, mdy: Array, ymd: Array) -> bool:
    """25/03/14 has the year first if the other orders would scatter the log over decades."""
    dated = ~(np.isnan(dmy) & np.isnan(mdy) & np.isnan(ymd))
    if not dated.any() or np.isnan(ymd[dated]).any():
        return False
    spans = [np.ptp(other[dated]) for other in (dmy, mdy) if not np.isnan(other[dated]).any()]
    least = max(4 * np.ptp(ymd[dated]), 8 * 365 * DAY)
    return all(span > least for span in spans) and bool(spans or np.ptp(ymd[dated]) < 1500 * DAY)


def _parse(text: str) -> tuple[float, float, float, bool]:
    """A cell's readings, and whether it names its zone."""
    if len(text) > _LONGEST:
        return *_NO_DATE, False
    if _ISO.fullmatch(text):
        try:
            moment = datetime.fromisoformat(text)
            return *_only(as_seconds(moment)), moment.tzinfo is not None
        except ValueError:
            pass  # 24:00, for one
    text = plain(text).casefold()
    time = _TIME.search(text)
    if time is None:
        return *_days(text), False
    dmy, mdy, ymd = _days(f"{text[: time.start()]} {text[time.end() :]}")
    clock, zoned = _time_of_day(time[0])
    return dmy + clock, mdy + clock, ymd + clock, zoned


@lru_cache(maxsize=20_000)
def _time_of_day(text: str) -> tuple[float, bool]:
    """Seconds from midnight (in UTC, if it names its zone), and whether it does."""
    if not (time := _TIME.fullmatch(text)):
        return math.nan, False
    hour, minute = int(time["hour"]), int(time["minute"] or 0)
    second = float((time["second"] or "0").replace(",", "."))
    if (half := time["before"] or time["after"]) and hour <= 12:
        hour = hour % 12 + 12 * half.startswith(("p", "下午", "午後", "오후"))
    if hour * 60 + minute > 24 * 60 or minute > 59 or second >= 61:
        return math.nan, False
    offset = _ZONES.get(time["zone"], 0) * 60
    if time["sign"]:
        offset = int(f"{time['sign']}1") * (int(time["hours"]) * 60 + int(time["minutes"] or 0))
    return hour * 3600 + (minute - offset) * 60 + second, bool(time["sign"]) or time[
        "zone"
    ] in _ZONES


@lru_cache(maxsize=20_000)
def _days(text: str) -> _Readings:
    text = _FILLER.sub(" ", unaccented(text)).strip(" ,-")
    if match := _NUMERIC.fullmatch(text):
        first, middle, last = match[1], int(match[3]), match[4]
        if len(first) == 4:
            return _only(_day(int(first), middle, int(last)))
        ymd = _day(_year(first), middle, int(last)) if len(first) == len(last) == 2 else math.nan
        year = _year(last)
        return (_day(year, middle, int(first)), _day(year, int(first), middle), ymd)
    if match := _CJK.fullmatch(text):
        return _only(_day(int(match[1]), int(match[2]), int(match[3] or 1)))
    if match := _MONTH_ONLY.fullmatch(text):
        return _only(_day(int(match[1] or match[4]), int(match[2] or match[3]), 1))
    if match := _WEEK.fullmatch(text):
        try:
            return _only(as_seconds(date.fromisocalendar(int(match[1]), int(match[2]), 1)))
        except ValueError:
            return _NO_DATE
    return _only(_day_with_month_name(text))


def _day_with_month_name(text: str) -> float:
    parts = re.findall(r"\d\d?月|\d+|[^\W\d]+|[^-/., ]", text)
    numbers = [part for part in parts if part.isdecimal()]
    names = [part for part in parts if not part.isdecimal()]
    if len(names) != 1:
        return math.nan
    month = int(names[0][:-1]) if names[0][0].isdecimal() else _MONTHS.get(names[0], 0)
    if len(numbers) == 1 and len(numbers[0]) == 4:
        return _day(int(numbers[0]), month, 1)
    if len(numbers) != 2:
        return math.nan
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _day(_year(year), month, int(day))


def _year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 69 else 1900)
    return int(digits) if len(digits) == 4 else 0


def _day(year: int, month: int, day: int) -> float:
    try:
        return as_seconds(date(year, month, day))
    except (ValueError, OverflowError):
        return math.nan


def _only(seconds: float) -> _Readings:
    """A spelling with one reading. Years such as 0001 and 9999 stand for "no date"."""
    if not -3e9 < seconds < 1e10:
        return _NO_DATE
    return (seconds, seconds, seconds)
