"""What can be amiss with installed models and rules, short of stopping a call."""

from __future__ import annotations

import re
import sys
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import lru_cache
from importlib import metadata
from typing import TypeVar

from base_models import InputError, registry
from base_models.catalogue import ALIASES, BUILT_IN
from combiner import CombinerError
from combiner import registry as rules

_Loaded = TypeVar("_Loaded")


class PluginWarning(UserWarning):
    """An installed model or rule was passed over."""


def loadable(names: Iterable[str], load: Callable[[str], _Loaded]) -> Iterator[_Loaded]:
    """What `all` stands for. One plug-in that does not load must not stop the rest."""
    for name in names:
        try:
            yield load(name)
        except (InputError, CombinerError) as error:
            warn(f"'{name}' is left out of all. {error}")


def hidden_models() -> dict[str, str]:
    """A warning for each installed model whose name a built-in one has, by that name."""
    taken = {*BUILT_IN, *ALIASES, "auto", "all"}
    return _hidden(registry.ENTRY_POINTS, "model", taken.__contains__)


def hidden_rules(strategies: Collection[str]) -> dict[str, str]:
    """The same for rules. The `strategies` are the built-in names that are no rule's."""
    taken = {*rules.BUILT_IN, *strategies, "all"}
    return _hidden(rules.ENTRY_POINTS, "rule", lambda n: n in taken or re.fullmatch(r"com-t\d+", n))


def warn_if_hidden(given: Iterable[object], hidden: Callable[[], dict[str, str]]) -> None:
    """Warn of those that were asked for, by name or as part of all."""
    if names := {one.lower() for one in given if isinstance(one, str)}:
        for name, text in hidden().items():
            if names & {name, "all"}:
                warn(text)


def warn(text: str) -> None:
    warnings.warn(text, PluginWarning, stacklevel=1)


def _hidden(group: str, what: str, is_taken: Callable[[str], object]) -> dict[str, str]:
    return {
        entry.name.lower(): (
            f"The built-in '{entry.name.lower()}' hides the installed {what} of that name "
            f"({entry.value}). Rename the installed one, in its class and its entry point."
        )
        for entry in _installed(group, tuple(sys.path))
        if is_taken(entry.name.lower())
    }


@lru_cache(maxsize=2)
def _installed(group: str, path: tuple[str, ...]) -> metadata.EntryPoints:
    """Searched once for each `path`, and not for each log of a fleet."""
    return metadata.entry_points(group=group)
