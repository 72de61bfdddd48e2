"""A backtest: its JSON, its tables and its verdict."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from base_models import FailureData
from base_models.arrays import Array, Integers, Mask
from failcast.analyses.backtesting.scores import Scores, coverage, kolmogorov_limit, paired_interval
from failcast.analyses.result import LEVEL_NAMES, GroupResult, Headline, strict, strict_dict
from failcast.display import words
from failcast.display.blocks import Block, Paragraph, Table
from failcast.engine.scoring import Judged

RMSE_NOTE = "RMSE is the COM-T paper's relative measure, sqrt(sum(r^2))/n, not the root of MSE."
_RULED_OUT = "A method that gave no chance to what came has no log score"


@dataclass(frozen=True)
class Method:
    """One method's forecasts, with a column for each step."""

    name: str
    points: Array  # NaN where it made no forecast
    quantiles: Array  # (levels, steps)
    judged: Judged
    weights: Mapping[str, Array]  # by family
    reason: str  # why some forecasts are missing
    scores: Scores = field(default_factory=Scores)
    losses: Array = field(default_factory=lambda: np.empty(0))  # pinball, on the scored steps
    places: Array = field(default_factory=lambda: np.empty(0))  # u values, on the scored steps

    @property
    def made(self) -> Mask:
        return ~np.isnan(self.points)


