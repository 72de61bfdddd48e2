"""A release decision, and its JSON and tables."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np

from base_models import FailureData, Fit
from base_models.arrays import Array
from base_models.core.poisson import PoissonProcess
from failcast.analyses.releasing.goals import Costs, Target
from failcast.analyses.result import MEDIAN, GroupResult, Headline, by_level, iso_date, strict_dict
from failcast.display import words
from failcast.display.blocks import Block
from failcast.engine.strategy import Strategy

SURE = 0.9  # the chance at which a target counts as met, and growth as shown
CURVE_LEVELS = (np.arange(200) + 0.5) / 200

_FEW_FAILURES = 20


class Verdict(StrEnum):
    """From the safest to the riskiest."""

    MET = "met"
    UNCONFIRMED = "unconfirmed"
    NOT_YET = "not-yet"
    OUT_OF_REACH = "out-of-reach"
    NO_GROWTH = "no-growth"


@dataclass(frozen=True)
class Voice:
    """One model's own answer."""

    best_fit: float  # the wait, were its fitted parameters exact
    chance_met: float
    quantiles: Array
    curve: Array


@dataclass(frozen=True)
class Answer:
    """The testing still needed, from the end of the log: 0 for none, inf if no end is in sight."""

    verdict: Verdict
    chance_met: float  # already
    beyond_reach: float  # the chance that it takes longer than the curves are followed
    quantiles: Array
    curve: Array  # the quantiles at `CURVE_LEVELS`
    failure_quantiles: Array  # of the failures on the way
    members: Mapping[str, Voice]

    @property
    def wait(self) -> float:
        return float(self.quantiles[MEDIAN])


@dataclass(frozen=True)
class View:
    """What `forecast` says of the target at the end of the log."""

    reliability: float | None  # over the mission
    expected: float | None  # failures in one target MTBF
    agrees: bool  # that the target is met


@dataclass(frozen=True, repr=False, eq=False)
class Release(GroupResult):
    """`to_target` and `to_cheapest` are the two answers; each is None unless it was asked for."""

    pictures = ("curve",)

    data: FailureData
    strategy: Strategy
    target: Target | None
    costs: Costs | None
    life: float
    reach: float
    to_target: Answer | None
    to_cheapest: Answer | None
    view: View | None
    fits: tuple[Fit, ...]
    weights: Mapping[str, float]
    growth: float  # the chance that failures are getting rarer
    restart: float  # the chance that the log changed course
    dispersion: float

    @property
    def method(self) -> str:
        return self.strategy.method

    @property
    def answer(self) -> Answer:
        """The answer for the target; without one, that for the costs."""
        answer = self.to_target or self.to_cheapest
        assert answer is not None
        return answer

    @property
    def verdict(self) -> Verdict:
        return self.answer.verdict

    @property
    def grows(self) -> bool:
        return self.growth >= SURE

    @property
    def warnings(self) -> list[str]:
        warnings = super().warnings
        if self.data.failures < _FEW_FAILURES:
            failures = words.counted(self.data.failures, "failure")
            warnings.append(f"Only {failures}: the release decision rests on very little data.")
        return warnings + [
            f"{fit.model.name} takes no part in the release decision: {fit.reason}."
            for fit in self.fits
            if fit.process is None
        ]

    def blocks(self) -> list[Block]:
        from failcast.analyses.releasing import prose

        return prose.blocks(self)

    def to_dict(self) -> dict[str, Any]:
        from failcast.analyses.releasing import prose

        target, cost = None, None
        if self.target and self.to_target and self.view:
            target = vars(self.target) | self._told(self.to_target) | {"forecast": vars(self.view)}
        if self.costs and self.to_cheapest:
            cost = vars(self.costs) | self._told(self.to_cheapest)
            for member in cost["members"]:
                member["best_fit_cost"] = self._lowest_cost(member["name"], member["best_fit"])
        return strict_dict(
            data=self.data.to_dict(),
            method=self.method,
            window=self.strategy.window,
            verdict=self.verdict,
            explanation=" ".join(prose.answers(self)),
            target=target,
            cost=cost,
            life=self.life,
            reach=self.reach,
            chance_of_growth=self.growth,
            chance_of_change=self.restart,
            dispersion=self.dispersion,
            weights={fit.model.name: self.weights.get(fit.model.name, 0.0) for fit in self.fits},
            warnings=self.warnings,
        )

    def rows(self) -> list[dict[str, Any]]:
        """For each question, the ensemble's answer and then each member's."""
        rows = []
        for question, answer in (("target", self.to_target), ("cost", self.to_cheapest)):
            if answer is not None:
                rows.append({"question": question, "model": "ensemble", **self._row(answer)})
                rows += [
                    {"question": question, "model": name, "weight": self.weights[name]}
                    | self._row(voice)
                    for name, voice in answer.members.items()
                ]
        return rows

    def headline(self) -> Headline:
        answer, data = self.answer, self.data
        timed = answer.verdict is Verdict.NOT_YET
        untimed = "now" if answer.verdict is Verdict.MET else words.NONE
        cells = {
            "failures": f"{data.failures:,}",
            "verdict": str(answer.verdict),
            "ready now": words.percent(answer.chance_met),
            "ready " + ("by" if data.clock.start else "in"): (
                words.moment(answer.wait, data, short=True) if timed else untimed
            ),
        }
        # Within a verdict: by the wait if there is one, or else by the chance and the mean rate.
        rate = math.atan(math.log(data.failures / data.observed_until)) / 1e3
        within = math.atan(math.log(answer.wait)) if timed else rate - answer.chance_met
        risk = 10 * list(Verdict).index(answer.verdict) + within
        values = {"failures": data.failures, **self._row(answer)}
        return Headline(risk, "how far each is from release", cells, values)

    def _told(self, answer: Answer) -> dict[str, Any]:
        told = {
            "verdict": answer.verdict,
            "chance_met": answer.chance_met,
            "chance_beyond_reach": answer.beyond_reach,
            "wait": answer.wait,
            "quantiles": by_level(answer.quantiles),
            "failures": answer.failure_quantiles[MEDIAN],
            "failure_quantiles": by_level(answer.failure_quantiles),
        }
        if self.data.clock.start is not None:
            told["date"] = iso_date(answer.wait, self.data)
            told["date_quantiles"] = by_level(iso_date(q, self.data) for q in answer.quantiles)
        members = [
            {
                "name": name,
                "chance_met": voice.chance_met,
                "wait": voice.quantiles[MEDIAN],
                "quantiles": by_level(voice.quantiles),
                "best_fit": voice.best_fit,
            }
            for name, voice in answer.members.items()
        ]
        return told | {"members": members}

    def _row(self, said: Answer | Voice) -> dict[str, Any]:
        row: dict[str, Any] = {"verdict": said.verdict} if isinstance(said, Answer) else {}
        row |= {"chance_met": said.chance_met, "wait": said.quantiles[MEDIAN]}
        if self.data.clock.start is not None:
            row["date"] = iso_date(said.quantiles[MEDIAN], self.data)
        return strict_dict(**row, **{f"q{name}": q for name, q in by_level(said.quantiles).items()})

    def _lowest_cost(self, name: str, wait: float) -> float:
        process = next(fit.process for fit in self.fits if fit.model.name == name)
        if self.costs is None or not isinstance(process, PoissonProcess) or math.isinf(wait):
            return math.inf
        now = self.data.observed_until
        return self.costs.total(process, now + wait, now + self.life).item()
