"""The options that several calls share, and the checks on them.

A call that can give a `Fleet` has two overloads, which take its options as a TypedDict.
"""

from __future__ import annotations

import numpy as np

from base_models import InputError
from failcast.engine.strategy import Models, RuleSpec
from failcast.keywords import ReadKeywords


class RunKeywords(ReadKeywords, total=False):
    jobs: int | None
    scheduler: str | None
    progress: bool


class MethodKeywords(RunKeywords, total=False):
    combine: RuleSpec | None
    window: int | None
    models: Models | None


def check_reading(reading: ReadKeywords) -> None:
    """A misspelt keyword lands among the reading options. Refuse it as Python would."""
    if unknown := set(reading) - ReadKeywords.__optional_keys__:
        raise TypeError(f"unexpected keyword argument '{min(unknown)}'")


def whole_number(value: object, option: str, low: int, high: int) -> int:
    if not isinstance(value, int | np.integer) or not low <= value <= high:
        raise InputError(f"{option} is {value}. Give a whole number from {low} to {high:,}.")
    return int(value)