@dataclass(frozen=True, repr=False, eq=False)
class Backtest(GroupResult):
    pictures = ("forecasts", "calibration", "weights")

    data: FailureData
    origins: Integers
    refit: bool
    scored: Mask  # the steps that every working method forecast
    methods: tuple[Method, ...]

    def __getitem__(self, name: str) -> Method:
        return {method.name: method for method in self.methods}[name]

    @property
    def actual(self) -> Array:
        return self.data.outcomes[self.origins]

    @property
    def ranking(self) -> list[Method]:
        """The methods that made forecasts, from the lowest pinball loss."""
        working = [method for method in self.methods if method.losses.size]
        return sorted(working, key=lambda method: round(method.scores.pinball, 9))

    @property
    def warnings(self) -> list[str]:
        missed = [(m, int((~m.made).sum())) for m in self.methods if not m.made.all()]
        return super().warnings + [
            f"{method.name} made no forecast at {count} of {len(self.origins)} steps "
            f"({method.reason or 'no finite estimate'}). "
            + ("Those are left out for every method." if method.losses.size else "It has no score.")
            for method, count in missed
        ]

    def verdict(self) -> str:
        best, *rest = self.ranking
        steps = words.counted(int(self.scored.sum()), "step")
        tied = [m.name for m in rest if paired_interval(m.losses - best.losses)[0] <= 1e-9]
        if not rest:
            return f"{best.name} was tested on {steps}."
        text = f"{best.name} forecast this log best (lowest pinball loss over {steps})"
        if len(tied) == len(rest):
            return f"{text}, but its lead over every other method could be chance."
        if tied:
            return f"{text}; its lead over {words.listed(tied)} could be chance."
        return f"{text}, and its lead is more than chance."

    def calibration(self, method: Method) -> str:
        """Whether a method's intervals held, and whether it leaned one way."""
        steps, held, places = len(method.places), method.scores.coverage_90, method.places
        margin = 2 * math.sqrt(0.9 * 0.1 / steps)
        if held < 0.9 - margin:
            width = "they were too narrow"
        elif coverage(places, places, 0.9) > 0.9 + margin:
            width = "they were wider than needed"
        else:
            width = "in line with their promise" if steps >= 10 else "too few to judge by"
        text = f"The 90% intervals of {method.name} held {round(held * steps):,} times in "
        text += f"{steps:,} ({held:.0%}): {width}."
        if method.scores.u_plot > kolmogorov_limit(steps):
            optimistic = (places.mean() < 0.5) == (self.data.kind == "times")
            lean = f"were too {'optimistic' if optimistic else 'pessimistic'}"
            shifted = abs(places.mean() - 0.5) > 2 / math.sqrt(12 * steps)
            text += f" Its forecasts {lean if shifted else 'had the wrong spread'} (u-plot)."
        if steps > 1 and method.scores.y_plot > kolmogorov_limit(steps - 1):
            text += " Its bias changed over time (y-plot)."
        return text

    def blocks(self) -> list[Block]:
        ranked = [(method.name, method.scores) for method in self.ranking]
        whole = [
            [
                name,
                words.fixed(s.pinball, 4),
                words.fixed(s.log_score, 3),
                words.fixed(s.log_plr, 1),
                f"{s.coverage_50:.0%}",
                f"{s.coverage_90:.0%}",
                words.fixed(s.u_plot, 3),
                words.fixed(s.y_plot, 3),
            ]
            for name, s in ranked
        ]
        points = [
            [name, *(words.number(x, 4) for x in (s.re, s.mse, s.rmse))] for name, s in ranked
        ]
        columns = ["pinball", "log score", "log PLR", "in 50%", "in 90%", "u-plot", "y-plot"]
        zeros = f" Outcomes of 0 are left out of RE and RMSE: {self._zeros}." * (self._zeros > 0)
        ruled_out = [name for name, s in ranked if s.log_score == -math.inf]
        judged = {m.name: m for m in (self.ranking[0], self._leading)}.values()
        return [
            Paragraph(self.verdict(), "answer"),
            *(Paragraph(self.calibration(method), "answer") for method in judged),
            *self.reading(),
            Table("Whole distributions, best first", ["method", *columns], whole),
            Paragraph(
                "Lower is better for pinball, u-plot and y-plot, and higher for the log score. "
                "PLR is the prequential likelihood ratio against the best log score."
                + (f" {_RULED_OUT}: {words.listed(ruled_out)}." if ruled_out else ""),
                "note",
            ),
            Table("Point forecasts", ["method", "RE", "MSE", "RMSE"], points),
            Paragraph(RMSE_NOTE + zeros, "note"),
        ]

    def to_dict(self) -> dict[str, Any]:
        indices, actual = (self.origins + 1).tolist(), self.actual.tolist()

        def described(method: Method) -> dict[str, Any]:
            columns = indices, actual, strict(method.points), strict(method.quantiles.T)
            steps = [
                {"index": i, "actual": y, "point": p, "quantiles": dict(zip(LEVEL_NAMES, q))}  # noqa: B905
                for i, y, p, q in zip(*columns, strict=True)
            ]
            summary = strict_dict(name=method.name, **vars(method.scores), weights=method.weights)
            return {**summary, "steps": steps}

        return {
            "data": self.data.to_dict(),
            "start": int(self.origins[0]),
            "refit": self.refit,
            "scored_steps": int(self.scored.sum()),
            "zero_outcomes": self._zeros,
            "best": self.ranking[0].name,
            "verdict": f"{self.verdict()} {self.calibration(self._leading)}",
            "rmse_note": RMSE_NOTE,
            "methods": [described(method) for method in self.methods],
            "warnings": self.warnings,
        }

    def rows(self) -> list[dict[str, Any]]:
        return [strict_dict(method=m.name, **vars(m.scores)) for m in self.methods]

    def headline(self) -> Headline:
        lead, best, steps = self._leading, self.ranking[0].name, int(self.scored.sum())
        cells = {
            "steps": f"{steps:,}",
            f"{lead.name} in 90%": f"{lead.scores.coverage_90:.0%}",
            "pinball": words.fixed(lead.scores.pinball, 4),
            "best method": best,
        }
        values = strict_dict(steps=steps, best=best, method=lead.name, **vars(lead.scores))
        return Headline(-lead.scores.coverage_90, "how seldom the intervals held", cells, values)

    @property
    def _leading(self) -> Method:
        """The first method asked for that made forecasts."""
        return next(method for method in self.methods if method.losses.size)

    @property
    def _zeros(self) -> int:
        return int((self.actual[self.scored] == 0).sum())
