"""Choosing rows, cutting the log, and reading groups."""

import io
from datetime import date, datetime, timedelta

import pandas as pd
import pytest

import failcast
from failcast import FailureCounts, FailureTimes, InputError
from failcast.reading import read_groups

TICKETS = """Type,Labels,Labels,Part,Created
Bug,ui,,web,2025-03-01
bug ,db,ui,api,2025-03-03
Story,ui,,web,not yet
Defect,,,Web,2025-03-08
Bug,db,,,2025-03-10
Bug,,,api,2025-03-11
Bug,,,,2025-03-21
"""
TIMES = FailureTimes([9, 21, 32, 36], 40)
COUNTS = FailureCounts([2, 4, 6, 8], [5, 3, 0, 1], [1, 2, 3, 4])


@pytest.mark.parametrize(
    ("where", "days"),
    [
        ("type=BUG", [2, 9, 10, 20]),
        (["Type=Bug", "Type=Defect"], [2, 7, 9, 10, 20]),
        ("Type!=Story", [2, 7, 9, 10, 20]),
        (["Type=Bug", "Labels=ui"], [2]),
        (["Type=Bug", "Labels="], [10]),
        ({"Type": ["Bug", "Defect"], "Part": "web"}, [7]),
    ],
)
def test_where(read, where, days):
    assert read(TICKETS, where=where) == FailureTimes(days)


def test_where_keeps_the_clock_that_the_rows_share(read):
    text = "IF,FT,severity\n9,9,1\n12,21,2\n11,32,1\n"
    assert read(text, where="severity=1") == FailureTimes([9, 32])
    assert "took gaps out" in read(text, where="severity=1", column="IF").source.warnings[0]


def test_since_and_until_on_dates(read):
    def bugs(**options):
        return read(TICKETS, where="Type=Bug", **options)

    assert bugs(since="2025-03-01") == FailureTimes([0, 2, 9, 10, 20])
    assert bugs(since=date(2025, 2, 27), until=30) == FailureTimes([2, 4, 11, 12, 22], 30)
    assert bugs(until=datetime(2025, 3, 11)) == FailureTimes([2, 9, 10])
    late = bugs(since="5 March 2025", until="2025-03-15")
    assert (late, late.clock.start) == (FailureTimes([5, 6], 10), datetime(2025, 3, 5))
    assert "2 rows before --since and 1 row after --until" in late.source.summary
    weekly = bugs(every="1w")
    assert (weekly, weekly.clock) == (FailureCounts([7, 14, 20], [1, 2, 1]), bugs().clock)


def test_a_day_cut_off_by_until_is_pointed_out(read):
    data = read("2025-03-01 09:00\n2025-03-02 09:00\n2025-03-04 09:00", until="2025-03-04")
    assert data == FailureTimes([1], 2.625)
    assert "start of that day" in data.source.warnings[0]


@pytest.mark.parametrize(
    ("log", "options", "expected"),
    [
        (TIMES, {"until": 30}, FailureTimes([9, 21], 30)),
        (TIMES, {"since": "10", "until": "50"}, FailureTimes([11, 22, 26], 40)),
        (TIMES, {"every": 16}, FailureCounts([16, 32, 40], [1, 2, 1])),
        (TIMES, {"unit": "h", "until": timedelta(2)}, FailureTimes(TIMES.times, 48)),
        (COUNTS, {"since": 2, "until": 6}, FailureCounts([2, 4], [3, 0], [2, 3])),
        (COUNTS, {"since": 6, "until": 11}, FailureCounts([2, 5], [1, 0], [4, 0])),
        (COUNTS, {"every": 4}, FailureCounts([4, 8], [8, 1], [3, 7])),
    ],
)
def test_options_apply_to_a_log(log, options, expected):
    assert failcast.read(log, **options) == expected


def test_periods_keep_their_numbers_for_since_and_until(read):
    years = "Year,Bugs\n2021,9\n2022,4\n2023,2\n"
    assert read(years, until=2022) == FailureCounts([1, 2], [9, 4])


