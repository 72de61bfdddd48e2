"""A forecast in plain words."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from base_models import Status
from failcast.display import words
from failcast.display.blocks import Block, Paragraph, Table

if TYPE_CHECKING:
    from failcast.analyses.forecasting.result import Forecast, Opinion


def blocks(result: Forecast) -> list[Block]:
    found: list[Block] = [Paragraph(next_failure(result), "answer")]
    if result.horizon is not None:
        found.append(Paragraph(coming_count(result), "answer"))
    found += result.reading()
    if len(result.waits.points) > 1:
        found.append(_coming_failures(result))
    if [m.name for m in result.members] != [m.name for m in result.compared_members]:
        found += [_families(result), Paragraph(explanation(result), "note")]
    found.append(_models(result))
    found += [
        Paragraph(words.sentence(f"{member.name}: {member.reason}"), "note")
        for member in result.compared_members
        if member.reason and member.status != Status.FAILED
    ]
    return [*found, _methods(result)]


def next_failure(result: Forecast) -> str:
    data, point = result.data, result.waits.points[0]
    low, *_, ninety, high = result.waits.quantiles[:, 0]
    never = f"there is a {words.percent(result.waits.never[0])} chance that it never fails again"
    if not math.isfinite(point) or not math.isfinite(low):
        return f"No next failure is expected: {never}."
    if data.clock.start is None:
        text = f"Next failure expected in {words.duration(point, data)}"
        if math.isfinite(high):
            return f"{text}, 90% between {words.number(low)} and {words.number(high)}."
    else:
        text = f"Next failure expected around {words.moment(point, data)}"
        text += f" (in {words.duration(point, data)})"
        if math.isfinite(high):
            return (
                f"{text}, 90% by {words.moment(ninety, data)}. The 90% interval, which leaves 5% "
                f"on each side, runs from {words.moment(low, data)} to {words.moment(high, data)}."
            )
    start = words.duration(low, data) if data.clock.start is None else words.moment(low, data)
    return f"{text}. The 90% interval starts at {start} and has no end: {never}."


def coming_count(result: Forecast) -> str:
    horizon, data = result.horizon, result.data
    if horizon is None:
        return ""
    span = words.duration(horizon.length, data).removeprefix("1 ")
    if data.clock.start is not None:
        span += f" (to {words.moment(horizon.length, data)})"
    low, high = (
        f"{count:,.0f}" if count < 1e15 else "countless" for count in horizon.quantiles[[0, -1]]
    )
    expected = words.counted(float(f"{horizon.expected:.2g}"), "failure") + " expected, "
    return (
        f"In the next {span}: {expected if math.isfinite(horizon.expected) else ''}"
        f"90% between {low} and {high}. The chance of none is {words.percent(horizon.reliability)}."
    )


def explanation(result: Forecast) -> str:
    """What the weights mean."""
    first, *rest = sorted(result.members, key=lambda m: (-result.weights[m.name], m.name))
    if not rest:
        return words.sentence(f"the forecast rests on {first.title} alone")
    most, second = result.weights[first.name], result.weights[rest[0].name]
    shares = f"{words.percent(most)} of the weight against {words.percent(second)}"
    if most < 1.25 * second:
        text = f"{first.title} and {rest[0].title} count about equally here"
    else:
        text = f"{first.title} explains this log better than {rest[0].title}"
    return words.sentence(f"{text} ({shares})")


def _coming_failures(result: Forecast) -> Table:
    waits, data = result.waits, result.data
    columns = ["failure", "expected", "90% from", "90% to"]
    rows = [
        [str(step), *(words.moment(wait, data, short=True) for wait in times)]
        for step, times in enumerate(
            zip(waits.points, waits.quantiles[0], waits.quantiles[-1], strict=True), 1
        )
    ]
    if waits.never.max() >= 0.005:
        columns.append("never comes")
        rows = [[*row, words.percent(never)] for row, never in zip(rows, waits.never, strict=True)]
    title = "Coming failures" + ("" if data.clock.start else f", {_unit(result)} from now")
    return Table(title, columns, rows)


def _families(result: Forecast) -> Table:
    rows = [[m.name, *_wait(m), words.percent(result.weights[m.name])] for m in result.members]
    title = f"Members of {result.method}, {_unit(result)}"
    return Table(title, ["family", "next failure", "90% interval", "weight"], rows)


def _models(result: Forecast) -> Table:
    members = result.compared_members
    methods = [one for one in result.comparison if list(one.weights) == [m.name for m in members]]
    rows = [
        [m.name, m.status, *_wait(m), *(words.percent(one.weights[m.name]) for one in methods)]
        for m in members
    ]
    columns = ["model", "status", "next failure", "90% interval", *(one.name for one in methods)]
    return Table(f"Growth models, {_unit(result)}, and their weights", columns, rows, 2)


def _methods(result: Forecast) -> Table:
    rows = [[one.name, *_wait(one)] for one in result.comparison]
    rows[0][0] += " (used above)"
    title = f"Combinations side by side, {_unit(result)}"
    return Table(title, ["method", "next failure", "90% interval"], rows)


def _wait(opinion: Opinion) -> list[str]:
    point = "never" if math.isinf(opinion.point) else words.number(opinion.point)
    return [point, words.between(*opinion.quantiles[[0, -1]])]


def _unit(result: Forecast) -> str:
    return f"in {result.data.clock.unit or 'time units'}"
