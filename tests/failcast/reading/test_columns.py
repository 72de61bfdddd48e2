"""Columns are recognised by name and by value, and a real doubt is a question."""

from datetime import date, datetime, timedelta
from itertools import accumulate

import pytest

from failcast import FailureCounts, FailureTimes, InputError

NUMBERS = list(range(1, 11))
GAPS = [9, 12, 11, 4, 7, 2, 5, 8, 5, 7]
TIMES = list(accumulate(GAPS))
COUNTS = [27, 16, 11, 10, 11, 7, 2, 5, 3, 1]
TOTALS = list(accumulate(COUNTS))
DATES = [datetime(2025, 3, 3, 14, 5) + timedelta(day) for day in [0, *TIMES]]
MONDAYS = [date(2025, 3, 3) + timedelta(7 * week) for week in range(10)]
EVENTS, TALLY = FailureTimes(TIMES), FailureCounts(NUMBERS, COUNTS)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("Failure Number,Time Between Failures (h)", [NUMBERS, GAPS]),
        ("n,interval", [NUMBERS, GAPS]),
        ("i,x", [NUMBERS, GAPS]),
        ("#,Time to failure", [NUMBERS, GAPS]),
        ("#,Time to failure", [NUMBERS, TIMES]),
        ("No.,TBF", [NUMBERS[::-1], GAPS[::-1]]),
        ("Failures,Time", [NUMBERS, TIMES]),
        ("Cumulative failures,Hours", [NUMBERS, TIMES]),
        ("Failure,Day", [NUMBERS, TIMES]),
        ("序号,累计", [NUMBERS, TIMES]),
        ("间隔,累计", [GAPS, TIMES]),
        ("Interval,Cumulative", [GAPS, TIMES]),
        ("Time,Cumulative time", [GAPS, TIMES]),
        ("FN,IF,FT", [NUMBERS, ["", *GAPS[1:]], TIMES]),
        ("gap,severity,Date", [GAPS, COUNTS, DATES[1:]]),
        ("time,failures", [TIMES, [1] * 10]),
        ("", [NUMBERS, GAPS, TIMES]),
        ("", [GAPS, TIMES]),
        ("NTDS failures", [GAPS]),
        ("Failure log, release 2\n", [GAPS]),
        ("某系统失效数据", [GAPS]),
        ("Version 2 of the product", [TIMES]),
        ("NTDS failures", [NUMBERS, GAPS]),
        ("Failure Interval Length,Day of Failure", [GAPS, sorted(COUNTS)]),
        ("bug_id,changeddate,opendate", [range(5000, 5011), DATES[::-1], DATES]),
        ("Bug,Opened", [range(5000, 5011), DATES]),
        ("Summary,Errors,Created,Due date", [["a"] * 11, [0, *COUNTS], DATES, DATES[::-1]]),
        ("Date,Time", [[day.date() for day in DATES], ["14:05"] * 11]),
        ("time", [[1741010700 + 86400 * day for day in [0, *TIMES]]]),
        ("Created", [[45719 + day for day in [0, *TIMES]]]),
    ],
)
def test_single_failures(read, table, header, columns):
    data = read(table(header, *columns))
    assert data == EVENTS
    assert data.source.warnings == ()


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("Week,Failures", [NUMBERS, COUNTS]),
        ("Week,Failures", [NUMBERS[::-1], COUNTS[::-1]]),
        ("Week,Failures", [range(14, 24), COUNTS]),
        ("Week,Failures", [range(10), COUNTS]),
        ("Week,Failures", [[f"Week {n}" for n in NUMBERS], COUNTS]),
        ("Week,Failures,Fixed,Open", [NUMBERS, COUNTS, GAPS, TIMES]),
        ("Week,Failures,Report date", [NUMBERS, COUNTS, ["2025-12-01"] * 10]),
        ("Week,Team A", [NUMBERS, COUNTS]),
        ("T,FC", [[0, *NUMBERS], [0, *COUNTS]]),
        ("T,CFC", [NUMBERS, TOTALS]),
        ("day,n", [NUMBERS, COUNTS]),
        ("length,count", [[1] * 10, COUNTS]),
        ("周,累计", [NUMBERS, TOTALS]),
        ("间隔,失效数", [NUMBERS, COUNTS]),
        ("测试周,发现缺陷", [NUMBERS, COUNTS]),
        ("FC,F", [COUNTS, GAPS]),
        ("Failures per week", [COUNTS]),
        ("Failures per week", [NUMBERS, COUNTS]),
    ],
)
def test_counts(read, table, header, columns):
    data = read(table(header, *columns))
    assert data == TALLY
    assert data.source.warnings == ()


