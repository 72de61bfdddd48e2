"""The filters that `auto` weighs. docs/auto.md tells how they were chosen."""

from __future__ import annotations

from functools import cache

from base_models.adaptive.memory import Share, Steps
from base_models.adaptive.rate_filter import CountFilter, Filter, GapFilter, RateFilter
from base_models.core.model import Model

_TITLES = {
    "steady-rate": "a steady rate",
    "steady-growth": "steady growth",
    "recent-rate": "the recent rate",
    "recent-growth": "recent growth",
}
_SHAPES = (0.5, 0.75, 1)
_UNEVENNESS = (0, 0.08, 0.5, 2.5)

_PANELS: dict[str, dict[str, list[Filter]]] = {
    "times": {
        "steady-rate": [GapFilter(Share(1), 1, shape) for shape in (1, 3)],
        "steady-growth": [
            GapFilter(Share(1), 0.5, 1),
            GapFilter(Share(3), 0, 1),
            GapFilter(Share(6), -1.5, 1),
            *(GapFilter(Steps(25), 0.5, shape) for shape in _SHAPES),
        ],
        "recent-rate": [
            GapFilter(Steps(4, cap=10), 1, 0.75),
            *(GapFilter(Share(7), 1, shape) for shape in _SHAPES),
        ],
        "recent-growth": [
            GapFilter(memory, 0.25, shape) for memory in (Share(20), Steps(4)) for shape in _SHAPES
        ],
    },
    "counts": {
        family: [CountFilter(Share(parts), power, uneven) for uneven in _UNEVENNESS]
        for family, parts, power in (
            ("steady-rate", 2, 1),
            ("steady-growth", 5, 0),
            ("recent-rate", 25, 0.5),
            ("recent-growth", 12, -2),
        )
    },
}


@cache
def auto_members(kind: str) -> tuple[Model, ...]:
    """The members for a log of failure "times" or "counts"."""
    panel = _PANELS[kind].items()
    return tuple(RateFilter(name, _TITLES[name], one) for name, group in panel for one in group)
