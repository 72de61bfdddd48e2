"""Which columns hold the failures. Names suggest, values confirm, and a doubt is a question."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from base_models import InputError
from base_models.arrays import Integers
from failcast.reading.cells.dates import is_time_of_day
from failcast.reading.cells.text import choices
from failcast.reading.headings import Role, date_rank, is_cumulative, names_failure_times, words_of
from failcast.reading.meaning import series
from failcast.reading.meaning.intervals import with_intervals
from failcast.reading.meaning.layout import Layout
from failcast.reading.meaning.values import Values
from failcast.reading.tables import Column

_COUNTING = (Role.COUNT, Role.TOTAL)
_TIMING = (Role.GAP, Role.TIME, Role.PERIOD, Role.LENGTH)
_TICKET_WORDS = {"summary", "title", "subject", "status", "state", "assignee", "key", "resolution"}


def interpret(values: Values, groups: Sequence[Integers], labels: Sequence[Column]) -> Layout:
    """One layout for all the groups of rows, each of which is a log. `labels` chose the rows."""
    return _Interpreter(values, groups, labels).layout()


class _Interpreter:
    def __init__(
        self, values: Values, groups: Sequence[Integers], labels: Sequence[Column]
    ) -> None:
        self.values, self.groups, self.options = values, groups, values.options
        self.table, self.kind = values.table, values.options.kind
        self.warnings: list[str] = []
        asked, effort = self.options.column, self.options.effort
        self.asked = None if asked is None else self.table.column(asked, "--column")
        self.no_effort = effort is not None and str(effort).casefold() == "none"
        named = effort is not None and not self.no_effort
        self.effort = self.table.column(str(effort), "--effort") if named else None
        self.dated = [c for c in self.table.columns if self._holds_dates(c)]
        self.numeric = [
            column
            for column in self.table.columns
            if column.role is not Role.OTHER
            and column not in (*self.dated, self.effort)
            and (column not in labels or column.role in (*_TIMING, *_COUNTING))
            and column.holds == "numbers"
            and not (self.dated and column.role is Role.TIME and is_time_of_day(column.sample[0]))
        ]
        self.roles = {column: self._role(column) for column in self.numeric}

    def layout(self) -> Layout:
        layout = (
            self._asked_for(self.asked) if self.asked else self._by_names() or self._by_values()
        )
        numbers = [c for c in self._having(Role.NUMBER) if c not in (layout.main, layout.axis)]
        layout.number = next(iter(numbers), None)
        layout.warnings = self.warnings
        return layout

    def _holds_dates(self, column: Column) -> bool:
        rank = date_rank(column.name)
        if column.holds == "numbers":
            forced = self.kind == "dates" and (self.asked is column or len(self.table.columns) == 1)
            named = rank > 1 and self.kind not in ("gaps", "times") and column.role not in _COUNTING
            named &= rank != 3 or "date" in words_of(column.name)
            return (forced or named) and self.values.numeric_dates(column) is not None
        return column.holds == "dates"

    def _role(self, column: Column) -> Role:
        """Its name's role, unless it merely numbers the rows: "Failure" over 1, 2, 3."""
        role, words = column.role, words_of(column.name)
        if role in (Role.FAILED, Role.CENSORED):
            if np.isin(self.values.numbers(column), (0, 1)).mean() > 0.9:
                return role
            role = Role.COUNT if words == "failed" else Role.UNKNOWN
        if role in (Role.UNKNOWN, *_COUNTING) and len(self.numeric) + len(self.dated) > 1:
            rivals = [c for c in self.numeric if c is not column and c.role in _COUNTING]
            counted = role is not Role.UNKNOWN and (words in ("fc", "cfc") or self.kind == "counts")
            spare = role is Role.UNKNOWN or not rivals or words == "n"
            if spare and not counted and self._numbers_rows(column):
                return Role.NUMBER
        return role

    def _numbers_rows(self, column: Column) -> bool:
        numbers = self.values.numbers(column)
        if not column.name and column.position == 0 and series.counts_rows(numbers, lowest=None):
            return True
        return series.counts_rows(numbers) or series.mostly(
            series.counts_rows, numbers, self.groups
        )

    def _having(self, *roles: Role) -> list[Column]:
        return [column for column in self.numeric if self.roles[column] in roles]

    def _asked_for(self, column: Column) -> Layout:
        role = self.roles.get(column, column.role)
        if self.kind == "counts" and column in self.dated and self._having(*_COUNTING):
            return self._counts(self._only(self._having(Role.COUNT) or self._having(Role.TOTAL)))
        if self.kind == "dates" or column in self.dated:
            return self._dates(column)
        if self.kind == "counts" or (self.kind is None and role in _COUNTING):
            return self._counts(column)
        return self._events(column)

    def _by_names(self) -> Layout | None:
        counts = self._having(Role.COUNT) or self._having(Role.TOTAL)
        gaps, times = self._having(Role.GAP), self._having(Role.TIME)
        created = [column for column in self.dated if date_rank(column.name) > 0]
        if self.kind == "dates":
            return self._dates(self._date_column()) if self.dated else None
        tickets = created and any(words_of(c.name) in _TICKET_WORDS for c in self.table.columns)
        if counts and (self.kind == "counts" or (self.kind is None and not tickets)):
            return self._counts(self._only(counts))
        self._check_unread()
        if self.kind == "counts":
            return None
        if self.kind is None and created:
            sure = gaps or [column for column in times if names_failure_times(column.name)]
            if tickets or (not sure and (date_rank(self._date_column().name) > 2 or not times)):
                return self._dates_or_ask(self._date_column())
            if not sure:
                self._ask([*created, *times])
        times = [c for c in times if names_failure_times(c.name)] or times
        if gaps and (self.kind != "times" or not times):
            return self._events(self._only(gaps), times)
        if len(times) == 2 and (pair := self._summed_pair(times)):
            return self._events(pair[0], [pair[1]], "gaps")
        if times:
            spans = self._having(Role.LENGTH, Role.PERIOD, Role.UNKNOWN)
            pair = next(filter(None, (self._summed_pair([c, times[0]]) for c in spans)), None)
            if pair and len(times) == 1:
                return self._events(pair[0], [pair[1]], "gaps")
            if not self._is_axis(self._only(times)):
                return self._events(times[0])
        return None

    def _check_unread(self) -> None:
        """A column of counts with nothing to read must not leave its axis to pass for failures."""
        if self.dated or self.kind in ("gaps", "times") or self._having(Role.GAP):
            return
        for column in self.table.columns:
            if column.role in _COUNTING and column.holds == "nothing":
                raise InputError(f"The {column} is empty. Fill it, or choose one with --column.")

    def _by_values(self) -> Layout:
        axes = [c for c in self._having(Role.TIME, Role.PERIOD) if self._is_axis(c)]
        free = [c for c in self._having(*_TIMING, Role.UNKNOWN) if c not in axes]
        free = [c for c in free if self.roles[c] is Role.LENGTH] or free
        if self.dated and self.kind in (None, "dates"):
            return self._dates_or_ask(self._date_column())
        if self.kind == "dates" or not free:
            return self._last_resort(axes)
        pair = self._summed_pair(free) if len(free) == 2 else None
        counted = self.kind == "counts" or (self.kind is None and bool(axes))
        if pair:
            return self._counts(*pair) if counted else self._events(pair[0], [pair[1]], "gaps")
        if len(free) == 2 and not axes and self.kind in (None, "counts"):
            first, second = map(self.values.numbers, free)
            timed = series.rises if self.kind else series.is_even
            if series.mostly(timed, first, self.groups) and series.is_whole(second):
                self.roles[free[0]] = Role.TIME
                return self._counts(free[1])
        column = self._only(free)
        if self.kind == "counts" or (counted and series.is_whole(self.values.numbers(column))):
            return self._counts(column)
        return self._events(column)

    def _last_resort(self, axes: list[Column]) -> Layout:
        """Let a column that should hold the failures show its first bad cell."""
        for column in self.table.columns:
            rows = self.groups[0]
            if column.holds == "text" and (self.kind == "dates" or date_rank(column.name) > 1):
                self.values.checked_dates(column, rows)
            if column.holds == "text" and column.role in (*_TIMING, *_COUNTING):
                self.values.checked_numbers(column, rows)
        if self.kind in ("gaps", "times") and len(axes) == 1:
            return self._events(axes[0])
        wanted = "dates" if self.kind == "dates" else "gaps, times, counts or dates of failures"
        raise InputError(
            f"No column seems to hold {wanted}. The columns are "
            f"{choices(column.label for column in self.table.columns)}. Choose one with --column, "
            "and say what it holds with --kind."
        )

    def _is_axis(self, column: Column) -> bool:
        """Whether a column is too regular to be the times of failures."""
        numbers = self.values.numbers(column)
        lone = len(self.numeric) == 1 and words_of(column.name) != "t"
        regular = series.mostly(series.is_even, numbers, self.groups)
        return regular and not lone and not names_failure_times(column.name)

    def _summed_pair(self, two: list[Column]) -> tuple[Column, Column] | None:
        """The parts and their running total, if that is what two columns are."""
        for parts, total in (two, two[::-1]):
            both = np.column_stack([self.values.numbers(parts), self.values.numbers(total)])
            if series.mostly(series.sums_up, both, self.groups):
                return parts, total
        return None

    def _date_column(self) -> Column:
        def rank(column: Column) -> tuple[int, int]:
            return date_rank(column.name), -column.name.count(".") * (
                self.table.grid.format == "json"
            )

        best = max(map(rank, self.dated))
        if best[0] == 0:
            raise InputError(
                "No column says when each failure was reported; there are only "
                f"{choices(column.label for column in self.dated)}. Export the creation date too, "
                "or choose one of these with --column."
            )
        return self._only([column for column in self.dated if rank(column) == best])

    def _only(self, columns: list[Column]) -> Column:
        if any(column.cells != columns[0].cells for column in columns[1:]):
            self._ask(columns)
        return columns[0]

    def _ask(self, columns: list[Column]) -> NoReturn:
        raise InputError(
            f"Several columns could hold the failures: {choices(c.label for c in columns)}. Choose "
            "one with --column, and if need be say what it holds with --kind."
        )

    def _dates_or_ask(self, column: Column) -> Layout:
        """A calendar beside a column of whole numbers is more likely counts than events."""
        tallies = [c for c in self._having(Role.UNKNOWN) if series.is_whole(self.values.numbers(c))]
        if tallies and series.mostly(
            series.is_calendar, self.values.dates(column).seconds, self.groups
        ):
            if len(tallies) > 1:
                self._ask(tallies)
            return self._counts(tallies[0])
        return self._dates(column)

    def _dates(self, column: Column) -> Layout:
        if self.kind not in (None, "dates"):
            raise InputError(f"The {column} holds dates, not {self.kind}. Use --kind dates.")
        return Layout("dates", column)

    def _events(
        self, column: Column, totals: Sequence[Column] = (), kind: str | None = None
    ) -> Layout:
        numbers = self.values.numbers(column)
        marker = next(iter(self._having(Role.FAILED, Role.CENSORED)), None)
        if not np.isfinite(numbers[np.concatenate(self.groups)]).all() and len(self.groups) == 1:
            kind = kind or "gaps"  # the bad cell is the thing to report
        if not (totals and kind):
            kind = (
                self.kind
                or kind
                or series.gaps_or_times(self.values, column, self.groups, self.warnings)
            )
        claimed = [
            c for c in totals if names_failure_times(c.name) or self._summed_pair([column, c])
        ]
        restated = claimed[0] if claimed and kind == "gaps" else None
        return Layout(kind, column, restated=restated, marker=marker)

    def _counts(self, column: Column, total: Column | None = None) -> Layout:
        running = self.roles.get(column, column.role) is Role.TOTAL or is_cumulative(column.name)
        if not (total or running or self.asked):
            total = next(iter(self._having(Role.TOTAL)), None)
        layout = Layout("counts", column, running, total, effort=self.effort)
        roles = {c: role for c, role in self.roles.items() if c not in (column, total)}
        if self.no_effort:
            roles = {c: role for c, role in roles.items() if role is not Role.EFFORT}
        dated = self.asked if self.asked in self.dated else None
        calendar = [dated] if dated else self.dated
        with_intervals(layout, roles, calendar, self.values, self.groups)
        self.warnings += layout.warnings
        return layout
