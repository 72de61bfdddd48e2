"""The traps of each format, and the limits."""

import io
import json
import zipfile
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

import failcast
from failcast import FailureCounts, FailureTimes, InputError
from failcast.reading import limits

GAPS = FailureTimes.from_gaps([9, 12, 11, 4, 7])
ROWS = [["IF"], [9], [12], [11], [4], [7]]


@pytest.mark.parametrize(
    "text",
    [
        "9,12,11,4,7",
        "9; 12; 11; 4; 7\n",
        "9\t12\t11\t4\t7",
        "gaps: 9, 12, 11, 4, 7",
        "gap\n9 12 11 4 7",
        "gap,9,12,11,4,7",
        "[9, 12, 11, 4, 7]",
        "9\uff0c\uff11\uff12\uff0c11\uff0c4\uff0c7",
        "# by hand\n9\n12\n# after the fix\n11\n4\n7",
        "Failure number Failure interval\n1 9\n2 12\n3 11\n4 4\n5 7",
        "| n | gap |\n|---|---|\n| 1 | 9 |\n| 2 | 12 |\n| 3 | 11 |\n| 4 | 4 |\n| 5 | 7 |",
        'gap\n"1" 9\n"2" 12\n"3" 11\n"4" 4\n"5" 7',
        "No,gap\n-,h\n1,9\n2,12\nNo,gap\n3,11\n4,4\n5,7\nTotal,43",
        "9 h\n12 h\n11 h\n240 min\n7 h",
        "9:00:00\n12:00:00\n11:00:00\n4:00:00\n7:00:00",
    ],
)
def test_typed_by_hand(read, text):
    assert read(text) == GAPS


@pytest.mark.parametrize(
    ("text", "options", "gaps"),
    [
        ("gap\n9,5\n12\n1,25", {}, [9.5, 12, 1.25]),
        ("9,5 12 1,25", {}, [9.5, 12, 1.25]),
        ("1 9,5\n2 12\n3 1,25", {}, [9.5, 12, 1.25]),
        ("n;gap\n1;1.234,5\n2;1.000\n3;7", {}, [1234.5, 1000, 7]),
        ('n,gap\n1,"1,234"\n2,900\n3,7', {}, [1234, 900, 7]),
        ("n;gap\n1;1\u00a0234\n2;900\n3;7", {}, [1234, 900, 7]),
        ("gap\n1,234\n900\n7", {"decimal": "."}, [1234, 900, 7]),
        ("gap\n1,234\n900\n7", {"decimal": ","}, [1.234, 900, 7]),
    ],
)
def test_decimal_marks_and_thousands(read, text, options, gaps):
    assert read(text, **options).gaps == pytest.approx(gaps)


@pytest.mark.parametrize("text", ["gap\n1,234\n900\n7", "n;gap\n1;1.234\n2;90", "9,5\n21,5\n32,4"])
def test_an_open_decimal_mark_is_a_question(read, text):
    with pytest.raises(InputError, match="--decimal"):
        read(text)


def test_day_and_month_order(read):
    text = "Type,Created\nBug,01/02/2025\nBug,03/02/2025\n"
    assert read(text, dayfirst=True).observed_until == 2
    assert read(text, monthfirst=True).observed_until == 59
    assert read(text + "Story,13/02/2025", where="Type=Bug").observed_until == 2
    assert read(text + "Bug,13/02/2025", until="01/03/2025").observed_until == 28
    with pytest.raises(InputError, match=r"line 4.* no date under --monthfirst"):
        read(text + "Bug,13/02/2025", monthfirst=True)
    with pytest.raises(InputError, match="mix two orders"):
        read(text + "Bug,13/02/2025\nBug,02/14/2025")
    with pytest.raises(InputError, match="line 4 is not a date"):
        read(text + "Bug,31/02/2025", dayfirst=True)


def test_offsets_and_the_twelve_hour_clock(read):
    zoned = read("2025-03-01T01:00:00+01:00\n2025-03-01 07:00 -0500\n2025-03-02T00:00Z")
    assert (zoned.times.tolist(), zoned.clock.start) == ([0.5, 1], datetime(2025, 3, 1))
    jira = read("29/Nov/17 12:00 AM\n29/Nov/17 12:00 PM\n29/Nov/17 6:00 PM\n1/Dez/17 00:00")
    assert jira.times.tolist() == [0.5, 0.75, 2]


def test_a_stray_date_is_pointed_out(read):
    data = read("1970-01-01\n" + "".join(f"2025-03-{day:02}\n" for day in (1, 2, 5, 9, 11, 20, 22)))
    assert "'1970-01-01' (line 1) is far from" in data.source.warnings[0]


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("Défaut", "cp1252"), ("崩溃", "gb18030"), ("Ошибка", "cp1251"), ("バグ", "cp932")],
)
def test_names_in_code_pages(read, word, encoding):
    content = f"kind,gap\n{word},9\n{word},2\nx,5\n".encode(encoding)
    assert read(content, where=f"kind={word}") == FailureTimes([9, 11])
    assert read(content, where=f"kind={word}", encoding=encoding) == FailureTimes([9, 11])
    with pytest.raises(InputError, match="not valid utf-8 at line 2"):
        read(content, encoding="utf-8")


