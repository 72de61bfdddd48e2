"""What every result offers."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from base_models import FailureData, InputError
from base_models.errors import worded
from failcast.display.blocks import Block, Paragraph

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

LEVELS = np.array([0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95])
LEVEL_NAMES = [f"{level:g}" for level in LEVELS]
MEDIAN = LEVEL_NAMES.index("0.5")


class Result(ABC):
    """Subclasses are frozen dataclasses with `repr=False, eq=False`."""

    pictures: ClassVar[tuple[str, ...]] = ()  # what `plot` can draw; the first is its default

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Strict JSON values: what is infinite or does not exist is None."""

    @abstractmethod
    def rows(self) -> list[dict[str, Any]]:
        """The main table, as `to_frame` and `--output` give it."""

    @abstractmethod
    def blocks(self) -> list[Block]:
        """The result in words and tables, the answer first."""

    @property
    def warnings(self) -> list[str]:
        return []

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self.rows())

    def plot(self, ax: Axes | None = None, picture: str | None = None) -> Axes:
        """Draw one of `pictures` on `ax`, or on a new figure."""
        from failcast.plots import draw

        return draw(self.chosen_picture(picture), self, ax)

    @classmethod
    def chosen_picture(cls, picture: str | None) -> str:
        if not cls.pictures:
            raise InputError("This result has no picture. Its table is in to_frame().")
        if picture is not None and picture not in cls.pictures:
            raise InputError(f"There is no picture '{picture}'. Use {', '.join(cls.pictures)}.")
        return picture or cls.pictures[0]

    def __repr__(self) -> str:
        from failcast.display.terminal import as_text

        return as_text(self._blocks_and_warnings())

    def _repr_html_(self) -> str:
        from failcast.display.html import as_html

        return as_html(self._blocks_and_warnings())

    def _blocks_and_warnings(self) -> list[Block]:
        return [*self.blocks(), *(Paragraph(f"Warning: {worded(text)}") for text in self.warnings)]


@dataclass(frozen=True)
class Headline:
    """A result in one line of a fleet's table."""

    risk: float  # the higher, the nearer the top
    meaning: str  # what the order means, to follow "sorted by"
    cells: Mapping[str, str]  # for people
    values: Mapping[str, Any]  # for programs


class LogResult(Result):
    """A result about one log."""

    data: FailureData

    @property
    def warnings(self) -> list[str]:
        return list(self.data.source.warnings) if self.data.source else []

    def reading(self) -> list[Block]:
        """How the log was read."""
        return [Paragraph(self.data.source.summary, "note")] if self.data.source else []


class GroupResult(LogResult):
    """A result that can stand in a fleet."""

    @abstractmethod
    def headline(self) -> Headline: ...


def strict(value: Any) -> Any:
    """`value` with NumPy's types made plain, and None for each number that is not finite."""
    if isinstance(value, np.ndarray):
        finite = np.isfinite(value)
        return (value if finite.all() else np.where(finite, value, np.array(None))).tolist()
    if isinstance(value, Mapping):
        return {key: strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, str):
        return str(value)
    return value.item() if isinstance(value, np.generic) else value


def strict_dict(**values: Any) -> dict[str, Any]:
    return {key: strict(value) for key, value in values.items()}


def by_level(quantiles: Any) -> dict[str, Any]:
    return dict(zip(LEVEL_NAMES, quantiles, strict=True))


def iso_date(wait: float, data: FailureData) -> str | None:
    """The moment that is `wait` after the end of a dated log."""
    date = data.clock.date(data.observed_until + wait)
    return None if date is None else date.isoformat()


def whole_number(value: object, option: str, low: int, high: int) -> int:
    if not isinstance(value, int | np.integer) or not low <= value <= high:
        raise InputError(f"{option} is {value}. Give a whole number from {low} to {high:,}.")
    return int(value)
