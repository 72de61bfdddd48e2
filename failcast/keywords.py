"""The options that the calls share, as types for their signatures, and the checks on them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import TypedDict

import numpy as np

from base_models import InputError

USUAL_LEVEL = 0.9


class ReadKeywords(TypedDict, total=False):
    """How to read a log. `failcast.read` explains each option."""

    kind: str | None
    column: str | int | None
    sheet: str | int | None
    where: str | Sequence[str] | Mapping[str, object] | None
    since: float | str | date | None
    until: float | str | date | None
    last: float | str | timedelta | None
    dayfirst: bool | None
    monthfirst: bool
    encoding: str | None
    decimal: str | None
    unit: str | None
    every: float | str | timedelta | None
    effort: str | int | None
    effort_kind: str | None
    covariates: str | Sequence[str] | None


class RunKeywords(ReadKeywords, total=False):
    """How to read a log, and where to run the work."""

    jobs: int | None
    scheduler: str | None
    progress: bool


def check_reading(reading: ReadKeywords) -> None:
    """A misspelt keyword lands among the reading options. Refuse it as Python would."""
    if unknown := set(reading) - ReadKeywords.__optional_keys__:
        raise TypeError(f"unexpected keyword argument '{min(unknown)}'")


def interval_level(level: float | None) -> float:
    """The chance that an interval is to hold, from a share or a percentage."""
    if level is None:
        return USUAL_LEVEL
    number = isinstance(level, int | float | np.number) and not isinstance(level, bool)
    share = float(level / 100 if level > 1 else level) if number else np.nan
    if not 0.1 <= share <= 0.9999:
        raise InputError(f"--level is {level}. Give 10 to 99.99 percent, as in 95 or 0.95.")
    return round(share, 12)


def whole_number(value: object, option: str, low: int, high: int) -> int:
    if not isinstance(value, int | np.integer) or not low <= value <= high:
        raise InputError(f"{option} is {value}. Give a whole number from {low} to {high:,}.")
    return int(value)
