"""The words in dates. English is built in, so that ordinary files need no CLDR data."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from failcast.reading.cells.text import plain, unaccented

# What a phrase means, where it is not a month from 1 to 12.
FILLER, AM, PM, NUMBERED_MONTH = 0, -1, -2, -3

_COMMON = ("de", "es", "fr", "pt", "ru", "zh", "ja", "ko", "it", "nl", "pl", "cs")
_MONTHS = "january february march april may june july august september october november december"
_DAYS = "monday tuesday wednesday thursday friday saturday sunday"
_FILLERS = "t at of st nd rd th thur thurs tues de a as las um uhr 年 日 号 년 일"


@dataclass(frozen=True, eq=False)
class Language:
    """The words that one language uses in dates."""

    meanings: dict[str, int]  # of phrases as `normal` leaves them, with 0 for each digit
    weekdays: frozenset[str]  # in Spanish, "mar" is both Tuesday and March


def normal(text: str) -> str:
    """Lower case, with plain digits and without accents."""
    if text.isascii():
        return plain(text).lower()
    text = unaccented(plain(text).casefold()).replace("\u060c", ",").replace("\u2019", "'")
    return re.sub(r"(?![0-9])\d", lambda digit: str(int(digit[0])), text)


def languages(*, all_of_them: bool) -> Iterator[Language]:
    """English, the languages that are most often met, then every country's official ones."""
    yield english()
    yield from map(_language, _COMMON)
    if all_of_them:
        yield from map(_language, _official())


@cache
def english() -> Language:
    """English, with the fillers that all languages may use."""
    weekdays = {day[:length] for day in _DAYS.split() for length in (3, 9)}
    meanings = dict.fromkeys([*weekdays, *_FILLERS.split()], FILLER)
    for month, name in enumerate(_MONTHS.split(), 1):
        meanings |= dict.fromkeys([name, name[:3], name[:4]], month)
    meanings |= {"am": AM, "a.m": AM, "pm": PM, "p.m": PM, "mrz": 3}  # as Windows spells März
    return Language(meanings, frozenset(weekdays))


@cache
def _official() -> list[str]:
    from babel import core, localedata

    territories = core.get_global("territory_languages").values()
    spoken = (item for territory in territories for item in territory.items())
    official = {code for code, use in spoken if str(use["official_status"]).endswith("official")}
    return [*sorted(filter(localedata.exists, official - {*_COMMON, "en"})), "de_AT", "ar_SY"]


@cache
def _language(code: str) -> Language:
    from babel import Locale

    locale = Locale.parse(code)
    forms = [(use, width) for use in ("format", "stand-alone") for width in ("wide", "abbreviated")]
    weekdays = {_key(day) for use, width in forms for day in locale.days[use][width].values()}
    patterns = (locale.date_formats, locale.time_formats, locale.datetime_formats)
    layouts = " ".join(str(pattern) for group in patterns for pattern in group.values())
    literals = re.findall(r"'([^']+)'|([^\0-\x7f\s]+)", layouts)  # such as the "de" of "4 de marzo"
    fillers = [_key(word) for pair in literals for word in "".join(pair).split()]
    meanings = dict.fromkeys([*weekdays, *fillers, _key(locale.eras["abbreviated"][1])], FILLER)
    meanings |= {word: meaning for word, meaning in english().meanings.items() if meaning}
    hours = {"am": [{"from": 0, "before": 43200}], "pm": [{"from": 43200, "before": 86400}]}
    for period, name in locale.day_periods["format"]["abbreviated"].items():
        rule = {**hours, **locale.day_period_rules.get(None, {})}.get(period, [{}])[0]
        start, end = rule.get("from", 0), rule.get("before", 0)  # in seconds
        if start < end and not start < 43200 < end:
            meanings[_key(name)] = PM if start >= 43200 else AM
    months = {
        _key(name): n for use, width in forms for n, name in locale.months[use][width].items()
    }
    for name, month in months.items():  # programs shorten names in their own ways
        for short in (name[:3], name[:4]):
            if short.isalpha() and all(months[n] == month for n in months if n.startswith(short)):
                meanings[short] = month
    meanings |= {name: NUMBERED_MONTH if "0" in name else n for name, n in months.items()}
    worded = {phrase: meaning for phrase, meaning in meanings.items() if phrase.strip("0")}
    return Language(dict.fromkeys(_FILLERS.split(), FILLER) | worded, frozenset(weekdays))


def _key(phrase: str) -> str:
    return re.sub(r"\d", "0", normal(phrase)).strip(". ,")