def test_a_cell_may_be_huge(read):
    log = "trace, line;\n" * 30_000
    assert read(f'Notes,Created\n"{log}",2025-03-01\nx,2025-03-04\n') == FailureTimes([3])


def test_api_records(read):
    def issue(day, label, **more):
        dates = {"created_at": f"2025-03-0{day}T00:00:00Z", "closed_at": "2025-04-01T00:00:00Z"}
        labels = [{"name": "ui"}, {"name": label}]
        return {**dates, "labels": labels, "milestone": {"created_at": "2024-01-01"}, **more}

    github = [issue(1, "bug"), issue(2, "idea"), issue(3, "bug", pull_request={"url": "x"})]
    data = read(json.dumps([*github, issue(5, "bug")]), where="labels=bug")
    assert data == FailureTimes([4])
    assert "1 row with a pull request" in data.source.summary
    fields = [{"created": f"2025-03-0{day}", "issuetype": {"name": "Bug"}} for day in (1, 4)]
    jira = {"total": 2, "issues": [{"key": "A-1", "fields": one} for one in fields]}
    assert read(json.dumps(jira), where="issuetype=Bug") == FailureTimes([3])
    stated = read('{"gaps": [9, 2], "unit": "hours", "observed_until": 20}')
    assert (stated, stated.clock.unit) == (FailureTimes([9, 11], 20), "hours")


def test_sheets(read, workbook):
    notes = [["About"], ["Collected by the test team"], ["Version", 2], ["Failures", 5]]
    assert read(workbook(Notes=notes, Empty=[], SYS1=ROWS)) == GAPS
    two = workbook(Notes=notes, SYS1=ROWS, SYS2=[["T", "FC"], [1, 4], [2, 0]])
    with pytest.raises(InputError, match=r"'SYS1', 'SYS2'. Choose one with --sheet"):
        read(two)
    assert read(two, sheet="sys1") == GAPS
    assert read(two, sheet=3) == FailureCounts([1, 2], [4, 0])
    with pytest.raises(InputError, match=r"no sheet 'x'.*'Notes', 'SYS1', 'SYS2'"):
        read(two, sheet="x")


def test_an_error_cell_is_not_an_empty_row(read, workbook):
    with pytest.raises(InputError, match="row 4 is not a number: '#DIV/0!'"):
        read(workbook(Data=[[], ["gap"], [9], ["#DIV/0!"], [2]]))


def test_xls(samples):
    assert failcast.read(samples / "sfrat.xls", sheet="NTDS") == failcast.read(samples / "gaps.txt")


def test_objects_in_memory():
    gaps = [9, 12, 11, 4, 7]
    lengths = pd.to_timedelta(gaps, unit="h")
    for source in (gaps, tuple(gaps), np.array(gaps), pd.Series(gaps), lengths, lengths.to_numpy()):
        assert failcast.read(source) == GAPS
    assert failcast.read(io.StringIO("9 12 11 4 7")) == GAPS
    stamps = pd.Timestamp("2025-03-03", tz="Asia/Tokyo") + pd.to_timedelta([0, *GAPS.times], "D")
    assert failcast.read(pd.DataFrame({"title": "x"}, index=stamps)) == GAPS
    weekly = pd.Series([4, 0, 2, 1], pd.date_range("2025-03-03", periods=4, freq="7D"))
    assert failcast.read(weekly) == FailureCounts([7, 14, 21, 28], [4, 0, 2, 1])
    for holed in (pd.Series([9, None, 2]), [9, None, 2], np.array([9, np.nan, 2])):
        with pytest.raises(InputError, match="2 is missing"):
            failcast.read(holed)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"FN,IF\n", "no rows"),
        (b"\x1f\x8b\x08", "compressed"),
        (b"<html><table>", "HTML"),
        (bytes(range(1, 200)), "neither text nor a workbook"),
        (b"PK\x03\x04cut short", "cannot be opened as a workbook"),
        (b'[{"gap": 1},\n{"gap": ', "JSON is broken at line 2"),
        (b"[" * 100_000, "100 levels of nesting"),
        (b'{"a":' * 150 + b"1" + b"}" * 150, "100 levels of nesting"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_what_is_no_file(tmp_path):
    for source, message in [(tmp_path, "folder"), ("sys41", "Did you mean sys4"), (3, "DataFrame")]:
        with pytest.raises(InputError, match=message):
            failcast.read(source)


def test_limits(read, workbook, tmp_path, monkeypatch):
    with (huge := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="1,000,000,000 bytes in a file"):
        failcast.read(huge)
    with pytest.raises(InputError, match="2,000,000 rows"):
        read("1\n" * (limits.ROWS + 2))
    with pytest.raises(InputError, match="100,000 intervals"):
        read("9 12 11", every=1e-6)
    with zipfile.ZipFile(io.BytesIO(workbook(Data=ROWS))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    for far, message in [(b'"XFD1048576"', "cells in a sheet"), (b"'XFD1048576'", "be opened")]:
        with zipfile.ZipFile(stray := io.BytesIO(), "w") as book:
            for name, part in parts.items():
                book.writestr(name, part.replace(b'r="A6"', b"r=" + far))
        with pytest.raises(InputError, match=message):
            read(stray.getvalue())
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="1,000 bytes in an unpacked workbook"):
        read(workbook(Data=ROWS))
