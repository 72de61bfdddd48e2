"""Walk strategies through a log. A forecast is this walk at its last origin."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from base_models import FailureData, FailureTimes, InputError, Outlook
from base_models.arrays import Array, Integers, blocks, quiet
from base_models.core.process import next_lengths
from combiner import Record, Refits, Rule, mix
from failcast.engine.members import Member, walk_member
from failcast.engine.mixed import Mixture, Recalibration
from failcast.engine.running import Runner
from failcast.engine.scoring import judge
from failcast.engine.strategy import Strategy

FEWEST_FAILURES = 3


@dataclass(frozen=True)
class Track:
    """One strategy's forecasts, with a column for each origin."""

    strategy: Strategy
    members: tuple[Member, ...]
    weights: Array  # (members, origins)
    outlook: Outlook

    @property
    def weighted_points(self) -> Array:
        if len(self.members) == 1:
            return self.members[0].points
        return mix(self.weights, (member.points for member in self.members))

    def families(self) -> dict[str, list[Member]]:
        return {name: [self.members[i] for i in rows] for name, rows in self._rows().items()}

    def family_weights(self) -> dict[str, Array]:
        return {name: self.weights[rows].sum(axis=0) for name, rows in self._rows().items()}

    def family_outlook(self, family: str) -> Outlook:
        """One family's members, mixed among themselves."""
        weights = self.weights[self._rows()[family]]
        return _mixture(self.families()[family], weights / np.maximum(weights.sum(axis=0), 1e-300))

    def _rows(self) -> dict[str, list[int]]:
        rows: dict[str, list[int]] = {}
        for row, member in enumerate(self.members):
            rows.setdefault(member.model.family, []).append(row)
        return rows


@quiet
def walk(
    data: FailureData,
    strategies: Sequence[Strategy],
    origins: Integers,
    runner: Runner,
    *,
    refit: bool = True,
) -> list[Track]:
    """Forecast from each of a run of consecutive origins, using only the log up to it.

    Without `refit`, parameters stay as fitted at the first origin, and only the weights move.
    """
    if data.failures < FEWEST_FAILURES:
        raise InputError(
            f"The log has only {data.failures} failure{'s' * (data.failures != 1)}. "
            f"A forecast needs at least {FEWEST_FAILURES}; come back when there are more."
        )
    frozen_at = None if refit else int(origins[0])
    from_start = np.arange(origins[-1] + 1)

    def needs_history(strategy: Strategy) -> bool:
        return not (refit and strategy.rule.in_sample)

    models = {model: origins for strategy in strategies for model in strategy.members}
    models |= {model: from_start for s in strategies if needs_history(s) for model in s.members}
    tasks = [(model, data, span, frozen_at) for model, span in models.items()]
    whole = dict(zip(models, runner.map(walk_member, tasks, "Fitting members"), strict=True))
    wanted = slice(-len(origins), None)
    members = {m: one if models[m] is origins else one.take(wanted) for m, one in whole.items()}

    tracks: dict[int, Track] = {}
    for panel in dict.fromkeys(strategy.members for strategy in strategies):
        current = tuple(members[model] for model in panel)
        entries = [(i, s) for i, s in enumerate(strategies) if s.members == panel]
        refitted = [(i, s) for i, s in entries if not needs_history(s)]
        rules = [strategy.rule for _, strategy in refitted]
        for (i, strategy), weights in zip(
            refitted, _refit_weights(rules, current, data, origins, runner), strict=True
        ):
            tracks[i] = Track(strategy, current, weights, _mixture(current, weights))
        if remembering := [(i, s) for i, s in entries if needs_history(s)]:
            history = tuple(whole[model] for model in panel)
            record = _record(history, data, from_start, frozen_at)
            for i, strategy in remembering:
                weights = strategy.rule.weights(record).T
                outlook = _mixture(current, weights[:, wanted])
                polygon = _correction(strategy.rule, _mixture(history, weights), data, from_start)
                if polygon is not None:
                    outlook = Recalibration(outlook, polygon[wanted].T)
                tracks[i] = Track(strategy, current, weights[:, wanted], outlook)
    return [tracks[i] for i in range(len(strategies))]


def step_quantiles(outlook: Outlook, data: FailureData, origins: Integers, levels: Array) -> Array:
    """Quantiles of the step after each origin: (levels, origins)."""
    if isinstance(data, FailureTimes):
        return outlook.wait_quantile(levels[:, None])
    quantiles = outlook.count_quantile(levels[:, None], next_lengths(data, origins))
    return np.where(np.isnan(outlook.typical_wait()), np.nan, quantiles)


def _mixture(members: Sequence[Member], weights: Array) -> Outlook:
    if len(members) == 1:
        return members[0].outlook
    return Mixture(tuple(member.outlook for member in members), weights)


def _refit_weights(
    rules: Sequence[Rule],
    members: Sequence[Member],
    data: FailureData,
    origins: Integers,
    runner: Runner,
) -> Array:
    """In-sample rules' weights: (rules, members, origins). Quadratic, in blocks of fixed size."""
    weights = np.ones((len(rules), len(members), len(origins)))
    if not rules or len(members) == 1:
        return weights
    seen = np.minimum(origins, len(data.outcomes))
    parts = list(blocks(len(origins), len(members) * int(seen[-1])))
    for part in runner.tracked(parts, len(parts), "Weighing members"):
        past = np.arange(seen[part][-1])
        refits = Refits(
            data.outcomes[past],
            np.array([_hindsight(member, part, data, past) for member in members]),
            np.array([member.points[part] for member in members]),
            seen[part],
        )
        for index, rule in enumerate(rules):
            weights[index, :, part] = rule.refit_weights(refits).T
    return weights


def _hindsight(member: Member, part: slice, data: FailureData, past: Integers) -> Array:
    """The points that some origins' fits give to the past steps: (steps, origins)."""
    points = member.walk.process.take(part).points(data, past[:, None])
    return np.broadcast_to(points, (len(past), len(member.points[part])))


def _record(
    members: Sequence[Member], data: FailureData, origins: Integers, training: int | None
) -> Record:
    past = origins[:-1]
    scores = [judge(m.outlook.take(slice(-1)), data, past).log_score for m in members]
    return Record(
        np.append(data.outcomes, np.nan)[past],
        np.stack([member.points for member in members], axis=1),
        np.stack(scores, axis=1),
        np.stack([member.walk.aic for member in members], axis=1),
        training,
    )


def _correction(rule: Rule, outlook: Outlook, data: FailureData, origins: Integers) -> Array | None:
    """The rule's polygon for `count_cdf`, at each origin; None if it has none."""
    if type(rule).recalibration is Rule.recalibration:  # spare the cost of judging the mixture
        return None
    places = judge(outlook.take(slice(-1)), data, origins[:-1]).places(origins[:-1])
    polygon = rule.recalibration(np.where(origins[:-1] < len(data.outcomes), places, np.nan))
    if polygon is None or data.kind == "counts":
        return polygon
    return 1 - polygon[:, ::-1]  # a short wait is a high count
