"""What a benchmark returns: methods ranked over many logs, with ties."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from base_models.arrays import Array, quiet
from failcast.analyses.backtesting.protocol import Protocol
from failcast.analyses.backtesting.scores import Scores, paired_interval
from failcast.analyses.result import Result
from failcast.keywords import interval_level

LOSSES = ("pinball", "re", "mse", "rmse")  # the scores that can be compared as ratios

_LEAST_PINBALL = 1e-3  # or one log of nothing but zeros, forecast perfectly, would decide a ratio


@dataclass(frozen=True)
class Standing:
    """A method's rank in a benchmark.

    Attributes
    ----------
    rank : int
        Shared by methods that the series cannot tell apart.
    name : str
        The method.
    vs_best : float
        Its loss over the best method's, as a geometric mean over the series.
    low : float
        The start of the paired 95% interval of `vs_best`.
    high : float
        Its end.
    wins : int
        The series on which it had the lowest loss.
    log_score_gap : float
        Its mean log score for a step, less the best method's.
    coverage_90 : float
        How often its 90% intervals held.
    coverage : float
        How often its intervals at the chosen level held.
    """

    rank: int
    name: str
    vs_best: float
    low: float
    high: float
    wins: int
    log_score_gap: float
    coverage_90: float
    coverage: float


@dataclass(frozen=True, repr=False, eq=False)
class Benchmark(Result):
    """What `benchmark` returns: methods scored on many logs.

    Attributes
    ----------
    scores : mapping
        The `Scores` by series, then by method.
    skipped : mapping of str to str
        Why each series that was left out has no scores.
    readings : mapping
        The extent of each scored series and how it was read, as in the JSON.
    warned : tuple of str
        The warnings as the command gives them. See `warnings`.
    folders : mapping of str to str
        The folder of each series.
    protocol : Protocol
        The options that it was run with, such as its ``horizon``.
    provenance : mapping
        The versions, the options, the rules' parameters and a hash of each log.
    loss : {"pinball", "re", "mse", "rmse"}
        What the methods are ranked by: pinball, unless a spec asks for another.
    """

    pictures = ("ranking",)

    scores: Mapping[str, Mapping[str, Scores]]
    skipped: Mapping[str, str]
    readings: Mapping[str, Mapping[str, Any]]
    warned: tuple[str, ...]
    folders: Mapping[str, str] = field(default_factory=dict)
    protocol: Protocol = field(default_factory=Protocol)
    provenance: Mapping[str, Any] = field(default_factory=dict)
    loss: str = "pinball"

    @property
    def level(self) -> float:
        """The chance that the intervals behind `coverage` were to hold."""
        return interval_level(self.protocol.level)

    def by_folder(self) -> dict[str, Benchmark]:
        """Split the benchmark by the folders that its series came from.

        Returns
        -------
        dict of str to Benchmark
            The scored series of each folder, to be ranked on their own.
        """
        scores: dict[str, dict[str, Mapping[str, Scores]]] = {}
        for name, table in self.scores.items():
            scores.setdefault(self.folders.get(name, ""), {})[name] = table
        return {name: replace(self, scores=own, skipped={}) for name, own in scores.items()}

    @quiet
    def ratio(self, method: str, other: str, loss: str = "pinball") -> tuple[float, float, float]:
        """Compare two methods over the series.

        Parameters
        ----------
        method, other : str
            Their names.
        loss : {"pinball", "re", "mse", "rmse"}, default "pinball"
            What to compare.

        Returns
        -------
        tuple of float
            The geometric mean of the loss of `method` over that of `other`, and the two ends of
            its paired 95% interval.
        """
        differences = self._log_losses(method, loss) - self._log_losses(other, loss)
        mean = differences.mean()  # an infinite loss is no matter of chance
        ends = (mean, mean) if np.isinf(mean) else paired_interval(differences)
        ratio, low, high = np.exp([mean, *ends]).tolist()
        return ratio, low, high

    def wins(self, method: str, other: str, loss: str = "pinball") -> int:
        """Count the series on which one method had a lower loss than another.

        Parameters
        ----------
        method, other : str
            Their names.
        loss : {"pinball", "re", "mse", "rmse"}, default "pinball"
            What to compare.

        Returns
        -------
        int
            Ties are no wins.
        """
        return int((self._log_losses(method, loss) < self._log_losses(other, loss) - 1e-9).sum())

    def standings(self) -> list[Standing]:
        """Rank the methods. One shares the rank ahead unless it clearly trails that rank's head.

        Returns
        -------
        list of Standing
            The best first.
        """
        tables = list(self.scores.values())
        losses = {name: self._log_losses(name, self.loss) for name in tables[0]}
        order = sorted(losses, key=lambda name: round(losses[name].mean(), 9))
        lowest = np.min([*losses.values()], axis=0)
        best, rank, standings = order[0], 1, []
        for place, name in enumerate(order, 1):
            if self.ratio(name, order[rank - 1], self.loss)[1] > 1 + 1e-9:
                rank = place
            standings.append(
                Standing(
                    rank,
                    name,
                    *self.ratio(name, best, self.loss),
                    wins=int((losses[name] <= lowest + 1e-9).sum()),
                    log_score_gap=sum(t[name].log_score - t[best].log_score for t in tables)
                    / len(tables),
                    coverage_90=sum(t[name].coverage_90 for t in tables) / len(tables),
                    coverage=sum(t[name].coverage for t in tables) / len(tables),
                )
            )
        return standings

    def verdict(self) -> str:
        """Say which methods forecast best, and whether their lead could be chance.

        Returns
        -------
        str
            One sentence.
        """
        return str(self._view.verdict(self))

    @property
    def _labels(self) -> Iterable[str]:
        return [*self.scores, *self.skipped]

    def _log_losses(self, method: str, loss: str) -> Array:
        # A relative error is NaN where every outcome was 0. All methods then tie, at the floor.
        losses: Array = np.array([getattr(table[method], loss) for table in self.scores.values()])
        return np.log(np.fmax(losses, _LEAST_PINBALL if loss == "pinball" else 1e-12))
