"""When is the next failure, and how many more will come?"""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from base_models import FailureCounts, FailureData, InputError, Outlook
from base_models.arrays import Array, quiet
from failcast.analyses.forecasting.result import Forecast, Horizon, Opinion, Waits
from failcast.analyses.grouping import per_group
from failcast.analyses.result import LEVELS, MEDIAN, whole_number
from failcast.engine.members import Member
from failcast.engine.running import Runner
from failcast.engine.strategy import (
    COMPARED,
    LONGEST_WINDOW,
    WINDOW,
    Models,
    RuleSpec,
    choose_models,
    choose_strategies,
)
from failcast.engine.walk import Track, walk
from failcast.reading import parse_duration

MOST_NEXT = 1000


@per_group
def forecast(
    data: FailureData,
    *,
    next: int = 1,
    horizon: float | str | timedelta | None = None,
    combine: RuleSpec | None = None,
    window: int | None = None,
    models: Models | None = None,
    runner: Runner,
) -> Forecast:
    """Forecast the `next` failures, and the count in a `horizon` such as 30 or "2w".

    `combine` is "auto" by default, which brings its own members. Naming `models` or a `window`
    makes the default "com-t". ELC, COM and COM-T over `models` are always given for comparison.
    """
    failures = whole_number(next, "--next", 1, MOST_NEXT)
    length = _horizon_length(horizon, data)
    chosen, *others = latest_tracks(data, combine, window, models, runner, beside=COMPARED)
    classical = others[0] if others else chosen
    waits = [_waits(chosen, failures), *(_waits(track, 1) for track in others)]
    return Forecast(
        data=data,
        strategy=chosen.strategy,
        outlook=chosen.outlook,
        waits=waits[0],
        horizon=None if length is None else _horizon(chosen.outlook, length),
        members=_member_opinions(chosen),
        comparison=tuple(map(_method_opinion, (chosen, *others), waits)),
        compared_members=_member_opinions(classical),
    )


def latest_tracks(
    data: FailureData,
    combine: RuleSpec | None,
    window: int | None,
    models: Models | None,
    runner: Runner,
    beside: Sequence[str] = (),
) -> list[Track]:
    """The chosen combination at the end of the log, then those `beside` it."""
    if combine is None:
        combine = "auto" if models is None and window is None else "com-t"
    windows = [WINDOW if window is None else whole_number(window, "--window", 0, LONGEST_WINDOW)]
    members = choose_models(models)
    if len(choose_strategies(combine, members, windows, data.kind)) > 1:
        raise InputError("--combine takes one method here. `failcast backtest` compares several.")
    strategies = choose_strategies([combine, *beside], members, windows, data.kind)
    tracks = walk(data, strategies, np.array([data.last_origin]), runner)
    if np.isnan(tracks[0].weighted_points).any():
        reasons = "; ".join(f"{m.model.name}: {_reason(m)}" for m in tracks[0].members)
        raise InputError(f"No member can forecast this log ({reasons}). Try --combine auto.")
    return tracks


def _horizon_length(horizon: float | str | timedelta | None, data: FailureData) -> float | None:
    if horizon is not None:
        return parse_duration(horizon, data.clock)
    return float(np.median(data.lengths)) if isinstance(data, FailureCounts) else None


@quiet
def _waits(track: Track, failures: int) -> Waits:
    outlook = track.outlook
    quantiles = outlook.wait_quantile(LEVELS[:, None])
    if failures > 1:
        later = np.arange(2.0, failures + 1)[:, None]
        quantiles = np.hstack(
            [quantiles, outlook.wait_quantile(LEVELS[:, None, None], later)[..., 0]]
        )
    points = quantiles[MEDIAN]
    if track.strategy.rule.point == "weighted":
        # Once a member has run out of faults there is no weighted point, and the median stands in.
        weighted = outlook.typical_waits(failures)[:, 0]
        points = np.maximum.accumulate(np.where(np.isfinite(weighted), weighted, points))
    never = outlook.count_cdf(np.arange(failures, dtype=float)[:, None], np.inf)[:, 0]
    return Waits(points, quantiles, never)


@quiet
def _horizon(outlook: Outlook, length: float) -> Horizon:
    return Horizon(
        length,
        outlook.mean_count(length).item(),
        outlook.reliability(length).item(),
        outlook.count_quantile(LEVELS[:, None], length)[:, 0],
    )


def _method_opinion(track: Track, waits: Waits) -> Opinion:
    weights = {name: weight.item() for name, weight in track.family_weights().items()}
    name, title = track.strategy.name, track.strategy.rule.title
    return Opinion(name, title, track.outlook, waits.points[0], waits.quantiles[:, 0], weights)


@quiet
def _member_opinions(track: Track) -> tuple[Opinion, ...]:
    """Each family's own forecast of the next failure."""
    opinions = []
    for family, members in track.families().items():
        first, outlook = members[0], track.family_outlook(family)
        quantiles: Array = outlook.wait_quantile(LEVELS[:, None])[:, 0]
        by_median = track.strategy.rule.point == "median"
        point = quantiles[MEDIAN] if by_median else outlook.typical_wait().item()
        status = first.walk.status[0] if len(members) == 1 else "ok"
        reason = _reason(first) if len(members) == 1 else ""
        title = first.model.title or family
        opinions.append(Opinion(family, title, outlook, point, quantiles, {}, status, reason))
    return tuple(opinions)


def _reason(member: Member) -> str:
    reason: str = member.walk.reasons[0]
    return reason or ("" if np.isfinite(member.points[0]) else "it has no finite forecast")
