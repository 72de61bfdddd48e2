"""The choices that settle how a file is read."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date, timedelta
from typing import Any

from base_models import InputError

Moment = float | str | date
Duration = float | str | timedelta

_CHOICES = {
    "kind": ("gaps", "times", "counts", "dates"),
    "decimal": (".", ","),
    "effort_kind": ("interval", "total"),
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Every option of `read`. Each is the command-line flag of the same name."""

    kind: str | None = None  # gaps, times, counts or dates
    column: str | int | None = None  # the column with the failures: a name, or a position from 1
    sheet: str | int | None = None  # a name, or a position from 1
    where: str | Sequence[str] | Mapping[str, object] | None = None  # COLUMN=VALUE
    since: Moment | None = None
    until: Moment | None = None  # or "today"
    last: Duration | None = None
    dayfirst: bool | None = None  # False means the month is first, as in pandas
    monthfirst: bool = False
    encoding: str | None = None
    decimal: str | None = None  # "." or ","
    unit: str | None = None  # of a numeric log, such as "hours"
    every: Duration | None = None
    effort: str | int | None = None  # the effort column, or "none"
    effort_kind: str | None = None  # interval or total
    covariates: str | Sequence[str] | None = None  # columns of test activities: "e,f" or a list

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) is not None and value not in choices:
                allowed = " or ".join(f"'{choice}'" for choice in choices)
                raise InputError(f"{flag(name)} is '{value}'. Use {allowed}.")
        if self.dayfirst and self.monthfirst:
            raise InputError("--dayfirst and --monthfirst contradict each other. Give one.")
        if self.since is not None and self.last is not None:
            raise InputError("--since and --last both say where the log starts. Give one.")

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> ReadOptions:
        """Take keywords as options, and refuse a misspelt one."""
        names = [field.name for field in fields(cls)]
        for name in given:
            if name not in names:
                near = difflib.get_close_matches(name, names, 1)
                advice = f"Did you mean '{near[0]}'?" if near else f"Use {', '.join(names)}."
                raise InputError(f"There is no reading option '{name}'. {advice}")
        return cls(**given)

    @property
    def date_order(self) -> str | None:
        """The order "dmy" or "mdy", if the user has said."""
        if self.dayfirst:
            return "dmy"
        return "mdy" if self.monthfirst or self.dayfirst is False else None

    def covariate_names(self, known: Collection[str]) -> list[str]:
        """List the covariates asked for. A name that is `known` may hold a comma."""
        asked = () if self.covariates is None else self.covariates
        if isinstance(asked, str | int):
            asked = [asked] if asked in known else str(asked).split(",")
        return list(dict.fromkeys(filter(None, (str(name).strip() for name in asked))))

    def given(self) -> list[str]:
        """The names of the options that were set."""
        values = vars(self).items()
        return [name for name, value in values if value is not None and value is not False]

    def refuse(self, names: Collection[str], reason: str) -> None:
        """Stop if one of these options was given: it would be ignored otherwise."""
        for name in self.given():
            if name in names:
                raise InputError(f"{flag(name)} does not apply: {reason}. Leave it out.")


def flag(name: str) -> str:
    """An option as the command line spells it."""
    return "--" + name.replace("_", "-")
