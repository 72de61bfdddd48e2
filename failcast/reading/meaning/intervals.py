"""The columns that go with counts: where each interval ends, and the effort spent in it."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import numpy as np

from base_models import InputError
from base_models.arrays import Integers
from failcast.reading.cells.text import choices
from failcast.reading.headings import Role, date_rank, is_cumulative, words_of
from failcast.reading.meaning import series
from failcast.reading.meaning.layout import Layout
from failcast.reading.meaning.values import Values
from failcast.reading.tables import Column

SRATS = "SRATS"


def with_intervals(
    layout: Layout,
    roles: Mapping[Column, Role],
    dated: Sequence[Column],
    values: Values,
    groups: Sequence[Integers],
) -> None:
    """Fill in the axis and the effort of a layout of counts."""

    def having(*wanted: Role) -> list[Column]:
        return [column for column, role in roles.items() if role in wanted]

    def ordered(column: Column) -> bool:
        return series.mostly(
            lambda own: series.rises(own) or series.rises(own[::-1]), values.numbers(column), groups
        )

    def likelihood(column: Column) -> tuple[bool, ...]:
        named = words_of(column.name) in ("t", "time") or "end" in words_of(column.name).split()
        even = series.mostly(series.is_even, values.numbers(column), groups)
        return (
            named,
            roles[column] is Role.PERIOD,
            even,
            ordered(column),
            is_cumulative(column.name),
        )

    efforts = having(Role.EFFORT)
    if layout.effort is None and len(efforts) > 1:
        efforts = [column for column in efforts if not is_cumulative(column.name)] or efforts
        if len(efforts) > 1:
            raise InputError(
                f"Several columns could hold the effort: {choices(c.label for c in efforts)}. "
                "Choose one with --effort, or say --effort none."
            )
    layout.effort = layout.effort or next(iter(efforts), None)
    layout.marker = next(iter(having(Role.FAILED)), None)
    axis = max(having(Role.TIME, Role.PERIOD), key=likelihood, default=None)
    lengths = having(Role.LENGTH, Role.GAP)
    if axis and _is_srats(layout, axis, values, groups):
        values.table.layout = SRATS
        layout.axis, layout.axis_holds = axis, "lengths"
    elif dated and not (axis and words_of(axis.name) in ("t", "time")):
        layout.axis, layout.axis_holds = max(dated, key=lambda c: date_rank(c.name)), "dates"
    elif lengths and (axis is None or roles[axis] is Role.PERIOD or not ordered(axis)):
        layout.axis, layout.axis_holds = lengths[0], "lengths"
    elif axis and _holds_lengths(axis, values, groups):
        layout.axis, layout.axis_holds = axis, "lengths"
        layout.warnings.append(f"The {axis} does not grow, so it was read as interval lengths.")
    else:
        layout.axis = axis


def _is_srats(layout: Layout, axis: Column, values: Values, groups: Sequence[Integers]) -> bool:
    """In SRATS's `time,fault`, the time is a length; unless it plainly runs on."""
    if (words_of(axis.name), words_of(layout.main.name)) != ("time", "fault"):
        return layout.marker is not None and words_of(layout.marker.name) == "indicator"
    numbers = values.numbers(axis)
    runs_on = layout.marker is None and series.mostly(
        lambda own: series.rises(own) and (len(own) >= series.ENOUGH or series.is_even(own)),
        numbers,
        groups,
    )
    if runs_on:
        layout.warnings.append(
            f"The {axis} only grows, so it was read as the end of each interval. If it holds "
            "lengths, as in SRATS, call it 'length'."
        )
    return not runs_on


def _holds_lengths(axis: Column, values: Values, groups: Sequence[Integers]) -> bool:
    """Equal values can only be lengths. So are "Test hours" that go up and down."""
    numbers = values.numbers(axis)
    if axis.role is Role.TIME and series.mostly(
        lambda own: len(own) > 2 and own[0] > 0 and (own == own[0]).all(), numbers, groups
    ):
        return True
    spent = re.search(r"\b(hours|hrs|minutes|seconds)\b", words_of(axis.name))
    return bool(spent and not is_cumulative(axis.name)) and series.mostly(
        lambda own: 0.25 <= np.mean(np.diff(own) <= 0) < 1, numbers, groups
    )
