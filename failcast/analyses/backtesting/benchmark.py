"""Which strategy forecasts best, over many logs?"""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from base_models import FailureData, InputError
from base_models.arrays import Array
from failcast import bundled
from failcast.analyses.backtesting.backtest import backtest, compared_strategies
from failcast.analyses.backtesting.scores import Scores, paired_interval
from failcast.analyses.result import Result, strict_dict
from failcast.display import words
from failcast.display.blocks import Block, Paragraph, Table
from failcast.engine.running import Runner
from failcast.engine.strategy import Models, Rules
from failcast.reading import read

FEWEST_STEPS = 10


@dataclass(frozen=True)
class Standing:
    """A method's place. Ratios are geometric means over series of its pinball loss."""

    rank: int  # shared by methods that the series cannot tell apart
    name: str
    vs_best: float
    low: float  # the paired 95% interval of `vs_best`
    high: float
    wins: int
    log_score_gap: float  # per step, against the best method
    coverage_90: float


@dataclass(frozen=True, repr=False, eq=False)
class Benchmark(Result):
    pictures = ("ranking",)

    scores: Mapping[str, Mapping[str, Scores]]  # by series, then by method
    skipped: Mapping[str, str]
    readings: Mapping[str, Mapping[str, Any]]
    warned: tuple[str, ...]

    @property
    def warnings(self) -> list[str]:
        return list(self.warned)

    def ratio(self, method: str, other: str, loss: str = "pinball") -> tuple[float, float, float]:
        """One method's `loss` (or "re", "mse", "rmse") over another's, and its 95% interval."""
        differences = self._log_losses(method, loss) - self._log_losses(other, loss)
        low, high = paired_interval(differences)
        return math.exp(differences.mean()), math.exp(low), math.exp(high)

    def standings(self) -> list[Standing]:
        """Best first. A method shares the rank ahead unless it clearly trails that rank's head."""
        tables = list(self.scores.values())
        order = sorted(tables[0], key=lambda name: round(self._log_losses(name).mean(), 9))
        lowest = np.min([self._log_losses(name) for name in order], axis=0)
        best, rank, standings = order[0], 1, []
        for place, name in enumerate(order, 1):
            if self.ratio(name, order[rank - 1])[1] > 1 + 1e-9:
                rank = place
            standings.append(
                Standing(
                    rank,
                    name,
                    *self.ratio(name, best),
                    wins=int((self._log_losses(name) <= lowest + 1e-9).sum()),
                    log_score_gap=sum(t[name].log_score - t[best].log_score for t in tables)
                    / len(tables),
                    coverage_90=sum(t[name].coverage_90 for t in tables) / len(tables),
                )
            )
        return standings

    def verdict(self) -> str:
        first = [standing.name for standing in self.standings() if standing.rank == 1]
        series = f"{len(self.scores)} series"
        if len(self.scores) == 1:
            return f"{first[0]} did best, but one series cannot show that a lead is real."
        if len(first) == 1:
            return f"{first[0]} forecasts best over {series}, by more than chance."
        return f"{words.listed(first)} tie for best over {series}: the differences could be chance."

    def blocks(self) -> list[Block]:
        standings = self.standings()
        ranks = [standing.rank for standing in standings]
        rows = [
            [
                f"{s.rank}{'=' * (ranks.count(s.rank) > 1)}",
                s.name,
                words.fixed(s.vs_best, 3),
                f"{s.low:.3f} to {s.high:.3f}" if math.isfinite(s.high) else words.NONE,
                str(s.wins),
                words.fixed(s.log_score_gap, 3),
                f"{s.coverage_90:.0%}",
            ]
            for s in standings
        ]
        columns = ["rank", "method", "loss", "95% interval", "wins", "log score", "in 90%"]
        summaries = [
            one["reading"]["summary"]
            for one in self.readings.values()
            if one["reading"] and one["reading"].get("format") != "bundled"
        ]
        return [
            Paragraph(self.verdict(), "answer"),
            *(Paragraph(summary, "note") for summary in summaries),
            Table("Against the best method", columns, rows, 2),
            Paragraph(
                "Loss is the pinball loss as a ratio, averaged geometrically; its interval is "
                "paired across series. Methods marked = are tied.",
                "note",
            ),
            *(Paragraph(f"Left out {name}: {why}", "note") for name, why in self.skipped.items()),
        ]

    def rows(self) -> list[dict[str, Any]]:
        return [strict_dict(**vars(standing)) for standing in self.standings()]

    def to_dict(self) -> dict[str, Any]:
        series = [
            {
                "name": name,
                "data": self.readings[name],
                "methods": [{"name": method, **vars(one)} for method, one in table.items()],
            }
            for name, table in self.scores.items()
        ]
        return strict_dict(
            verdict=self.verdict(),
            ranking=self.rows(),
            series=series,
            skipped=[{"name": name, "error": why} for name, why in self.skipped.items()],
            warnings=self.warnings,
        )

    def _log_losses(self, method: str, loss: str = "pinball") -> Array:
        losses: Array = np.array([getattr(table[method], loss) for table in self.scores.values()])
        return np.log(np.maximum(losses, 1e-12))


def benchmark(
    series: Iterable[Any] | Mapping[str, Any] | None = None,
    *,
    combine: Rules | None = None,
    window: int | str | Sequence[int] | None = None,
    models: Models | None = None,
    start: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **reading: Any,
) -> Benchmark:
    """Backtest strategies (all of them by default) on many logs, and rank them.

    `series` holds anything that `failcast.read` takes, in a list or by name. The default is every
    bundled set that does not regroup another's failures.
    """
    options = {"combine": combine or "all", "window": window, "models": models}
    compared_strategies(combine or "all", window, models, "times")  # refuse bad options at once
    logs = {name: read(source, **reading) for name, source in _named(series).items()}
    tasks = [(log, {**options, "start": start}) for log in logs.values()]
    outcomes = Runner(jobs, progress, scheduler).map(_score, tasks, "Series")
    named = dict(zip(logs, outcomes, strict=True))
    scores = {name: one for name, one in named.items() if isinstance(one, dict)}
    skipped = {name: str(one) for name, one in named.items() if name not in scores}
    if not scores:
        reasons = " ".join(f"{name}: {why}" for name, why in list(skipped.items())[:3])
        raise InputError(f"No series can be scored. {reasons or 'Name at least one.'}")
    warned = [f"{n}: {w}" for n, log in logs.items() if log.source for w in log.source.warnings]
    return Benchmark(scores, skipped, {name: logs[name].to_dict() for name in scores}, (*warned,))


def _named(series: Iterable[Any] | Mapping[str, Any] | None) -> Mapping[str, Any]:
    if series is None:
        return {
            name: name for name, row in bundled.sources().items() if not row["same_failures_as"]
        }
    if isinstance(series, Mapping):
        return series
    named = str, os.PathLike
    sources = [series] if isinstance(series, (*named, FailureData)) else series
    return {str(s) if isinstance(s, named) else f"series {i}": s for i, s in enumerate(sources, 1)}


def _score(log: FailureData, options: dict[str, Any]) -> dict[str, Scores] | InputError | str:
    """Each method's scores on one log, or the reason to leave the log out."""
    try:
        result = backtest(log, jobs=1, **options)
    except InputError as error:
        return error
    if result.scored.sum() < FEWEST_STEPS:
        return f"It has fewer than {FEWEST_STEPS} steps to score."
    if silent := [method for method in result.methods if not method.made.any()]:
        return f"{silent[0].name} cannot forecast it: {silent[0].reason}."
    return {method.name: method.scores for method in result.methods}
