"""A benchmark as words, tables and JSON."""

from __future__ import annotations

import math
from typing import Any

from failcast.analyses.backtesting.benchmark import Benchmark
from failcast.display import words
from failcast.display.blocks import Block, Paragraph, Table
from failcast.views.common import strict_dict


def blocks(result: Benchmark) -> list[Block]:
    standings = result.standings()
    ranks = [standing.rank for standing in standings]
    rows = [
        [
            f"{s.rank}{'=' * (ranks.count(s.rank) > 1)}",
            s.name,
            words.fixed(s.vs_best, 3),
            f"{s.low:.3f} to {s.high:.3f}" if math.isfinite(s.high) else words.NONE,
            str(s.wins),
            words.fixed(s.log_score_gap, 3),
            f"{s.coverage_90:.0%}",
        ]
        for s in standings
    ]
    columns = ["rank", "method", "loss", "95% interval", "wins", "log score", "in 90%"]
    summaries = [
        one["reading"]["summary"]
        for one in result.readings.values()
        if one["reading"] and one["reading"].get("format") != "bundled"
    ]
    return [
        Paragraph(verdict(result), "answer"),
        *(Paragraph(summary, "note") for summary in summaries),
        Table("Against the best method", columns, rows, 2),
        Paragraph(
            "Loss is the pinball loss as a ratio, averaged geometrically; its interval is "
            "paired across series. Methods marked = are tied.",
            "note",
        ),
        *(Paragraph(f"Left out {name}: {why}", "note") for name, why in result.skipped.items()),
    ]


def warnings(result: Benchmark) -> list[str]:
    return list(result.warned)


def to_dict(result: Benchmark) -> dict[str, Any]:
    series = [
        {
            "name": name,
            "data": result.readings[name],
            "methods": [{"name": method, **vars(one)} for method, one in table.items()],
        }
        for name, table in result.scores.items()
    ]
    return strict_dict(
        verdict=verdict(result),
        ranking=rows(result),
        series=series,
        skipped=[{"name": name, "error": why} for name, why in result.skipped.items()],
        warnings=warnings(result),
    )


def rows(result: Benchmark) -> list[dict[str, Any]]:
    return [strict_dict(**vars(standing)) for standing in result.standings()]


def verdict(result: Benchmark) -> str:
    first = [standing.name for standing in result.standings() if standing.rank == 1]
    series = f"{len(result.scores)} series"
    if len(result.scores) == 1:
        return f"{first[0]} did best, but one series cannot show that a lead is real."
    if len(first) == 1:
        return f"{first[0]} forecasts best over {series}, by more than chance."
    return f"{words.listed(first)} tie for best over {series}: the differences could be chance."
