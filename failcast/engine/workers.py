"""Tasks in batches, on joblib's workers or on Dask. Imported only when they are needed."""

from __future__ import annotations

import signal
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from typing import Any, TypeVar

import joblib

from failcast.engine.cluster import on_cluster

_Result = TypeVar("_Result")

_LARGEST_BATCH = 20
_BATCHES_A_WORKER = 16  # enough to even out unequal tasks


def on_workers(
    function: Callable[..., _Result],
    tasks: Sequence[tuple[Any, ...]],
    jobs: int,
    scheduler: str | None,
) -> Iterator[_Result]:
    def split(workers: int) -> list[Callable[[], list[_Result]]]:
        size = min(max(len(tasks) // (workers * _BATCHES_A_WORKER), 1), _LARGEST_BATCH)
        return [partial(_run, function, tasks[at : at + size]) for at in range(0, len(tasks), size)]

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*adjusting the input task iterator")  # after Ctrl-C
        warnings.filterwarnings("ignore", "Sending large graph")  # the logs have to travel
        if scheduler is None:
            workers = min(joblib.effective_n_jobs(jobs), len(tasks))
            batches = _locally(split(workers), workers)
        else:
            batches = on_cluster(scheduler, split)
        with closing(batches):
            for results in batches:
                yield from results


@contextmanager
def starting(jobs: int) -> Iterator[None]:
    """Give each local worker an empty batch, so that it has imported failcast by the end."""
    workers = min(joblib.effective_n_jobs(jobs), joblib.cpu_count())
    pending = _locally([partial(_run, int, ())] * workers, workers)
    try:
        yield
    finally:
        list(pending)


def _locally(
    calls: Sequence[Callable[[], _Result]], workers: int
) -> Generator[_Result, None, None]:
    with joblib.parallel_config(
        "loky", inner_max_num_threads=1, initializer=_leave_interrupts_to_the_parent
    ):
        parallel = joblib.Parallel(workers, return_as="generator", batch_size=1, max_nbytes=None)
        results: Generator[_Result, None, None] = parallel(joblib.delayed(call)() for call in calls)
    return results


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _run(function: Callable[..., _Result], batch: Sequence[tuple[Any, ...]]) -> list[_Result]:
    return [function(*task) for task in batch]
