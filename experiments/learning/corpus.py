"""Real logs to learn from: how much each weighs, and folds that keep a source together."""

from __future__ import annotations

import csv
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import failcast
from base_models.arrays import Array, Integers, Mask
from experiments.learning.examples import Examples, from_log

_EVENNESS = 0.7  # at 1 every kind of log weighs the same, and at 0 every log does


@dataclass(frozen=True)
class Corpus:
    paths: list[Path]  # a log's folder is its kind
    sources: list[str]
    examples: Examples
    sizes: Integers  # how many of the examples each log gave

    @classmethod
    def read(cls, folders: Sequence[Path], sources: Path | None = None) -> Corpus:
        """A log that `sources` does not name is a source of its own."""
        for folder in folders:
            if not any(folder.glob("*.csv")):
                raise failcast.InputError(f"{folder} has no CSV file. Name folders of logs.")
        paths = sorted(path for folder in folders for path in folder.glob("*.csv"))
        named = _repositories(sources) if sources else {}
        parts = [from_log(failcast.read(path), seed) for seed, path in enumerate(paths)]
        return cls(
            paths,
            [named.get(path.stem, path.stem) for path in paths],
            Examples.joined(parts),
            np.array([len(part.waits) for part in parts]),
        )

    def folds(self, count: int) -> Integers:
        """Each log's fold. From the largest down, each source joins the smallest fold."""
        sources = Counter(self.sources)
        if not 2 <= count <= len(sources):
            raise failcast.InputError(
                f"Cannot make {count} folds of {len(sources)} sources. "
                "Ask for at least 2, and no more than there are sources."
            )
        filled, places = np.zeros(count), {}
        for source, logs in sources.most_common():
            places[source] = int(filled.argmin())
            filled[places[source]] += logs
        return np.array([places[source] for source in self.sources])

    def chances(self, used: Mask | bool = True) -> Array:
        """With which each example is drawn, if only the `used` logs may be."""
        _, kinds = np.unique([path.parent.name for path in self.paths], return_inverse=True)
        taken = np.broadcast_to(used, kinds.shape)
        company = np.bincount(kinds, taken)[kinds].clip(1)
        weights: Array = np.repeat(taken / company**_EVENNESS / self.sizes, self.sizes)
        return weights / float(weights.sum())


def _repositories(path: Path) -> dict[str, str]:
    with path.open(encoding="utf-8-sig", newline="") as stream:
        rows = csv.DictReader(stream)
        if not {"name", "repository"} <= set(rows.fieldnames or ()):
            raise failcast.InputError(f"{path} needs the columns name and repository. Add them.")
        return {row["name"]: row["repository"] for row in rows}