@pytest.mark.parametrize(
    ("header", "columns", "expected", "warning"),
    [
        ("failure time", [GAPS], EVENTS, "decrease at line 4"),
        ("gap", [TIMES], FailureTimes.from_gaps(TIMES), "--kind times"),
        ("Week,Defects", [NUMBERS, TOTALS], TALLY, "running total"),
        ("T,FC", [NUMBERS, NUMBERS], FailureCounts(NUMBERS, NUMBERS), "never decrease"),
        ("time,fault", [NUMBERS, COUNTS], TALLY, "only grows"),
        ("time,count", [[1] * 10, COUNTS], TALLY, "lengths"),
        ("FN,IF", [[*range(1, 6), *range(7, 12)], GAPS], EVENTS, "jump at line 7"),
        ("about 9", [GAPS], EVENTS, "taken for a heading"),
    ],
)
def test_a_header_is_evidence_not_proof(read, table, header, columns, expected, warning):
    data = read(table(header, *columns))
    assert data == expected
    assert warning in data.source.warnings[0]


@pytest.mark.parametrize(
    ("header", "columns", "message"),
    [
        ("", [TIMES[:7]], "--kind gaps or --kind times"),
        ("a,b", [GAPS, COUNTS], "'a', 'b'. Choose one with --column"),
        ("Opened,Created", [DATES, DATES[::-1]], "'Opened', 'Created'. Choose"),
        ("Updated,Resolved", [DATES, DATES], "only 'Updated', 'Resolved'"),
        ("Created,Start date", [["day 3"] * 11, DATES], "line 2 is not a date"),
        ("id,title", [NUMBERS, ["a"] * 10], "No column seems"),
        ("Failure", [NUMBERS], "No column seems"),
        ("failures", [TIMES], "--kind times"),
        ("T,FC", [NUMBERS, [""] * 10], "'FC' is empty"),
        ("T,FC", [[1, 2, 3, 1, 2], COUNTS[:5]], "line 5.*--group-by"),
        ("T,FC", [[1, 2, 3], [4, 2.5, 1]], "line 3 is not a whole number"),
        ("T,CFC", [[1, 2, 3], [4, 9, 7]], "line 4 makes a running total decrease"),
        ("FT", [[*TIMES[:5], 4, *TIMES[6:]]], "line 7.*--kind gaps"),
        ("IF,FT", [GAPS, [*TIMES[:4], 47, *TIMES[5:]]], "failure 5.*give 43 and the file says 47"),
        ("IF,FT", [[60 * gap for gap in GAPS], [*TIMES[:9], 80]], "failure 10 .line 11"),
        ("IF,FT", [GAPS, [t + n for n, t in enumerate([*TIMES[:9], 99])]], "disagree"),
        ("", [NUMBERS[:9], [4, "", *GAPS[:7]]], "line 2 is missing"),
        ("", [NUMBERS[:9], [4, -2, *GAPS[:7]]], "line 2 is negative"),
        ("FC,IF", [COUNTS, GAPS], "'FC', 'IF'. Choose"),
        ("FN,IF", [[1, 2, 3], [4, "", 1]], "line 3 is missing"),
        ("", [[4, "n/a", 1]], "line 2 is not a number: 'n/a'"),
        ("", [["NaN", 4, 1]], "line 1 is not a number"),
        ("gap", [[4, '""', 1]], "line 3 is not a number"),
        ("gap", [['""', 4, 1]], "line 2 is not a number"),
        ("gap", [["1.233", 548, "1.644", "12.467"]], "--decimal"),
        ("gap", [[4, "1e999", 1]], "line 3 is out of range"),
        ("a,Created", [["x", "y, z", "w"], DATES[:3]], "line 3 has 3"),
        ("a,Created", [["x", '"y', "w"], DATES[:3]], "line 3 is never closed"),
    ],
)
def test_refusals_name_the_cause_and_the_place(read, table, header, columns, message):
    with pytest.raises(InputError, match=message):
        read(table(header, *columns))


def test_restating_columns_may_differ_by_a_unit_and_by_rounding(read, table):
    seconds = [1000 * gap for gap in GAPS]
    hours = [round(time / 3.6, 2) for time in TIMES]
    assert read(table("IF,FT", seconds, hours)) == FailureTimes.from_gaps(seconds)
    exact = [gap + 0.4 for gap in GAPS]
    rounded = [round(time) for time in accumulate(exact)]
    assert read(table("IF,FT", exact, rounded)) == FailureTimes.from_gaps(exact)


