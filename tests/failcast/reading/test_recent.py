"""The recent part of a log (--until today, --last), and dates to look ahead to."""

import io
from datetime import date, datetime, time, timedelta

import pytest

import failcast
from failcast import FailureCounts, FailureTimes, InputError
from failcast.reading import parse_horizon, read_groups

TIMES = FailureTimes([9, 21, 32, 36], 40)
COUNTS = FailureCounts([2, 4, 6, 8], [5, 3, 0, 1], [1, 2, 3, 4])
MARCH = ["2025-03-01", "2025-03-04", "2025-03-11", "2025-03-21"]


def days_ago(*days):
    return [date.today() - timedelta(day) for day in days]


def test_until_today_adds_the_quiet_spell():
    data = failcast.read(days_ago(30, 25, 10), until="today")
    assert data == FailureTimes([5, 20], 30)
    assert "ends today" in data.source.summary


def test_until_today_keeps_what_failed_this_morning():
    data = failcast.read([*days_ago(3, 2), datetime.combine(date.today(), time(6))], until="Today")
    assert (data, data.source.warnings) == (FailureTimes([1, 3.25]), ())


def test_until_today_cuts_off_the_weeks_still_to_come():
    weeks = {"week": days_ago(17, 10, 3, -4, -11), "bugs": [5, 3, 1, 0, 0]}
    assert failcast.read(weeks, until="today") == FailureCounts([7, 14, 17], [5, 3, 1])


@pytest.mark.parametrize(
    ("log", "options", "expected", "said"),
    [
        (TIMES, {"last": 20}, FailureTimes([1, 12, 16], 20), "1 row before --last 20"),
        (TIMES, {"last": 15, "until": 35}, FailureTimes([1, 12], 15), "Only the last 15"),
        (TIMES, {"last": "1d", "unit": "h"}, FailureTimes([5, 16, 20], 24), "Only the last 1d"),
        (TIMES, {"last": 99}, TIMES, "whole log"),
        (COUNTS, {"last": 4}, FailureCounts([2, 4], [0, 1], [3, 4]), "last 4 is kept."),
        (COUNTS, {"last": 5.5}, FailureCounts([2, 4, 6], [3, 0, 1], [2, 3, 4]), "nearest whole"),
        (COUNTS, {"last": 4, "until": 6}, FailureCounts([2, 4], [3, 0], [2, 3]), "after --until"),
        (MARCH, {"last": "2w"}, FailureTimes([4, 14]), "from 7 March 2025"),
        (MARCH, {"last": timedelta(90)}, FailureTimes([3, 10, 20]), "starts the clock"),
        (MARCH, {"last": "2w", "every": "1w"}, FailureCounts([7, 14], [1, 1]), "last 2w"),
    ],
)
def test_last(log, options, expected, said):
    data = failcast.read(log, **options)
    assert data == expected
    assert said in data.source.summary


def test_last_on_bundled_sets_and_groups():
    assert failcast.read("sys1", last="10h") == failcast.read("sys1", since=91208 - 36000)
    rows = zip("ababab", days_ago(50, 40, 20, 15, 5, 3), strict=True)
    text = "part,created\n" + "".join(f"{part},{day}\n" for part, day in rows)
    logs = read_groups(io.StringIO(text), "part", until="today", last="30d")
    assert logs == {"a": FailureTimes([10, 25], 30), "b": FailureTimes([15, 27], 30)}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"last": 2}, "No failure lies in"),
        ({"last": 0}, "positive"),
        ({"last": "90d"}, "does not say its unit"),
        ({"last": 9, "since": 3}, "both say where"),
        ({"until": "today"}, "no dates"),
    ],
)
def test_bad_windows(options, message):
    with pytest.raises(InputError, match=message):
        failcast.read(TIMES, **options)


@pytest.mark.parametrize(
    ("value", "length"),
    [
        (3, 3),
        ("2w", 14),
        ("2025-03-31", 10),
        ("31 March 2025", 10),
        (date(2025, 3, 31), 10),
        (datetime(2025, 3, 22, 12), 1.5),
    ],
)
def test_horizons(value, length):
    assert parse_horizon(value, failcast.read(MARCH)) == length


def test_a_horizon_is_read_in_the_order_of_the_log():
    assert parse_horizon("01/04/2025", failcast.read(["01/03/2025", "21/03/2025"])) == 11


@pytest.mark.parametrize(
    ("value", "log", "message"),
    [
        ("2025-03-21", MARCH, "runs until 2025-03-21. Give a later date"),
        ("01/04/2025", MARCH, "two ways"),
        ("2025-02-30", MARCH, "A date such as"),
        (-1, MARCH, "positive"),
        ("2025-03-31", TIMES, "no dates"),
    ],
)
def test_bad_horizons(value, log, message):
    with pytest.raises(InputError, match=message):
        parse_horizon(value, failcast.read(log))
