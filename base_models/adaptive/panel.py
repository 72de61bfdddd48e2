"""The filters that `auto` weighs. docs/auto.md tells how they were chosen."""

from __future__ import annotations

from functools import cache

from base_models.adaptive.memory import Memory, Share, Steps
from base_models.adaptive.rate_filter import FilteredProcess, RateFilter
from base_models.model import Model

_TITLES = {
    "steady-rate": "a steady rate",
    "steady-growth": "steady growth",
    "recent-rate": "the recent rate",
    "recent-growth": "recent growth",
}

# Family, memory, power, clustering.
_PANELS: dict[str, list[tuple[str, Memory, float, float]]] = {
    "times": [
        ("steady-rate", Share(1), 1, 0),
        ("steady-rate", Steps(50), 1, 0.3),
        ("steady-rate", Steps(50), 1, 0.5),
        ("steady-growth", Steps(50), 0.5, 0),
        ("steady-growth", Steps(50), 0.5, 0.2),
        ("steady-growth", Share(2.5), 0, 0.2),
        ("recent-rate", Share(5), 1, 0.2),
        ("recent-rate", Steps(3), 1, 0.3),
        ("recent-growth", Share(10), 0.5, 0.2),
        ("recent-growth", Share(25), 0, 0.2),
        ("recent-growth", Steps(3), 0, 0),
    ],
    "counts": [
        ("steady-rate", Share(1), 1, 2),
        ("steady-rate", Share(2.5), 1, 2),
        ("steady-growth", Share(5), 0, 0),
        ("recent-rate", Steps(7), 1, 0.7),
        ("recent-growth", Share(10), -1, 0.2),
        ("recent-growth", Share(10), 0, 2),
        ("recent-growth", Share(10), 0, 0),
        ("recent-growth", Share(20), 0, 0),
    ],
}


@cache
def auto_members(kind: str) -> tuple[Model, ...]:
    """The members for a log of failure "times" or "counts"."""
    return tuple(
        RateFilter(family, _TITLES[family], FilteredProcess(memory, power, clustering))
        for family, memory, power, clustering in _PANELS[kind]
    )
