"""What each column could be, taken on its own."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from base_models.arrays import Integers
from failcast.reading.cells.dates import dates_from_numbers, is_time_of_day, lacks_year
from failcast.reading.cells.text import folded
from failcast.reading.headings import Role, date_rank, is_bare_total, words_of
from failcast.reading.meaning import series
from failcast.reading.meaning.periods import period_dates
from failcast.reading.meaning.values import Values
from failcast.reading.tables import Column
from failcast.reading.vocabulary import FAILURE, NO, NO_FAILURE, YES

COUNTING = (Role.COUNT, Role.TOTAL)
TIMING = (Role.GAP, Role.TIME, Role.PERIOD, Role.LENGTH)

_ONE_FAILURE = re.compile("failure|bug|issue|defect|incident|error|crash|ausfall|panne|fall[ao]")
_NO_YEAR = re.compile(r"[0-3]\d\.(0\d|1[012])")  # 02.03
_DATE_LIKE = (
    r"\d.*\D\d\d?:\d\d|\d\d?[-/. ]+[^\W\d]+[-/. ]+\d\d|\d\d?([-/])\d\d?\1\d\d|\d月|^\d\d[-/]\d\d$"
    r"|^\d{6} \d{6}$"
)


def date_columns(values: Values, asked: Column | None) -> list[Column]:
    """The columns of dates, those kept as numbers too."""
    columns, kind = values.table.columns, values.options.kind

    def holds_dates(column: Column) -> bool:
        if kind not in ("gaps", "times") and period_dates(column, values.table):
            return True
        if column.holds == "text" and date_rank(column.name) == 4:  # to be refused by its cells
            return all(re.search(r"\d", cell) for cell in column.sample) and "." not in column.name
        if column.holds != "numbers" or kind in ("gaps", "times") or column.role in COUNTING:
            return column.holds == "dates"
        rank, alone = date_rank(column.name), column is asked or len(columns) == 1
        named = rank in (2, 4) or (rank == 3 and "date" in words_of(column.name))
        if named or (alone and kind == "dates"):
            yearless = all(map(_NO_YEAR.fullmatch, column.sample))  # to be refused, not added up
            return yearless or values.numeric_dates(column) is not None
        if column.role is not Role.TIME and (column.name or not alone):
            return False
        numbers = values.numbers(column)  # Unix times lie close together, and far from 0
        huddled = np.isfinite(numbers).any() and np.nanmax(numbers) / 1.4 < np.nanmin(numbers)
        return bool(huddled) and dates_from_numbers(numbers, serial=False) is not None

    return list(filter(holds_dates, columns))


def looks_dated(column: Column) -> bool:
    """Whether a column that was not read as dates was meant as such."""
    rank = date_rank(column.name)
    if column.holds == "nothing":
        return rank == 4
    pattern = r"\d" if rank == 2 else _DATE_LIKE
    like = [cell for cell in column.sample if len(cell) < 60 and re.search(pattern, cell)]
    like = like or list(filter(lacks_year, column.sample if rank > 2 else ()))
    worded = column.holds == "text" or (
        column.holds == "numbers" and words_of(column.name) == "date"
    )
    return worded and rank > 0 and len(like) > 0.8 * len(column.sample)


def marker_column(values: Values, labels: Sequence[Column]) -> Column | None:
    """A column of words that say whether each row is a failure: TRUE and FALSE, or F, S and E."""
    for column in values.table.columns:
        if column.holds != "text" or column in labels:
            continue
        words, plain = words_of(column.name), [folded(cell) for cell in column.sample]
        named = column.role in (Role.FAILED, Role.CENSORED) or _ONE_FAILURE.fullmatch(words)
        truths = sum(bool(re.fullmatch(f"{YES}|{NO}", cell)) for cell in plain)
        states = sum(bool(re.fullmatch(f"{FAILURE}|{NO_FAILURE}", cell)) for cell in plain)
        if named and truths > 0.8 * len(plain):
            return column
        if states > 0.8 * len(plain) and any(re.fullmatch(FAILURE, cell) for cell in plain):
            sure = named or re.search(r"\b(state|event|f|censor\w*)\b", words)
            if sure or all(
                re.fullmatch(f"{FAILURE}|{NO_FAILURE}|", folded(c)) for c in set(column.cells)
            ):
                return column
    return None


def number_columns(
    values: Values, groups: Sequence[Integers], dated: Sequence[Column], labels: Sequence[Column]
) -> dict[Column, Role]:
    """The columns of numbers that could matter, each with its name's role if its values agree."""
    numeric = [
        column
        for column in values.table.columns
        if (column.role is not Role.OTHER or words_of(column.name) == "type")
        and column not in dated
        and (column not in labels or column.role in (*TIMING, *COUNTING))
        and column.holds == "numbers"
        and not (dated and column.role is Role.TIME and is_time_of_day(column.sample[0]))
    ]

    def is_id(column: Column) -> bool:
        """Whole numbers that never repeat and lie far from 0."""
        numbers = values.numbers(column)
        far = numbers.min() > max(999, np.ptp(numbers)) and series.is_whole(numbers)
        return bool(far) and len(np.unique(numbers)) == len(numbers) and not values.options.kind

    def numbers_rows(column: Column) -> bool:
        numbers = values.numbers(column)
        if series.counts_rows(numbers, any_start=not column.name and column.position == 0):
            return True
        return series.mostly(series.counts_rows, numbers, groups)

    def names_failures(column: Column) -> bool:
        """Whether "Failures" is over 1, 2, 3 beside times, or "Bug" over ticket numbers."""
        words, numbers = words_of(column.name), values.numbers(column)
        if words in ("fc", "cfc") or values.options.kind == "counts":
            return False
        if _ONE_FAILURE.fullmatch(words) and len(set(numbers)) == len(numbers) > 2:
            return numbers_rows(column) or is_id(column) or bool(dated and (numbers >= 100).all())
        others = [other for other in numeric if other is not column]
        if words != "n" and any(other.role in COUNTING for other in others):
            return False
        axes = [values.numbers(other) for other in others if other.role in TIMING]
        axes += [values.dates(other).seconds for other in dated[:1] if numbers_rows(column)]
        regular = axes and all(series.mostly(series.is_calendar, axis, groups) for axis in axes)
        return numbers_rows(column) and (words == "n" or not regular)

    def is_flag(column: Column) -> bool:
        """Whether ones and zeros stand beside times of day, which start no intervals."""
        if values.options.kind == "counts" or not np.isin(values.numbers(column), (0, 1)).all():
            return False
        return bool((values.dates(dated[0]).seconds % 1800 > 0).any())

    def has_intervals(total: Column) -> bool:
        """Whether a bare "Cumulative" adds up counts, and not gaps."""
        others = [other for other in numeric if other is not total]
        if any(other.role is Role.COUNT and not names_failures(other) for other in others):
            return True
        axes = [values.numbers(other) for other in others if other.role in (Role.TIME, Role.PERIOD)]
        return bool(dated) or any(series.mostly(series.is_even, axis, groups) for axis in axes)

    def role_of(column: Column) -> Role:
        role, words = column.role, words_of(column.name)
        srats = words == "type" and any(words_of(other.name) == "fault" for other in numeric)
        if dated and _ONE_FAILURE.fullmatch(words) and is_flag(column):
            return Role.FAILED
        if role in (Role.FAILED, Role.CENSORED) or srats:
            if np.isin(values.numbers(column), (0, 1)).mean() > 0.9:
                return Role.FAILED if srats else role
            role = Role.COUNT if words in ("fail", "failed", "crashed") else Role.OTHER
        if (
            role is Role.UNKNOWN
            and len(values.table.columns) > 1
            and (numbers_rows(column) or is_id(column))
        ):
            return Role.NUMBER
        if is_bare_total(column.name) and values.options.kind != "counts":
            return role if has_intervals(column) else Role.TIME
        if role is Role.GAP or words in ("interval", "intervals"):
            counted = any(other.role is Role.COUNT for other in numeric)
            if numbers_rows(column) and (counted or role is Role.PERIOD):
                return Role.PERIOD
            if not series.mostly(series.rises, values.numbers(column), groups):
                return Role.GAP
        return Role.NUMBER if role in COUNTING and names_failures(column) else role

    return {column: role_of(column) for column in numeric}
