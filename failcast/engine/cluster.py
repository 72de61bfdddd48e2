"""Run calls on a Dask cluster, and watch it while they run."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from base_models import InputError

_Result = TypeVar("_Result")

CONNECT_SECONDS = 3.0
WORKER_SECONDS = 10.0  # with no worker, at the start or later
SILENT_SECONDS = 30.0  # with no answer from a scheduler that has answered before
_POLL_SECONDS = 0.2


def on_cluster(
    address: str, split: Callable[[int], Sequence[Callable[[], _Result]]]
) -> Generator[_Result, None, None]:
    """The results, in order, of the calls that `split` makes for a number of threads."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install the extra `cluster`: pip install '.[cluster]' "
            "in failcast's folder, here and on every worker."
        ) from None
    with _without_dasks_log(), _connected(distributed.Client, address) as client:
        watch = _Watch(client, address)
        try:
            calls = split(watch.threads())
            for future in [watch.submit(call) for call in calls]:
                yield watch.result(future)
        except distributed.KilledWorker:
            raise InputError(
                f"Worker after worker of '{address}' died on the same task. See their logs; "
                "they may need more memory."
            ) from None


class _Watch:
    """Dask waits for ever for a worker or an answer, so each wait here has an end."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._executor = client.get_executor(pure=False)

    def threads(self) -> int:
        """Wait for a worker, and count the threads of all of them."""
        deadline = time.monotonic() + WORKER_SECONDS
        while not (threads := self._ask_for_threads()):
            if time.monotonic() > deadline:
                raise InputError(
                    f"The scheduler at '{self._address}' has had no worker for "
                    f"{WORKER_SECONDS:g} seconds. Start one with `dask worker {self._address}`, "
                    "and run this again."
                )
            time.sleep(_POLL_SECONDS)
        return threads

    def submit(self, call: Callable[[], _Result]) -> Future[_Result]:
        try:
            future: Future[_Result] = self._executor.submit(call)
        except Exception:
            if self._client.status == "running":
                raise
            raise self._lost() from None
        return future

    def result(self, future: Future[_Result]) -> _Result:
        while not wait([future], _POLL_SECONDS).done:
            self.threads()
        try:
            return future.result()
        except CancelledError:
            raise self._lost() from None

    def _ask_for_threads(self) -> int:
        client = self._client
        try:
            threads = client.sync(client.scheduler.ncores, callback_timeout=SILENT_SECONDS)
        except Exception:  # a closing client fails in many ways
            raise self._lost() from None
        return sum(threads.values())

    def _lost(self) -> InputError:
        return InputError(
            f"Lost the Dask scheduler at '{self._address}' before the work was done. "
            "See that it is running, and run this again."
        )


@contextmanager
def _connected(connect: Callable[..., Any], address: str) -> Iterator[Any]:
    try:
        client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at '{address}' ({error}). Start one with `dask scheduler` "
            "and give the address that it prints, such as tcp://127.0.0.1:8786."
        ) from None
    try:
        yield client
    finally:
        with suppress(Exception):  # a lost scheduler cannot be told
            client.close()


@contextmanager
def _without_dasks_log() -> Iterator[None]:
    """Dask's client logs a traceback for each loss that is reported here in one line."""
    loggers = [logging.getLogger(f"distributed.{name}") for name in ("client", "batched")]
    before = [logger.disabled for logger in loggers]
    for logger in loggers:
        logger.disabled = True
    try:
        yield
    finally:
        for logger, disabled in zip(loggers, before, strict=True):
            logger.disabled = disabled
