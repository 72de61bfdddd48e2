"""Check a table of a spec: its keys, and the types of their values."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import Context
from datetime import date
from types import UnionType
from typing import Any, Union, get_args, get_origin

from base_models import InputError
from combiner import CombinerError

_KINDS: dict[Any, str] = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text in quotes",
    date: "a date",
    dict: "a table",
    Mapping: "a table",
}


@contextmanager
def at(place: object) -> Iterator[None]:
    """Say where in a spec an error lies. Options are named as keys, not as flags."""
    try:
        yield
    except (InputError, CombinerError) as error:
        raise InputError(f"{place}: {Context().run(str, error)}", str(place)) from None


def checked(table: Mapping[str, Any], types: Mapping[str, Any], *needed: str) -> dict[str, Any]:
    for key, value in table.items():
        if not _fits(value, types[one_of(key, types, "key")]):
            raise InputError(f"'{key}' is {value!r}. Give {_kind(types[key])}.")
    for key in needed:
        if key not in table:
            raise InputError(f"The key '{key}' is missing. Give it {_kind(types[key])}.")
    return dict(table)


def one_of(name: str, known: Collection[str], what: str) -> str:
    if name not in known:
        near = difflib.get_close_matches(name.lower(), known, 1, 0.5)
        hint = f" Did you mean '{near[0]}'?" if near else ""
        raise InputError(f"There is no {what} '{name}'.{hint} The {what}s are {', '.join(known)}.")
    return name


def listed(value: Any) -> list[Any]:
    """Wherever a spec takes a list, one item may stand alone."""
    return value if isinstance(value, list) else [value]


def _fits(value: Any, hint: Any) -> bool:
    origin = get_origin(hint)
    if origin in (Union, UnionType):
        return any(_fits(value, one) for one in get_args(hint))
    if origin in (list, Sequence):
        (item,) = get_args(hint)
        return isinstance(value, list) and value != [] and all(_fits(one, item) for one in value)
    if isinstance(value, bool):
        return hint in (bool, object)
    return value != [] and isinstance(value, int | float if hint is float else origin or hint)


def _kind(hint: Any) -> str:
    origin = get_origin(hint)
    if origin in (Union, UnionType):
        return ", or ".join(dict.fromkeys(filter(None, map(_kind, get_args(hint)))))
    if origin in (list, Sequence):
        return "a list of one or more"
    return "at least one value" if hint is object else _KINDS.get(origin or hint, "")