def test_bundled_sets_take_options():
    assert failcast.read(TIMES) is TIMES
    assert failcast.read("ntds", until=250).failures == 26
    hours = failcast.read("sys1", unit="hours")
    assert (hours.clock.unit, hours.observed_until) == ("hours", pytest.approx(91208 / 3600))
    assert failcast.read("sys1", every="1h").counts[:3].tolist() == [27, 16, 11]


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (TIMES, {"untill": 3}, "no reading option 'untill'. Did you mean 'until'"),
        (TIMES, {"column": "x"}, "--column does not apply"),
        ("sys1", {"where": "a=b"}, "--where does not apply"),
        (TIMES, {"since": "2025-03-01"}, "no dates"),
        (TIMES, {"since": 30, "until": 20}, "not after --since"),
        (TIMES, {"until": 5}, "No failure lies between"),
        (TIMES, {"until": "soon"}, "--until is 'soon'"),
        (TIMES, {"every": "1w"}, "--unit"),
        (COUNTS, {"until": 5}, "Use 4 or 6"),
        (COUNTS, {"every": 3}, "would split"),
        ([9, 2], {"kind": "gap times"}, "--kind is 'gap times'"),
        ([9, 2], {"sheet": "a"}, "not a workbook"),
        ([9, 2], {"effort": "1"}, "--effort does not apply"),
        ([9, 2], {"dayfirst": True, "monthfirst": True}, "contradict"),
        (["2025-03-01", "2025-03-04"], {"unit": "hours"}, "measured in days"),
        (["2025-03-01", "2025-03-04"], {"until": "2025-13-45"}, "Give a date"),
        (["2025-03-01", "2025-03-04"], {"kind": "gaps"}, "holds dates"),
        ({"gap": [9, 2], "a": ["x", "y"]}, {"where": "a=z"}, "one of 'x', 'y'"),
        ({"gap": [9, 2], "a": ["x", "y"]}, {"where": "a"}, "COLUMN=VALUE"),
    ],
)
def test_bad_options(source, options, message):
    with pytest.raises(InputError, match=message):
        failcast.read(source, **options)


def test_dated_groups_share_the_end_and_lose_no_row():
    logs = read_groups(io.StringIO(TICKETS), "part", where="Type!=Story")
    assert logs == {
        "web": FailureTimes([7], 20),
        "api": FailureTimes([8], 18),
        "(blank)": FailureTimes([11]),
    }


def test_a_bad_group_does_not_stop_or_change_the_others():
    frame = pd.DataFrame(
        {"system": [1, 2, 3, 4] * 3, "time": [1, 2, 9, 1, 5, 3, 4, -1, 7, 8, 12, 3]}
    )
    logs = read_groups(frame, "system")
    assert (logs["1"], logs["2"]) == (FailureTimes([1, 5, 7]), FailureTimes([2, 3, 8]))
    assert "decrease" in str(logs["3"])
    assert "row 8 is negative" in str(logs["4"])


def test_groups_of_gaps_and_of_counts():
    gaps = read_groups({"part": list("aabb"), "gap": [3, 1, 2, 5]}, "part")
    assert gaps == {"a": FailureTimes([3, 4]), "b": FailureTimes([2, 7])}
    counts = read_groups({"part": list("abab"), "T": [1, 1, 2, 2], "FC": [3, 0, 1, 0]}, "part")
    assert counts["a"] == FailureCounts([1, 2], [3, 1])
    assert isinstance(counts["b"], InputError)
    weeks = ["2025-03-03", "2025-03-10", "2025-03-17", "2025-03-03"]
    dated = read_groups({"part": list("aaab"), "week": weeks, "bugs": [3, 1, 2, 5]}, "part")
    assert dated["b"] == FailureCounts([7, 14, 21], [5, 0, 0])


def test_groups_need_a_table_with_the_column():
    with pytest.raises(InputError, match="single log"):
        read_groups("sys1", "part")
    with pytest.raises(InputError, match="Give --group-by one of 'Type'"):
        read_groups(io.StringIO(TICKETS), "team")
