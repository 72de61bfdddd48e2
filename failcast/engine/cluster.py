"""Lend joblib a Dask cluster."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import joblib

from base_models import InputError

_CONNECT_SECONDS = 3
_WORKER_SECONDS = 10


@contextmanager
def on_cluster(address: str) -> Iterator[None]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install the extra `cluster`: pip install '.[cluster]' "
            "in failcast's folder, here and on every worker."
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at '{address}' ({error}). Start one with `dask scheduler` "
            "and give the address that it prints, such as tcp://127.0.0.1:8786."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"The scheduler at {address} has no worker. Start one: dask worker {address}"
            ) from None
        with joblib.parallel_config("dask"):
            yield
