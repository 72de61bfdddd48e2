"""`backtest`: how each method would have done on a log, one step at a time."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Unpack, overload

import numpy as np

from base_models import FailureData, FailureTimes, InputError
from base_models.arrays import Integers, Mask, quiet
from failcast.analyses.backtesting import scores
from failcast.analyses.backtesting.result import Backtest, Method
from failcast.analyses.fleet import Fleet
from failcast.analyses.grouping import per_group
from failcast.analyses.result import LEVELS, MEDIAN
from failcast.engine.running import Runner
from failcast.engine.scoring import score_steps
from failcast.engine.strategy import Models, Rules, Windows, compared_strategies
from failcast.engine.walk import FEWEST_FAILURES, StrategyForecasts, step_quantiles, walk
from failcast.keywords import ReadKeywords, RunKeywords, whole_number

USUAL_START = 20


class _Keywords(RunKeywords, total=False):
    start: int | None
    combine: Rules | None
    window: Windows | None
    models: Models | None
    refit: bool


@overload
def backtest(data: Any, *, group_by: None = None, **options: Unpack[_Keywords]) -> Backtest: ...
@overload
def backtest(data: Any, *, group_by: str, **options: Unpack[_Keywords]) -> Fleet[Backtest]: ...
def backtest(
    data: Any,
    *,
    start: int | None = None,
    combine: Rules | None = None,
    window: Windows | None = None,
    models: Models | None = None,
    refit: bool = True,
    group_by: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **reading: Unpack[ReadKeywords],
) -> Backtest | Fleet[Backtest]:
    """Forecast each gap or count from those before it, and score the forecasts.

    This is a prequential, or rolling-origin, evaluation one step ahead.

    Parameters
    ----------
    data : path, str, DataFrame, array-like or FailureData
        The failure log: anything that `failcast.read` takes, such as a bundled set's name.
    start : int, optional
        The failures (intervals, for counts) before the first forecast: 20 by default, or half of
        a short log.
    combine : str, Rule or sequence of them, optional
        The combinations to compare, or ``"all"``. By default auto, elc, com and com-t.
    window : int, str or sequence of int, optional
        The windows that plain ``"com-t"`` stands for: 3, 4 and 5 by default.
    models : str, Model or sequence of them, optional
        Growth models by name, class or object, or ``"all"``. By default go, mo and duane.
    refit : bool, default True
        If False, parameters stay as fitted at `start`, and only the weights move.
    group_by : str, optional
        A column of the table. Each of its values is then a log of its own.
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
    Backtest or Fleet
        The forecasts and scores of each combination, and of each of its growth models alone.
        With `group_by`, a `Fleet` of them.

    Raises
    ------
    InputError
        If the log is too short, no step has a forecast from every method, or an option is bad.

    Examples
    --------
    >>> import failcast
    >>> result = failcast.backtest("ntds", start=20, combine="com-t", window=3)
    >>> [method.name for method in result.methods]
    ['com-t3', 'go', 'mo', 'duane']
    >>> len(result["com-t3"].points)  # failures 21 to 34
    14
    """

    def analyse(log: FailureData, runner: Runner) -> Backtest:
        strategies = compared_strategies(combine, window, models, log.kind)
        origins = np.arange(_start(log, start), len(log.outcomes))
        walked = walk(log, strategies, origins, runner, refit=refit)
        methods = [_method(t, log, origins) for t in runner.tracked(walked, len(walked), "Scoring")]
        working = [method for method in methods if method.made.any()]
        shared = np.all([method.made for method in working], axis=0)
        if not working or not shared.any():
            reasons = "; ".join(f"{m.name}: {m.reason}" for m in methods if m.reason)
            raise InputError(
                f"There is no step that every method could forecast ({reasons}). "
                "Try a later --start, or other --models."
            )
        return Backtest(log, origins, refit, shared, _scored(methods, log, origins, shared))

    return per_group(analyse, data, group_by, Runner(jobs, progress, scheduler), reading)


def _start(data: FailureData, start: int | None) -> int:
    steps, noun = len(data.outcomes), "failure" if data.kind == "times" else "interval"
    size = f"{steps:,} {noun}{'s' * (steps != 1)}"
    enough = (data.seen >= FEWEST_FAILURES) & (data.edges > 0)
    earliest = int(np.argmax(enough)) if enough.any() else steps
    if earliest >= steps:
        raise InputError(
            f"The log is too short to backtest ({size}): the first forecast needs "
            f"{FEWEST_FAILURES} failures before it, and a step after it to be checked against."
        )
    if start is None:
        return max(earliest, min(USUAL_START, steps // 2))
    return whole_number(start, f"--start (for {size})", earliest, steps - 1)


@quiet
def _method(combined: StrategyForecasts, data: FailureData, origins: Integers) -> Method:
    quantiles = step_quantiles(combined.outlook, data, origins, LEVELS)
    points = (
        quantiles[MEDIAN] if combined.strategy.rule.point == "median" else combined.weighted_points
    )
    made = ~np.isnan(points)
    reasons = () if made.all() else (m.walk.reasons[~made][0] for m in combined.members)
    return Method(
        combined.strategy.name,
        points,
        np.where(made, quantiles, np.nan),
        score_steps(combined.outlook, data, origins),
        combined.family_weights(),
        "; ".join(dict.fromkeys(filter(None, reasons))),
    )


@quiet
def _scored(
    methods: list[Method], data: FailureData, origins: Integers, shared: Mask
) -> tuple[Method, ...]:
    """Score every method on the same steps."""
    actual = data.outcomes[origins][shared]
    if isinstance(data, FailureTimes):
        offset, cap = data.lengths[data.lengths > 0].min(), 100 * data.observed_until
    else:
        offset, cap = 1.0, 100.0 * data.failures
    totals = {m.name: m.step_scores.log_score[shared].sum() for m in methods if m.made.any()}
    best = max(totals.values(), key=lambda total: -np.inf if np.isnan(total) else total)

    def scored(method: Method) -> Method:
        pit_low, pit_high = method.step_scores.pit_low[shared], method.step_scores.pit_high[shared]
        pit = method.step_scores.pit(origins)[shared]
        losses = scores.pinball_losses(method.quantiles[:, shared], actual, offset, cap)
        measured = scores.Scores(
            *scores.point_errors(method.points[shared], actual),
            log_score=totals[method.name] / len(actual),
            pinball=float(losses.mean()),
            coverage_50=scores.coverage(pit_low, pit_high, 0.5),
            coverage_90=scores.coverage(pit_low, pit_high, 0.9),
            u_plot=scores.u_plot_distance(pit),
            y_plot=scores.y_plot_distance(pit),
            log_plr=totals[method.name] - best,
        )
        return replace(method, scores=measured, losses=losses, pit=pit)

    return tuple(scored(method) if method.name in totals else method for method in methods)
