"""From a source to a failure log."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import numpy as np

from base_models import FailureCounts, FailureData, FailureTimes, InputError, Source
from failcast import bundled
from failcast.reading.options import ReadOptions


def read(source: Any, **options: Any) -> FailureData:
    """Read a bundled set, or a plain table of gaps, times or counts."""
    chosen = ReadOptions(**options)
    if isinstance(source, FailureData):
        return source
    if not Path(source).is_file() and source in bundled.names():
        return bundled.load(source)
    try:
        text = sys.stdin.read() if source == "-" else Path(source).read_text("utf-8-sig")
        rows = [line.replace(",", " ").split() for line in text.splitlines() if line.strip()]
        header = rows.pop(0) if rows[0][0][0].isalpha() else []
        numbers = np.array(rows, dtype=float)
    except (OSError, ValueError, IndexError) as error:
        raise InputError(f"Cannot read {source}: {error}.") from None
    told = Source(str(source), f"Read {len(rows)} rows of {source}.")
    if chosen.kind == "counts" or {"count", "failures"} & set(header):
        return FailureCounts(numbers[:, 0], numbers[:, 1], source=told)
    values = numbers[0] if len(rows) == 1 else numbers[:, -1]
    if chosen.kind == "gaps" or (chosen.kind is None and (np.diff(values) < 0).any()):
        return FailureTimes.from_gaps(values, source=told)
    return FailureTimes(values, source=told)