def test_options_settle_what_is_open(read, table):
    assert read(table("a,b", GAPS, COUNTS), column="A") == EVENTS
    assert read(table("", COUNTS, GAPS), column=2) == EVENTS
    assert read(table("", NUMBERS, COUNTS), kind="counts") == TALLY
    assert read(table("", NUMBERS, COUNTS, TOTALS), kind="counts") == TALLY
    assert read(table("T,FC,CFC", NUMBERS, COUNTS, NUMBERS), column="FC") == TALLY
    assert read("1\n2\n3", kind="gaps") == FailureTimes([1, 3, 6])
    assert read("1\n2\n3", kind="times") == FailureTimes([1, 2, 3])
    with pytest.raises(InputError, match=r"no column 'c'. Give --column one of 'a', 'b'"):
        read(table("a,b", GAPS, COUNTS), column="c")


def test_effort_by_interval_or_as_a_running_total(read, table):
    def effort(name, values, **options):
        return read(table(f"T,FC,{name}", NUMBERS, COUNTS, values), **options).effort

    assert effort("effort", GAPS).tolist() == effort("effort", TIMES).tolist() == GAPS
    assert effort("E", TIMES).tolist() == TIMES
    assert effort("effort", TIMES, effort_kind="interval").tolist() == TIMES
    assert effort("C", TIMES, effort="C", effort_kind="total").tolist() == GAPS
    assert effort("E", GAPS, effort="none") is None


def test_srats_rows_with_both_counts_and_failures(read):
    data = read("time,fault,indicator\n2,3,1\n0,0,1\n4,1,0\n")
    assert data == FailureCounts([2, 6], [5, 1])


def test_a_last_row_without_a_failure_is_the_tail(read):
    assert read("time,failures\n3,1\n3,1\n8,1\n20,0") == FailureTimes([3, 3, 8], 20)
    assert read("gap,censored\n3,0\n1,0\n6,1") == FailureTimes([3, 4], 10)


def test_casre_severities_share_one_clock(read):
    gaps = "Hours\n1 9 1\n2,12 2\n3\t11,1\n4 4 2\n"
    assert read(gaps, where="severity=1") == FailureTimes([9, 32], 36)
    counts = "Hours\n1,27 40 1\n2\t16,40 1\n2 3 40,2\n3 11 20 1\n"
    assert read(counts, where="severity=2") == FailureCounts([40, 80, 100], [0, 3, 0])
    with pytest.raises(InputError, match="line 4"):
        read(counts.replace("3 40", "3 30"))


def test_handbook_counts(read, table):
    prose = "Set 7\n---\nIn 1984, 93 faults.\nData Format 2: Failure-count data\n"
    names = "Column1: Time Interval\nColumn2: Number of Failures\n-----\n"
    assert read(prose + table("", NUMBERS, COUNTS, separator=" ")) == TALLY
    assert read(prose + names + table("", NUMBERS, COUNTS, separator="\t")) == TALLY


def test_dated_counts(read, table):
    weeks = read(table("Week,Bugs", MONDAYS, COUNTS))
    assert weeks == FailureCounts(range(7, 71, 7), COUNTS)
    assert read(table("Date,Bugs,Summary", MONDAYS, COUNTS, ["fine"] * 10)) == weeks
    assert weeks.clock.start == datetime(2025, 3, 3)
    ending = read(table("Week ending,Bugs", [day + timedelta(6) for day in MONDAYS], COUNTS))
    assert (ending, ending.clock) == (weeks, weeks.clock)
    months = FailureCounts([31, 59, 90, 120], [5, 3, 0, 1])
    assert read("Month,Bugs\n2025-01,5\n2025-02,3\n2025-04,1") == months
    assert read("Date,Bugs\n2025-01-31,5\n2025-02-28,3\n2025-04-30,1") == months
    days = read("date,count\n2025-01-04,1\n2025-01-01,5\n2025-01-02,1\n2025-01-02,2")
    assert days == FailureCounts([1, 2, 3, 4], [5, 3, 0, 1])


def test_a_header_may_hold_a_number(read, table):
    assert read(table("Summary,2025,Created", ["a"] * 11, ["b"] * 11, DATES)) == EVENTS


def test_overlapping_exports_are_pointed_out(read, table):
    first = table("Issue id,Created", range(100, 106), DATES[:6])
    data = read(first + table("Issue id,Created", range(105, 111), DATES[5:]))
    assert data.failures == 11
    assert "(1) repeat" in data.source.warnings[0]
