"""`benchmark`: which method forecasts best, over many logs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Unpack

from base_models import FailureData, InputError
from failcast.analyses.backtesting.protocol import Protocol
from failcast.analyses.backtesting.ranking import Benchmark
from failcast.analyses.backtesting.replay import replay
from failcast.analyses.backtesting.result import Backtest
from failcast.analyses.backtesting.scores import Scores
from failcast.analyses.backtesting.series import Series, Sources
from failcast.engine.rule_checks import refuse_look_ahead
from failcast.engine.running import Runner
from failcast.engine.strategy import Models, Rules, Strategy, Windows, compared_strategies
from failcast.keywords import ReadKeywords, check_reading
from failcast.reading.options import Duration

FEWEST_STEPS = 10


def benchmark(
    series: Sources | None = None,
    *,
    combine: Rules | None = None,
    window: Windows | None = None,
    models: Models | None = None,
    start: int | None = None,
    refit: bool = True,
    horizon: Duration | None = None,
    origins: int | None = None,
    level: float | None = None,
    calendar: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **reading: Unpack[ReadKeywords],
) -> Benchmark:
    """Backtest methods on many logs, and rank them by pinball loss.

    Parameters
    ----------
    series : iterable or mapping, optional
        The logs, in a list or by name: anything that `failcast.read` takes, or a folder, which
        stands for its files. The default is ``"bundled"``: every bundled set that does not regroup
        another's failures.
    combine : str, Rule, Strategy or sequence of them, optional
        The combinations to compare. By default, all of them.
    window : int, str or sequence of int, optional
        The windows that plain ``"com-t"`` stands for: 3, 4 and 5 by default.
    models : str, Model or sequence of them, optional
        Growth models by name, class or object, or ``"all"``. By default go, mo and duane.
        ``"auto"`` among them stands for the members of auto, which the others then join.
    start : int, optional
        The failures (intervals, for counts) before the first forecast: 20 by default, or half of
        a short log.
    refit : bool, default True
        If False, parameters stay as fitted at `start`, and only the weights move.
    horizon : float, str or timedelta, optional
        Forecast the number of failures in this long, in place of the next gap or count: a length
        such as ``"30d"``, or a share of the log so far such as ``"25%"``.
    origins : int, optional
        Forecast from at most so many origins, evenly spread. By default, from every one.
    level : float, optional
        The chance that the intervals hold, such as 0.95 or 95: 90% by default.
    calendar : bool, default True
        Whether ``"auto"`` uses the pattern of weekdays and hours in a dated log.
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
    check_reading(reading)
    protocol = Protocol(horizon, start, None, origins, refit, level, calendar)
    strategies = compared_strategies(combine or "all", window, models)
    runner = Runner(jobs, progress, scheduler)
    return benchmarks(Series.of(series, reading), strategies, [protocol], runner, reading)[0]


def benchmarks(
    series: Series,
    strategies: Sequence[Strategy],
    protocols: Sequence[Protocol],
    runner: Runner,
    reading: Mapping[str, Any],
) -> list[Benchmark]:
    """Rank strategies under protocols that differ only in their horizons.

    Parameters
    ----------
    series : Series
        The logs.
    strategies : sequence of Strategy
        The methods.
    protocols : sequence of Protocol
        One for each horizon. They share the fits.
    runner : Runner
        Where the work runs.
    reading : mapping
        The options that the logs were read with, for the provenance.

    Returns
    -------
    list of Benchmark
        One for each protocol.
    """
    refuse_look_ahead(strategies, protocols[0].refit)
    logs = series.logs
    tasks = [(log, strategies, protocols) for log in logs.values()]
    outcomes = runner.map(_score, tasks, "Series")
    doubts = [f"{n}: {w}" for n, log in logs.items() if log.source for w in log.source.warnings]

    def ranked(column: int, protocol: Protocol) -> Benchmark:
        named = {name: row[column] for name, row in zip(logs, outcomes, strict=True)}
        done = {name: one for name, one in named.items() if isinstance(one, _Scored)}
        skipped = {name: str(one) for name, one in named.items() if name not in done}
        skipped |= series.unread
        if not done:
            reasons = " ".join(f"{name}: {why}" for name, why in list(skipped.items())[:3])
            message = f"No series can be scored. {reasons or 'Name at least one.'}"
            raise InputError(message, *skipped)
        idle = Counter(member for one in done.values() for member in one.idle)
        unused = [
            f"{member} takes no part on {count} of {len(done)} series: it made no forecast there."
            for member, count in idle.items()
        ]
        return Benchmark(
            {name: one.scores for name, one in done.items()},
            skipped,
            {name: logs[name].to_dict() for name in done},
            (*doubts, *unused),
            series.folders,
            protocol,
            protocol.provenance(strategies, logs, reading),
        )

    return [ranked(column, protocol) for column, protocol in enumerate(protocols)]


@dataclass(frozen=True)
class _Scored:
    """What a benchmark keeps of a backtest."""

    scores: dict[str, Scores]
    idle: list[str]


def _score(
    log: FailureData, strategies: Sequence[Strategy], protocols: Sequence[Protocol]
) -> list[_Scored | InputError | str]:
    """For each protocol, the scores on one log or the reason to leave the log out."""
    results = replay(log, strategies, protocols, Runner(1), {})
    return [_kept(one) if isinstance(one, Backtest) else one for one in results]


def _kept(result: Backtest) -> _Scored | str:
    fewest = min(filter(None, [FEWEST_STEPS, result.protocol.origins, result.protocol.hold_out]))
    if result.scored.sum() < fewest:
        return f"It has fewer than {fewest} steps to score."
    if silent := [method for method in result.methods if not method.made.any()]:
        return f"{silent[0].name} cannot forecast it: {silent[0].reason}."
    return _Scored({method.name: method.scores for method in result.methods}, list(result.idle))
