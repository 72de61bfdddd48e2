"""Replay a log under a protocol, and score what each strategy forecast."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from base_models import FailureData, InputError
from base_models.arrays import Mask, quiet
from failcast.analyses.backtesting import scores
from failcast.analyses.backtesting.protocol import Protocol, Steps
from failcast.analyses.backtesting.result import Backtest, Method
from failcast.analyses.result import MEDIAN, with_interval
from failcast.engine.running import Runner
from failcast.engine.scoring import count_quantiles, score_counts, score_steps, step_quantiles
from failcast.engine.strategy import Strategy
from failcast.engine.walk import StrategyForecasts, walk
from failcast.keywords import interval_level


def replay(
    log: FailureData,
    strategies: Sequence[Strategy],
    protocols: Sequence[Protocol],
    runner: Runner,
    reading: Mapping[str, Any],
) -> list[Backtest | InputError]:
    """A backtest for each protocol, or why there is none. They differ only in their horizons,
    and so share one walk."""
    asked = [_steps(protocol, log) for protocol in protocols]
    wanted = [steps.origins for steps in asked if isinstance(steps, Steps)]
    if not wanted:
        return [error for error in asked if isinstance(error, InputError)]
    first = protocols[0]
    origins = reduce(np.union1d, wanted, np.array([first.first_origin(log)]))
    seen = log if first.calendar else log.undated()
    walked = walk(seen, strategies, origins, runner, refit=first.refit)

    def tested(protocol: Protocol, steps: Steps) -> Backtest | InputError:
        level, columns = interval_level(protocol.level), np.searchsorted(origins, steps.origins)
        methods = [
            _method(one if len(columns) == len(origins) else one.take(columns), steps, level)
            for one in runner.tracked(walked, len(walked), "Scoring")
        ]
        working = [method for method in methods if method.made.any()]
        shared = np.all([method.made for method in working], axis=0)
        if not working or not shared.any():
            reasons = "; ".join(f"{m.name}: {m.reason}" for m in methods if m.reason)
            return InputError(
                f"There is no step that every method could forecast ({reasons}). "
                "Try a later --start, or other --models."
            )
        name = log.source.name if log.source else "log"
        made_from = protocol.provenance(strategies, {name: log}, reading)
        scored = _scored(methods, steps, shared, level)
        return Backtest(log, protocol, steps, shared, scored, made_from)

    return [
        tested(protocol, steps) if isinstance(steps, Steps) else steps
        for protocol, steps in zip(protocols, asked, strict=True)
    ]


def _steps(protocol: Protocol, log: FailureData) -> Steps | InputError:
    try:
        return protocol.steps(log)
    except InputError as error:
        return error


@quiet
def _method(combined: StrategyForecasts, steps: Steps, level: float) -> Method:
    outlook, by_median = combined.outlook, combined.strategy.rule.point == "median"
    levels, rows = np.unique(with_interval(level), return_inverse=True)
    if steps.lengths is None:
        quantiles = step_quantiles(outlook, steps.data, steps.origins, levels)[rows]
        points = quantiles[MEDIAN] if by_median else combined.weighted_points
        step_scores = score_steps(outlook, steps.data, steps.origins)
    else:
        quantiles = count_quantiles(outlook, steps.lengths, levels)[rows]
        points = quantiles[MEDIAN] if by_median else outlook.mean_count(steps.lengths)
        step_scores = score_counts(outlook, steps.actual, steps.lengths)
    made = ~np.isnan(points) & ~np.isnan(quantiles).any(axis=0)
    reasons = () if made.all() else (m.walk.reasons[~made][0] for m in combined.members)
    quantiles = np.where(made, quantiles, np.nan)
    return Method(
        combined.strategy.name,
        np.where(made, points, np.nan),
        quantiles[:-2],
        quantiles[-2:],
        step_scores,
        combined.family_weights(),
        "; ".join(dict.fromkeys(filter(None, reasons))),
        {m.model.name: m.walk.reasons[-1] for m in combined.members if np.isnan(m.points).all()},
    )


@quiet
def _scored(methods: list[Method], steps: Steps, shared: Mask, level: float) -> tuple[Method, ...]:
    """Score every method on the same steps."""
    data, actual = steps.data, steps.actual[shared]
    if steps.counted:
        offset, cap = 1.0, 100.0 * data.failures
    else:
        offset, cap = data.lengths[data.lengths > 0].min(), 100 * data.observed_until
    totals = {m.name: m.step_scores.log_score[shared].sum() for m in methods if m.made.any()}
    best = max(totals.values(), key=lambda total: -np.inf if np.isnan(total) else total)

    def scored(method: Method) -> Method:
        pit_low, pit_high = method.step_scores.pit_low[shared], method.step_scores.pit_high[shared]
        pit = method.step_scores.pit(steps.origins)[shared]
        losses = scores.pinball_losses(method.quantiles[:, shared], actual, offset, cap)
        measured = scores.Scores(
            *scores.point_errors(method.points[shared], actual),
            log_score=float(totals[method.name] / len(actual)),
            pinball=float(losses.mean()),
            coverage_50=scores.coverage(pit_low, pit_high, 0.5),
            coverage_90=scores.coverage(pit_low, pit_high, 0.9),
            u_plot=scores.u_plot_distance(pit),
            y_plot=scores.y_plot_distance(pit),
            log_plr=float(totals[method.name] - best),
            coverage=scores.coverage(pit_low, pit_high, level),
        )
        return replace(method, scores=measured, losses=losses, pit=pit)

    return tuple(scored(method) if method.name in totals else method for method in methods)
