"""How would each method have done on this log, forecasting one step at a time?"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from base_models import FailureData, FailureTimes, InputError
from base_models.arrays import Integers, Mask, quiet
from failcast.analyses.backtesting import scores
from failcast.analyses.backtesting.result import Backtest, Method
from failcast.analyses.grouping import per_group
from failcast.analyses.result import LEVELS, MEDIAN, whole_number
from failcast.display import words
from failcast.engine.running import Runner
from failcast.engine.scoring import judge
from failcast.engine.strategy import (
    COMPARED,
    LONGEST_WINDOW,
    Models,
    Rules,
    Strategy,
    alone,
    as_list,
    choose_models,
    choose_strategies,
)
from failcast.engine.walk import FEWEST_FAILURES, Track, step_quantiles, walk

USUAL_START = 20
WINDOWS = (3, 4, 5)


@per_group
def backtest(
    data: FailureData,
    *,
    start: int | None = None,
    combine: Rules | None = None,
    window: int | str | Sequence[int] | None = None,
    models: Models | None = None,
    refit: bool = True,
    runner: Runner,
) -> Backtest:
    """Forecast each gap or count from those before it, and score the forecasts.

    The first forecast is made from `start` failures (intervals, for counts): 20 by default, or
    half of a short log. Without `refit`, parameters stay as they were fitted there.
    """
    strategies = compared_strategies(combine, window, models, data.kind)
    origins = np.arange(_start(data, start), len(data.outcomes))
    tracks = walk(data, strategies, origins, runner, refit=refit)
    methods = [_method(t, data, origins) for t in runner.tracked(tracks, len(tracks), "Scoring")]
    working = [method for method in methods if method.made.any()]
    shared = np.all([method.made for method in working], axis=0)
    if not working or not shared.any():
        reasons = "; ".join(f"{m.name}: {m.reason}" for m in methods if m.reason)
        raise InputError(
            f"There is no step that every method could forecast ({reasons}). "
            "Try a later --start, or other --models."
        )
    return Backtest(data, origins, refit, shared, _scored(methods, data, origins, shared))


def compared_strategies(
    combine: Rules | None,
    window: int | str | Sequence[int] | None,
    models: Models | None,
    kind: str,
) -> list[Strategy]:
    """The combinations, then each of their named members alone."""
    members = choose_models(models)
    windows = [
        whole_number(int(w) if str(w).isdecimal() else w, "--window", 0, LONGEST_WINDOW)
        for w in as_list(WINDOWS if window is None else window, "--window")
    ]
    rules = ["auto", *COMPARED] if combine is None else combine
    strategies = choose_strategies(rules, members, windows, kind)
    if models is not None or any(strategy.members == members for strategy in strategies):
        strategies += [alone(member) for member in members]
    names = [strategy.name for strategy in strategies]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"A model and a rule are both called '{twice[0]}'. Rename one.")
    return strategies


def _start(data: FailureData, start: int | None) -> int:
    steps, noun = len(data.outcomes), "failure" if data.kind == "times" else "interval"
    size = words.counted(steps, noun)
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
def _method(track: Track, data: FailureData, origins: Integers) -> Method:
    quantiles = step_quantiles(track.outlook, data, origins, LEVELS)
    points = quantiles[MEDIAN] if track.strategy.rule.point == "median" else track.weighted_points
    made = ~np.isnan(points)
    reasons = () if made.all() else (m.walk.reasons[~made][0] for m in track.members)
    return Method(
        track.strategy.name,
        points,
        np.where(made, quantiles, np.nan),
        judge(track.outlook, data, origins),
        track.family_weights(),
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
    totals = {m.name: m.judged.log_score[shared].sum() for m in methods if m.made.any()}
    best = max(totals.values(), key=lambda total: -np.inf if np.isnan(total) else total)

    def scored(method: Method) -> Method:
        under, up_to = method.judged.under[shared], method.judged.up_to[shared]
        places = method.judged.places(origins)[shared]
        losses = scores.pinball_losses(method.quantiles[:, shared], actual, offset, cap)
        measured = scores.Scores(
            *scores.point_errors(method.points[shared], actual),
            log_score=totals[method.name] / len(actual),
            pinball=float(losses.mean()),
            coverage_50=scores.coverage(under, up_to, 0.5),
            coverage_90=scores.coverage(under, up_to, 0.9),
            u_plot=scores.u_plot_distance(places),
            y_plot=scores.y_plot_distance(places),
            log_plr=totals[method.name] - best,
        )
        return replace(method, scores=measured, losses=losses, places=places)

    return tuple(scored(method) if method.name in totals else method for method in methods)
