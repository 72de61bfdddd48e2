"""The logs of a spec. Paths start from the spec's folder, and logs are named as it writes them."""

from __future__ import annotations

from pathlib import Path
from typing import Any, get_type_hints

import numpy as np

from base_models import FailureData, FailureTimes, InputError
from failcast import bundled
from failcast.analyses.backtesting.series import BUNDLED, Series
from failcast.keywords import ReadKeywords
from failcast.specs.keys import at, checked, one_of


def series_of(entries: list[Any], folder: Path, reading: dict[str, Any]) -> Series:
    """An entry's own reading options stand over those for every log."""
    series, keys = Series(), {"path": str, "name": str, "transform": str}
    keys |= get_type_hints(ReadKeywords)
    for number, entry in enumerate(entries, 1):
        with at(f"data {number}"):
            table = checked({"path": entry} if isinstance(entry, str) else entry, keys, "path")
            _add(series, folder, **reading | table)
    return series


def _add(
    series: Series,
    folder: Path,
    path: str,
    name: str | None = None,
    transform: str | None = None,
    **reading: Any,
) -> None:
    if transform is not None:
        one_of(transform, ["log"], "transform")
    source: Any = folder / Path(path).expanduser()
    if not source.is_file() and path.casefold() in (BUNDLED, *bundled.names()):
        source = BUNDLED if path.casefold() == BUNDLED else bundled.load(path.casefold())
    part = Series()
    part.add(name or path, source, reading)
    if isinstance(source, Path) and source.is_file():
        part.folders[name or path] = str(Path(path).parent)
    for called, log in part.logs.items():
        shown = f"ln({called})" if transform and name is None else called
        series.keep(shown, _logarithms(log, called) if transform else log, part.folders[called])
    series.unread |= part.unread
    series.paths += part.paths


def _logarithms(log: FailureData, name: str) -> FailureTimes:
    """The logarithms of the gaps, used as gaps, as the COM-T paper does."""
    if not isinstance(log, FailureTimes) or log.gaps.min() < 1:
        raise InputError(f"The transform 'log' needs gaps of 1 or more, which '{name}' has not.")
    return FailureTimes.from_gaps(np.log(log.gaps))
