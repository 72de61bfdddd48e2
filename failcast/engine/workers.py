"""joblib's workers, local or on Dask. Imported only when they are needed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import joblib

_Result = TypeVar("_Result")


def on_workers(
    function: Callable[..., _Result],
    tasks: Sequence[tuple[Any, ...]],
    jobs: int,
    scheduler: str | None,
) -> Iterator[_Result]:
    with joblib.parallel_config("loky", inner_max_num_threads=1):
        parallel = joblib.Parallel(min(jobs, len(tasks)), return_as="generator", max_nbytes=None)
        yield from parallel(joblib.delayed(function)(*task) for task in tasks)
