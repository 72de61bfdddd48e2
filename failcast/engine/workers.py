"""joblib's workers, local or on Dask. Imported only when they are needed."""

from __future__ import annotations

import signal
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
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
        parallel = joblib.Parallel(
            workers if scheduler is None else -1,
            return_as="generator",
            batch_size=1,
            max_nbytes=None,
        )
        for results in parallel(joblib.delayed(_run)((function, batch)) for batch in batches):
            yield from results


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
