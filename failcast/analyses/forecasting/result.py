"""A forecast, and its JSON and tables."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from base_models import FailureData, Outlook, Status
from base_models.arrays import Array
from failcast.analyses.forecasting import prose
from failcast.analyses.result import (
    LEVEL_NAMES,
    MEDIAN,
    GroupResult,
    Headline,
    by_level,
    iso_date,
    strict_dict,
)
from failcast.display import words
from failcast.display.blocks import Block
from failcast.engine.strategy import Strategy

_FEW_FAILURES = 10


@dataclass(frozen=True)
class Waits:
    """The time from the end of the log to each coming failure; inf if it may never come."""

    points: Array
    quantiles: Array  # (levels, failures)
    never: Array  # the chance that each failure never comes


@dataclass(frozen=True)
class Horizon:
    """The failures in the next `length` of time."""

    length: float
    expected: float
    reliability: float
    quantiles: Array


@dataclass(frozen=True)
class Opinion:
    """What one family of members, or one method, says of the next failure."""

    name: str
    title: str
    outlook: Outlook
    point: float
    quantiles: Array
    weights: Mapping[str, float]  # a method's weights, by family
    status: str = Status.OK
    reason: str = ""

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.name, "point": self.point, "quantiles": by_level(self.quantiles)}


@dataclass(frozen=True, repr=False, eq=False)
class Forecast(GroupResult):
    """`outlook` is the whole predictive distribution, for questions that the tables leave open."""

    pictures = ("fan", "intensity", "next", "weights")

    data: FailureData
    strategy: Strategy
    outlook: Outlook
    waits: Waits
    horizon: Horizon | None
    members: tuple[Opinion, ...]
    comparison: tuple[Opinion, ...]  # the chosen method, then ELC, COM and COM-T
    compared_members: tuple[Opinion, ...]  # the members of those three

    @property
    def method(self) -> str:
        return self.strategy.method

    @property
    def weights(self) -> Mapping[str, float]:
        return self.comparison[0].weights

    @property
    def warnings(self) -> list[str]:
        warnings = super().warnings
        if self.data.failures < _FEW_FAILURES:
            warnings.append(
                f"Only {self.data.failures} failures: the forecast rests on very little data."
            )
        members = {member.name: member for member in (*self.members, *self.compared_members)}
        return warnings + [
            f"{name} has no weight, because its fit failed: {member.reason}."
            for name, member in members.items()
            if member.status == Status.FAILED
        ]

    def blocks(self) -> list[Block]:
        return prose.blocks(self)

    def to_dict(self) -> dict[str, Any]:
        def described(members: tuple[Opinion, ...]) -> list[dict[str, Any]]:
            return [{**m.to_dict(), "status": m.status, "reason": m.reason} for m in members]

        horizon = self.horizon
        return strict_dict(
            data=self.data.to_dict(),
            method=self.method,
            window=self.strategy.window,
            weights=self.weights,
            explanation=prose.explanation(self),
            next=[self._step(index) for index in range(len(self.waits.points))],
            horizon=horizon
            and {
                **vars(horizon),
                "quantiles": by_level(horizon.quantiles),
                "end_date": iso_date(horizon.length, self.data),
            },
            members=described(self.members),
            comparison=[{**one.to_dict(), "weights": one.weights} for one in self.comparison],
            compared_members=described(self.compared_members),
            warnings=self.warnings,
        )

    def rows(self) -> list[dict[str, Any]]:
        rows = []
        for step in self.to_dict()["next"]:
            quantiles, dates = step.pop("quantiles"), step.pop("date_quantiles", {})
            step |= {f"q{name}": value for name, value in quantiles.items()}
            rows.append(step | {f"date_q{name}": value for name, value in dates.items()})
        if (horizon := self.horizon) is None:
            return rows
        counts = {f"count_q{name}": q for name, q in by_level(horizon.quantiles).items()}
        coming = strict_dict(
            horizon=horizon.length,
            expected=horizon.expected,
            reliability=horizon.reliability,
            **counts,
        )
        return [row | coming for row in rows]

    def headline(self) -> Headline:
        waits, horizon, data = self.waits.quantiles[:, 0], self.horizon, self.data
        cells = {
            "failures": f"{data.failures:,}",
            "next failure": words.moment(self.waits.points[0], data, short=True),
        }
        values = {"failures": data.failures, **self.rows()[0]}
        if horizon is None:
            cells["90% by"] = words.moment(waits[LEVEL_NAMES.index("0.9")], data, short=True)
            return Headline(-waits[MEDIAN], "how soon the next failure is due", cells, values)
        cells["expected"] = words.number(horizon.expected)
        cells["90% interval"] = words.between(*horizon.quantiles[[0, -1]])
        meaning = f"the failures expected in the next {words.duration(horizon.length, data)}"
        return Headline(horizon.expected, meaning, cells, values)

    def _step(self, index: int) -> dict[str, Any]:
        point, quantiles = self.waits.points[index], self.waits.quantiles[:, index]
        step = {
            "step": index + 1,
            "point": point,
            "quantiles": by_level(quantiles),
            "never": self.waits.never[index],
        }
        if self.data.clock.start is not None:
            step["date"] = iso_date(point, self.data)
            step["date_quantiles"] = by_level(iso_date(wait, self.data) for wait in quantiles)
        return step
