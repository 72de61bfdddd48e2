"""A backtest as words, tables and JSON."""

from __future__ import annotations

import math
from typing import Any

from failcast.analyses.backtesting.result import Backtest, Method
from failcast.analyses.backtesting.scores import coverage, kolmogorov_limit
from failcast.analyses.result import LEVEL_NAMES, Headline
from failcast.display import words
from failcast.display.blocks import Block, Paragraph, Table
from failcast.views.common import log_warnings, reading, strict, strict_dict

RMSE_NOTE = "RMSE is the COM-T paper's relative measure, sqrt(sum(r^2))/n, not the root of MSE."
_RULED_OUT = "A method that gave no chance to what came has no log score"


def blocks(result: Backtest) -> list[Block]:
    ranked = [(method.name, method.scores) for method in result.ranking]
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
    points = [[name, *(words.number(x, 4) for x in (s.re, s.mse, s.rmse))] for name, s in ranked]
    columns = ["pinball", "log score", "log PLR", "in 50%", "in 90%", "u-plot", "y-plot"]
    zeros = f" Outcomes of 0 are left out of RE and RMSE: {_zeros(result)}." * (_zeros(result) > 0)
    ruled_out = [name for name, s in ranked if s.log_score == -math.inf]
    judged = {m.name: m for m in (result.ranking[0], result.leading)}.values()
    return [
        Paragraph(verdict(result), "answer"),
        *(Paragraph(calibration(result, method), "answer") for method in judged),
        *reading(result),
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


def warnings(result: Backtest) -> list[str]:
    missed = [(m, int((~m.made).sum())) for m in result.methods if not m.made.all()]
    return log_warnings(result.data) + [
        f"{method.name} made no forecast at {count} of {len(result.origins)} steps "
        f"({method.reason or 'no finite estimate'}). "
        + ("Those are left out for every method." if method.losses.size else "It has no score.")
        for method, count in missed
    ]


def to_dict(result: Backtest) -> dict[str, Any]:
    indices, actual = (result.origins + 1).tolist(), result.actual.tolist()

    def described(method: Method) -> dict[str, Any]:
        columns = indices, actual, strict(method.points), strict(method.quantiles.T)
        steps = [
            {"index": i, "actual": y, "point": p, "quantiles": dict(zip(LEVEL_NAMES, q))}  # noqa: B905
            for i, y, p, q in zip(*columns, strict=True)
        ]
        summary = strict_dict(name=method.name, **vars(method.scores), weights=method.weights)
        return {**summary, "steps": steps}

    return {
        "data": result.data.to_dict(),
        "start": int(result.origins[0]),
        "refit": result.refit,
        "scored_steps": int(result.scored.sum()),
        "zero_outcomes": _zeros(result),
        "best": result.ranking[0].name,
        "verdict": f"{verdict(result)} {calibration(result, result.leading)}",
        "rmse_note": RMSE_NOTE,
        "methods": [described(method) for method in result.methods],
        "warnings": warnings(result),
    }


def rows(result: Backtest) -> list[dict[str, Any]]:
    return [strict_dict(method=m.name, **vars(m.scores)) for m in result.methods]


def headline(result: Backtest) -> Headline:
    lead, best, steps = result.leading, result.ranking[0].name, int(result.scored.sum())
    cells = {
        "steps": f"{steps:,}",
        f"{lead.name} in 90%": f"{lead.scores.coverage_90:.0%}",
        "pinball": words.fixed(lead.scores.pinball, 4),
        "best method": best,
    }
    values = strict_dict(steps=steps, best=best, method=lead.name, **vars(lead.scores))
    return Headline(result.risk, "how seldom the intervals held", cells, values)


def verdict(result: Backtest) -> str:
    best, *rest = result.ranking
    steps = words.counted(int(result.scored.sum()), "step")
    tied = result.tied
    if not rest:
        return f"{best.name} was tested on {steps}."
    text = f"{best.name} forecast this log best (lowest pinball loss over {steps})"
    if len(tied) == len(rest):
        return f"{text}, but its lead over every other method could be chance."
    if tied:
        return f"{text}; its lead over {words.listed(tied)} could be chance."
    return f"{text}, and its lead is more than chance."


def calibration(result: Backtest, method: Method) -> str:
    """Whether a method's intervals held, and whether it leaned one way."""
    steps, held, pit = len(method.pit), method.scores.coverage_90, method.pit
    margin = 2 * math.sqrt(0.9 * 0.1 / steps)
    if held < 0.9 - margin:
        width = "they were too narrow"
    elif coverage(pit, pit, 0.9) > 0.9 + margin:
        width = "they were wider than needed"
    else:
        width = "in line with their promise" if steps >= 10 else "too few to judge by"
    text = f"The 90% intervals of {method.name} held {round(held * steps):,} times in "
    text += f"{steps:,} ({held:.0%}): {width}."
    if method.scores.u_plot > kolmogorov_limit(steps):
        optimistic = (pit.mean() < 0.5) == (result.data.kind == "times")
        lean = f"were too {'optimistic' if optimistic else 'pessimistic'}"
        shifted = abs(pit.mean() - 0.5) > 2 / math.sqrt(12 * steps)
        text += f" Its forecasts {lean if shifted else 'had the wrong spread'} (u-plot)."
    if steps > 1 and method.scores.y_plot > kolmogorov_limit(steps - 1):
        text += " Its bias changed over time (y-plot)."
    return text


def _zeros(result: Backtest) -> int:
    return int((result.actual[result.scored] == 0).sum())
