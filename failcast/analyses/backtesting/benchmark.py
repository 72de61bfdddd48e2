"""`benchmark`: which method forecasts best, over many logs."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from base_models import FailureData, InputError
from base_models.arrays import Array
from failcast import bundled
from failcast.analyses.backtesting.backtest import backtest
from failcast.analyses.backtesting.result import Backtest
from failcast.analyses.backtesting.scores import Scores, paired_interval
from failcast.analyses.result import Result
from failcast.engine.running import Runner
from failcast.engine.strategy import Models, Rules, Windows, compared_strategies
from failcast.keywords import ReadKeywords
from failcast.reading import read

FEWEST_STEPS = 10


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
        Its pinball loss over the best method's, as a geometric mean over the series.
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
    """

    rank: int
    name: str
    vs_best: float
    low: float
    high: float
    wins: int
    log_score_gap: float
    coverage_90: float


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
        The reader's warnings as the command gives them. See `warnings`.
    """

    pictures = ("ranking",)

    scores: Mapping[str, Mapping[str, Scores]]
    skipped: Mapping[str, str]
    readings: Mapping[str, Mapping[str, Any]]
    warned: tuple[str, ...]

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
        low, high = paired_interval(differences)
        return math.exp(differences.mean()), math.exp(low), math.exp(high)

    def standings(self) -> list[Standing]:
        """Rank the methods. One shares the rank ahead unless it clearly trails that rank's head.

        Returns
        -------
        list of Standing
            The best first.
        """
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

    def _log_losses(self, method: str, loss: str = "pinball") -> Array:
        losses: Array = np.array([getattr(table[method], loss) for table in self.scores.values()])
        return np.log(np.maximum(losses, 1e-12))


def benchmark(
    series: Iterable[Any] | Mapping[str, Any] | None = None,
    *,
    combine: Rules | None = None,
    window: Windows | None = None,
    models: Models | None = None,
    start: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **reading: Unpack[ReadKeywords],
) -> Benchmark:
    """Backtest methods on many logs, and rank them by pinball loss.

    Parameters
    ----------
    series : iterable or mapping, optional
        The logs, in a list or by name: anything that `failcast.read` takes. By default, every
        bundled set that does not regroup another's failures.
    combine : str, Rule or sequence of them, optional
        The combinations to compare. By default, all of them.
    window : int, str or sequence of int, optional
        The windows that plain ``"com-t"`` stands for: 3, 4 and 5 by default.
    models : str, Model or sequence of them, optional
        Growth models by name, class or object, or ``"all"``. By default go, mo and duane.
    start : int, optional
        The failures (intervals, for counts) before the first forecast: 20 by default, or half of
        a short log.
    jobs : int, optional
        The number of workers, or -1 for one a core. By default they start only if they pay off.
    scheduler : str, optional
        The address of a Dask cluster to run on.
    progress : bool, default False
        Whether long work reports its progress on standard error.
    **reading
        The options of `failcast.read`, such as ``where`` or ``until``.

    Returns
    -------
    Benchmark
        The scores on each log, and the reason for each log that was left out.

    Raises
    ------
    InputError
        If a log cannot be read, none can be scored, or an option is bad.

    Examples
    --------
    >>> import failcast
    >>> result = failcast.benchmark(["ntds", "sys3"], combine="elc,com", models="go,mo")
    >>> sorted(standing.name for standing in result.standings())
    ['com', 'elc', 'go', 'mo']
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
        raise InputError(f"No series can be scored. {reasons or 'Name at least one.'}", *skipped)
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
        result: Backtest = backtest(log, jobs=1, **options)
    except InputError as error:
        return error
    if result.scored.sum() < FEWEST_STEPS:
        return f"It has fewer than {FEWEST_STEPS} steps to score."
    if silent := [method for method in result.methods if not method.made.any()]:
        return f"{silent[0].name} cannot forecast it: {silent[0].reason}."
    return {method.name: method.scores for method in result.methods}
