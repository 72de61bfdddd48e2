"""joblib's workers, local or on Dask. Imported only when they are needed."""

from __future__ import annotations

import signal
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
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
    with _locally() if scheduler is None else on_cluster(scheduler), warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*adjusting the input task iterator")  # after Ctrl-C
        workers = min(joblib.effective_n_jobs(jobs), len(tasks))
        size = min(max(len(tasks) // (workers * _BATCHES_A_WORKER), 1), _LARGEST_BATCH)
        # Tuples travel inside their task. Dask would scatter other large arguments to one worker,
        # and lose them with it.
        batches = (tuple(tasks[start : start + size]) for start in range(0, len(tasks), size))
        for results in _dispatch(function, batches, workers if scheduler is None else -1):
            yield from results


@contextmanager
def starting(jobs: int) -> Iterator[None]:
    """Give each local worker an empty batch, so that it has imported failcast by the end."""
    workers = min(joblib.effective_n_jobs(jobs), joblib.cpu_count())
    with _locally():
        pending = _dispatch(int, [()] * workers, workers)
    try:
        yield
    finally:
        list(pending)


def _dispatch(
    function: Callable[..., _Result], batches: Iterable[Sequence[tuple[Any, ...]]], workers: int
) -> Iterator[list[_Result]]:
    parallel = joblib.Parallel(workers, return_as="generator", batch_size=1, max_nbytes=None)
    results: Iterator[list[_Result]]
    results = parallel(joblib.delayed(_run)((function, batch)) for batch in batches)
    return results


def _locally() -> AbstractContextManager[Any]:
    config: AbstractContextManager[Any] = joblib.parallel_config(
        "loky", inner_max_num_threads=1, initializer=_leave_interrupts_to_the_parent
    )
    return config


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _run(work: tuple[Callable[..., _Result], Sequence[tuple[Any, ...]]]) -> list[_Result]:
    function, batch = work
    return [function(*task) for task in batch]
