"""Dates in any language and as programs spell them, against Babel's and Python's own writing."""

import subprocess
import sys
from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest
from babel.dates import format_datetime
from hypothesis import given, settings
from hypothesis import strategies as st

from failcast import FailureCounts
from failcast.reading.cells.dates import is_date, parse_dates

YEAR = [datetime(2025, month, 13 + month, 2 * month - 2, 5) for month in range(1, 13)]
LANGUAGES = "de es fr pt ru pl cs hr fi hu tr el he ar th vi ja ko zh zh_Hant uk sv hi"


def moments(data):
    return [data.clock.date(time) for time in (0, *data.times)]


@pytest.mark.parametrize("language", LANGUAGES.split())
@pytest.mark.parametrize("pattern", ["dd/MMM/yy h:mm a", "medium", "EEEE, d MMMM y HH:mm"])
def test_languages(read, table, language, pattern):
    cells = [f'"{format_datetime(moment, pattern, locale=language)}"' for moment in YEAR]
    assert moments(read(table("x,y", range(7000, 7012), cells))) == YEAR


@settings(max_examples=150)
@given(
    st.datetimes(datetime(1970, 1, 2), datetime(2068, 1, 1)),
    st.integers(-48, 56),
    st.sampled_from(
        [
            "%a %b %d %H:%M:%S %Y %z",  # git
            "%Y-%m-%d %H:%M:%S.000000000 %z CET m=+0.000123",  # Go
            "[%d/%b/%Y:%H:%M:%S %z]",  # Apache
            "%d %b %Y %H:%M:%S,000 %z",  # log4j
            "%a %b %d %Y %H:%M:%S GMT%z (Some Time)",  # JavaScript
            "%Y-%m-%dT%H:%M:%S%z[Europe/Paris]",  # Java
            "%d-%b-%y %I.%M.%S.000000 %p %z",  # Oracle
            "%b %d, %Y @ %I:%M:%S %p %z",
            "%Y%m%dT%H%M%S%z",
        ]
    ),
)
def test_programs(moment, quarters, spelling):
    moment = moment.replace(microsecond=0, tzinfo=timezone(timedelta(minutes=15 * quarters)))
    assert is_date(text := moment.strftime(spelling))
    assert parse_dates([text], None, str).seconds[0] == moment.timestamp()


@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        ("Created", "%Y%m%d%H%M%S"),
        ("Created", "%Y%m%d%H%M%S000"),
        ("Created", "'%Y-%m-%d %H:%M"),
        ("Datum;Uhrzeit", "%d.%m.%Y;%H:%M"),
        ("Year,Month,Day,Time", "%Y,%m,%d,%H:%M"),
        ("", "%a %b %d %Y %H:%M:%S GMT+0000 (Coordinated Universal Time)"),
    ],
)
def test_packed_and_parted_dates(read, table, header, spelling):
    assert moments(read(table(header, [moment.strftime(spelling) for moment in YEAR]))) == YEAR


@given(st.dates(datetime(1900, 1, 1).date(), datetime(2200, 1, 1).date()))
def test_iso_weeks(day):
    monday = datetime(day.year, day.month, day.day, tzinfo=UTC) - timedelta(day.weekday())
    assert parse_dates([f"{day:%G-W%V}"], None, str).seconds[0] == monday.timestamp()


@pytest.mark.parametrize(
    "text",
    [
        "2025-02-29",
        "2025-W53",
        "1.2.3",
        "APP-2025",
        "Fault 12 of 2025",
        "2025-03-03 12.50",
        "3 1990",
    ],
)
def test_what_is_no_date(text):
    assert not is_date(text)


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/New_York", "Asia/Kolkata"])
def test_periods_keep_to_their_own_calendar(read, table, zone):
    months = [datetime(2024, month, 1, tzinfo=ZoneInfo(zone)) for month in (1, 2, 3, 4)]
    for shown in (ZoneInfo(zone), UTC, timezone(timedelta(hours=1.5))):
        cells = [month.astimezone(shown) for month in months]
        data = read(table("Month,Bugs", cells, [5, 3, 4, 1]))
        assert data == FailureCounts([31, 60, 91, 121], [5, 3, 4, 1])
        assert data.clock.start == datetime(2024, 1, 1)
    weeks = [months[2] + timedelta(3 + 7 * week) for week in range(6)]
    assert read(table("Date,Bugs", weeks, [5, 3, 4, 1, 2, 1])).ends.tolist() == [*range(7, 43, 7)]


def test_english_exports_do_not_load_the_languages():
    rows = (
        "Summary,Key,Created\\nFault 1234,APP-1000,03/Mar/25 9:10 AM\\nx,APP-1001,04/Mar/25 9:10 PM"
    )
    script = f"import io, sys, failcast; failcast.read(io.StringIO('{rows}')); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not {"babel", "defusedxml"} & set(run.stdout.split())
