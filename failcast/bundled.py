"""The data sets that ship with failcast."""

from __future__ import annotations

import csv
from functools import cache
from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path

import numpy as np

from base_models import Clock, FailureCounts, FailureData, FailureTimes, InputError, Source


def names() -> list[str]:
    return list(sources())


@cache
def sources() -> dict[str, dict[str, str]]:
    """Each set's row in the table of sources."""
    lines = _folder().joinpath("sources.csv").read_text(encoding="utf-8").splitlines()
    return {row["name"]: row for row in csv.DictReader(lines)}


def load(name: str, *, covariates: bool = False) -> FailureData:
    if name not in sources():
        raise InputError(f"There is no bundled set '{name}'. `failcast datasets` lists them.")
    about = sources()[name]
    lines = _folder().joinpath(f"{name}.csv").read_text(encoding="utf-8").splitlines()
    values = np.loadtxt(lines[1:], delimiter=",", unpack=True)
    columns = dict(zip(lines[0].split(","), values, strict=True))
    time, failures = columns.pop("time"), columns.pop("failures")
    clock = Clock(about["unit"] or None)
    layout = "at known times" if about["kind"] == "times" else f"in {len(time)} intervals"
    summary = (
        f"Read the bundled set {name} ({about['description']}): {failures.sum():,.0f} failures "
        f"{layout}, from 0 to {time[-1]:,.0f} {about['unit']}".rstrip()
    )
    source = Source(name, summary + ".", details={"format": "bundled", "credit": about["credit"]})
    if about["kind"] == "times":
        return FailureTimes(time[failures > 0], time[-1], clock=clock, source=source)
    effort, named = columns.pop("effort", None), columns if covariates else None
    return FailureCounts(time, failures, effort, covariates=named, clock=clock, source=source)


def _folder() -> Traversable:
    checkout = Path(__file__).parents[1] / "datasets"
    if (checkout / "sources.csv").is_file():
        return checkout
    return resources.files("failcast_datasets")
