"""Progress on standard error, shown only once the work has lasted long enough to wonder."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

_Item = TypeVar("_Item")

_PATIENCE = 0.4  # seconds
_LOG_EVERY = 5.0


def with_progress(items: Iterable[_Item], total: int, label: str) -> Iterator[_Item]:
    return (_bar if sys.stderr.isatty() else _lines)(items, total, label)


def _bar(items: Iterable[_Item], total: int, label: str) -> Iterator[_Item]:
    from rich import progress
    from rich.console import Console

    columns = label, progress.BarColumn(), progress.MofNCompleteColumn()
    bar = progress.Progress(
        *columns, progress.TimeElapsedColumn(), console=Console(stderr=True), transient=True
    )
    task = bar.add_task(label, total=total)
    timer = threading.Timer(_PATIENCE, bar.start)
    timer.start()
    try:
        for item in items:
            yield item
            bar.advance(task)
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()


def _lines(items: Iterable[_Item], total: int, label: str) -> Iterator[_Item]:
    due = time.perf_counter() + _PATIENCE
    for done, item in enumerate(items, 1):
        yield item
        if time.perf_counter() > due:
            print(f"{label}: {done}/{total}", file=sys.stderr)
            due = time.perf_counter() + _LOG_EVERY
