"""Where the parts of a date stand. A shape is a date with 0 for each digit: "00/mar/00 0:00 pm"."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from failcast.reading.cells.languages import AM, NUMBERED_MONTH, PM, Language, english, languages

# Zones whose abbreviation means one thing. A time in any other zone is read as it is written.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "jst": 9, "kst": 9}
_ZONES |= {"est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}

_ZONE = (  # git has the year before it, and others AM or PM
    r"(?P<kept>(?: ?[^\W\d][^-+0/]{0,6}?| 0000)(?= (?:z|utc|gmt|[a-z]{1,3}[sde]t|[-+]0)))?"
    r"(?: ?(?P<zone>z|utc|gmt|msk|[a-z]{1,3}[sde]t)(?![a-z]))?"
    r"(?: ?(?P<sign>[-+])(?P<zone_hour>00?):?(?P<zone_minute>00)?(?![0/.])"
    r"(?: [a-z]{3,5}$| [-+]0+$)?)?"  # Go gives the zone's name too
)
_TIMES = [  # in the order in which they are tried
    re.compile(f"(?:[:_]|@ |(?<!0)){time}{_ZONE}")
    for time in (
        r"(?P<hour>00?):(?P<minute>00)(?::(?P<second>00)"
        r"(?:(?:\.|[,:](?=000))(?P<fraction>0+))?)?(?!0)",
        r"(?P<hour>00?) ?[h時时点시] ?(?P<minute>00?)(?!0) ?[分분]?(?: ?(?P<second>00?) ?[秒초])?",
        r"(?<=0{8}[t _-])(?P<hour>00)(?P<minute>00)(?:(?P<second>00)(?:\.(?P<fraction>0+))?)?",
        r"(?P<hour>00?)(?= ?[ap]\.?m\b)",
        r"(?<=.{6}[ t_-])(?=00?.00[.-]|(?<!-00 ))(?P<hour>00?)[.-](?P<minute>00)"
        r"(?:[.-](?P<second>00)(?:[.,](?P<fraction>0+))?)?(?![0.])",
    )
]
_ASIDE = re.compile(
    r"^(\[|'|=\"|date: )|[]\"]$|\([^()0]*\)|(?<=.)\[[^][]*\]| [a-z]+/[a-z_]+$| m=[-+][0.]+$"
)
_NUMERIC = re.compile(r" *(0+) ?([-/.]) ?(00?) ?\2 ?(0+)[. ]*")
_UNLIKE_A_DATE = re.compile(r'[;|\t=#:"]|,[^ ]|0{5}')

Span = tuple[int, int]


@dataclass(frozen=True)
class Spelling:
    """Where the digits of each part stand in dates of one shape."""

    fields: dict[str, Span]  # year, month, week, day, hour, ...; first and next, if they may swap
    month: int = 0  # where it is named
    half: int = 0  # AM or PM
    zone: int | None = None  # hours ahead of UTC, where it is named
    sign: int = 0  # of the offset, where there is one


@lru_cache(maxsize=20_000)
def spelling_of(shape: str, thorough: bool = False) -> tuple[Spelling, Language] | None:
    """How a shape is a date, in the first language in which it is one."""
    if found := spelling_in(shape, english()):
        return found, english()
    for time, rest in _times(shape):
        if _UNLIKE_A_DATE.search(rest) or len(rest.split()) > 9 or not re.search(r"[^\W\d]", rest):
            continue
        sizes = "".join(str(len(run)) for run in re.findall("0+", rest))
        usual = bool(time) or shape[0] == "0" or not shape.isascii()  # "Office 2019" is not
        if re.fullmatch("[12]{0,2}4|4[12]{1,2}" + "|[12]{1,2}2" * usual, sizes):
            for language in languages(all_of_them=thorough or usual):
                if found := spelling_in(shape, language):
                    return found, language
    return None


def spelling_in(shape: str, language: Language) -> Spelling | None:
    """How a shape is a date in this language, if it is one."""
    for time, rest in _times(shape):
        if (words := _words(rest, language)) and (day := _day(*words, language)):
            if time is None:
                return day
            after = [word for word, at in words[1] if at >= time.end() and word.isascii()]
            if language is not english() and not day.half and language.weekdays & {*after}:
                continue  # "du" after a time is Hungarian for PM, and no Swiss Thursday
            parts = time.groupdict().items()
            digits = {name: time.span(name) for name, text in parts if text and text[0] == "0"}
            sign = int(f"{time['sign']}1") if time["sign"] else 0
            return replace(
                day, fields=day.fields | digits, zone=_ZONES.get(time["zone"]), sign=sign
            )
    return None


def _times(shape: str) -> Iterator[tuple[re.Match[str] | None, str]]:
    """Each way to take a time of day out of a shape, and what is left in its place."""
    shape = _ASIDE.sub(lambda aside: " " * len(aside[0]), shape).rstrip()
    for pattern in _TIMES:
        if pattern is _TIMES[-1]:  # 14.05 is a time only if the date is whole without it
            yield None, shape
        if time := pattern.search(shape):
            start, end = time.span("kept") if time["kept"] else 2 * (time.end(),)
            kept = shape[: time.start()].ljust(start) + shape[start:end]
            yield time, kept.ljust(time.end()) + shape[time.end() :]


def _words(rest: str, language: Language) -> tuple[str, list[tuple[str, int]]] | None:
    """A shape without its phrases, and each with its place; None if one is unknown."""
    found, at = [], 0
    while at < len(rest):
        ends = range(min(len(rest), at + 24), at, -1) if rest[at] not in " ,./-" else ()
        whole = (end for end in ends if not re.fullmatch("[a-z]{2}|00", rest[end - 1 : end + 1]))
        if end := next((end for end in whole if rest[at:end] in language.meanings), 0):
            found.append((rest[at:end], at))
            rest = rest[:at] + re.sub("[^0]", " ", rest[at:end]) + rest[end:]
        elif rest[at] not in " ,./-0" and rest[at:].rstrip() != "w00":
            return None
        at = end or at + 1
    return rest, found


def _day(rest: str, phrases: list[tuple[str, int]], language: Language) -> Spelling | None:
    meanings = [language.meanings[phrase] for phrase, _ in phrases]
    half = PM if PM in meanings else AM if AM in meanings else 0
    runs = [run.span() for run in re.finditer("0+", rest)]
    named = [phrase for phrase, _ in phrases if language.meanings[phrase] > 0]
    if len(named) + len(runs) > 3 and named[:1] and named[0] in language.weekdays:
        del named[0]
    fields: dict[str, Span] = {}
    for (_, at), meaning in zip(phrases, meanings, strict=True):
        if meaning == NUMBERED_MONTH and not fields and not named:
            fields["month"] = next(run for run in runs if run[1] > at)
            runs.remove(fields["month"])
    sizes = "".join("n" if end - start < 3 else str(end - start) for start, end in runs)
    bare = rest.replace(",", " ").strip(" -")
    if len(named) + len(fields) == 1:
        names = {"4": "year", "4n": "year day", "n4": "day year", "nn": "day year"}.get(sizes)
    elif named or fields:
        return None
    elif _NUMERIC.fullmatch(bare):
        names = {"4nn": "year month day", "nn4": "first next year", "nnn": "first next year"}.get(
            sizes
        )
    elif bare == "0" * 8 and len(rest) > 12:  # with a time after it
        start = runs[0][0]
        runs = [(start, start + 4), (start + 4, start + 6), (start + 6, start + 8)]
        names = "year month day"
    elif re.fullmatch("0000-?w00|0000[-/]00?|00?/0000", rest):
        names = "year week" if "w" in rest else "year month" if sizes == "4n" else "month year"
    else:
        return None
    fields |= zip(names.split() if names else (), runs, strict=False)
    if names is None or fields["year"][1] - fields["year"][0] == 1:
        return None
    return Spelling(fields, language.meanings[named[0]] if named else 0, half)
