"""Gaps, counts and tracker dates give one log, however they are saved."""

import csv
import io
import json
import zipfile
from datetime import datetime, timedelta
from itertools import accumulate

import pandas as pd
import pytest

import failcast
from failcast import FailureCounts, FailureTimes

GAPS = [9.5, 12.25, 11, 4, 7.5, 2, 0, 8.75, 1500.5, 7]
COUNTS = [27, 16, 11, 10, 11, 7, 0, 5, 3, 1]
EFFORT = [2.5, 3, 1.5, 2, 4, 3, 1, 2.5, 2, 1]
DAYS = [9, 21, 32, 32, 43, 45, 50, 58, 63, 70]
DATES = [datetime(2025, 3, 3, 14, 5) + timedelta(day) for day in [0, *DAYS]]
TABLES = {
    "one column": ([["gap"], *zip(GAPS)], FailureTimes.from_gaps(GAPS)),
    "gaps": (
        [["FN", "IF", "FT"], *zip(range(1, 11), GAPS, accumulate(GAPS), strict=True)],
        FailureTimes.from_gaps(GAPS),
    ),
    "counts": (
        [["T", "FC", "E"], *zip(range(1, 11), COUNTS, EFFORT, strict=True)],
        FailureCounts(range(1, 11), COUNTS, EFFORT),
    ),
    "tracker": (
        [
            ["Summary", "Updated", "Created"],
            *(['Café "x"; a,\nb', DATES[-1], date] for date in reversed(DATES)),
        ],
        FailureTimes(DAYS),
    ),
}
RESHAPED = {
    "as it is": lambda rows: rows,
    "upper case": lambda rows: [[name.upper() for name in rows[0]], *rows[1:]],
    "lower case": lambda rows: [[f" {name.lower()} " for name in rows[0]], *rows[1:]],
    "title": lambda rows: [["Failures of release 2, all teams"], [], *rows],
    "close title": lambda rows: [["Failure data"], *rows],
    "details": lambda rows: [["Exported:", "2025-12-01"], ["Rows:", 10], [], *rows],
    "empty rows": lambda rows: [[], rows[0], [], *rows[1:4], [], *rows[4:], [], []],
    "reversed": lambda rows: [row[::-1] for row in rows],
    "remarks": lambda rows: [[*rows[0], "Remarks"], *([*row, "seen"] for row in rows[1:])],
    "indented": lambda rows: [["", *row] for row in rows],
}


def as_csv(rows, separator=",", comma=False, **dialect):
    def cell(value):
        return str(value).replace(".", ",") if comma and isinstance(value, float) else value

    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, **dialect).writerows(map(cell, row) for row in rows)
    return stream.getvalue()


def as_ods(rows):
    def cell(value):
        if isinstance(value, datetime):
            return f'<table:table-cell office:value-type="date" office:date-value="{value:%FT%T}"/>'
        if isinstance(value, str):
            text = f"<text:p>{value}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            '<office:document-content><office:body><office:spreadsheet><table:table table:name="A">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return stream.getvalue()


WRITERS = {
    "csv": as_csv,
    "quoted": lambda rows: as_csv(rows, quoting=csv.QUOTE_ALL),
    "old mac": lambda rows: as_csv(rows).replace("\r\n", "\r"),
    "pipes": lambda rows: as_csv(rows, "|"),
    "byte-order mark": lambda rows: as_csv(rows).encode("utf-8-sig"),
    "unicode text": lambda rows: as_csv(rows, "\t").encode("utf-16"),
    "utf-16 unmarked": lambda rows: as_csv(rows).encode("utf-16-be"),
    "gb18030": lambda rows: as_csv(rows).encode("gb18030"),
    "german": lambda rows: as_csv(rows, ";", comma=True).encode("cp1252"),
    "quoted decimal commas": lambda rows: as_csv(rows, comma=True),
    "tabs and decimal commas": lambda rows: as_csv(rows, "\t", comma=True),
    "sep line": lambda rows: "sep=;\n" + as_csv(rows, ";"),
    "fenced": lambda rows: f"```csv\n{as_csv(rows)}```\n",
}


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("shape", RESHAPED)
def test_text_and_workbooks(read, workbook, name, shape):
    rows, expected = TABLES[name]
    rows = RESHAPED[shape](rows)
    for how, write in {**WRITERS, "xlsx": lambda rows: workbook(Data=rows), "ods": as_ods}.items():
        try:
            assert read(write(rows)) == expected, how
        except failcast.InputError as error:
            pytest.fail(f"{how}: {error}")


@pytest.mark.parametrize("name", TABLES)
def test_json_and_frames(read, name):
    (header, *rows), expected = TABLES[name]
    frame = pd.DataFrame(rows, columns=header)
    records = json.loads(frame.to_json(orient="records", date_format="iso"))
    assert failcast.read(frame) == failcast.read(records) == expected
    assert failcast.read(frame.to_dict("list")) == expected
    for orient in ("records", "columns", "index", "split"):
        assert read(frame.to_json(orient=orient, date_format="iso")) == expected, orient
    assert read("\n".join(map(json.dumps, records))) == expected
    assert read(json.dumps({"total": 10, "items": records}, indent=2).encode("utf-16")) == expected
    assert read(json.dumps(records[:4]) + json.dumps(records[4:])) == expected
    assert read(frame.to_csv()) == expected


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d",
        "%Y/%m/%d %H:%M",
        "%Y%m%d",
        "%y/%m/%d",
        "%Y-%m-%d %H:%M:%S UTC",
        "%Y-%m-%dT%H:%M:%S.000+0530",
        "%d.%m.%Y %H:%M",
        "%m/%d/%y %I:%M %p",
        "%m/%d/%Y, %I:%M:%S %p",
        "%d/%b/%y %I:%M %p",
        "%d-%b-%y",
        "%b %d, %Y",
        "%A, %d %B %Y at %H:%M",
        "%a, %d %b %Y %H:%M:%S +0100",
        "%a %b %d %H:%M:%S PST %Y",
        "%Y年%m月%d日 %H:%M",
        "%d/%m月/%y %I:%M 下午",
    ],
)
def test_date_spellings(read, spelling):
    cells = [date.strftime(spelling) for date in DATES]
    for text in (as_csv([["Id", "Opened"], *enumerate(cells)]), "\n".join(["Date", *cells])):
        data = read(text)
        assert data == FailureTimes(DAYS)
        assert data.clock.start.date() == DATES[0].date()


def test_repeats_cannot_blow_up_an_ods_sheet(read):
    with zipfile.ZipFile(io.BytesIO(as_ods([["gap"], [9]]))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as book:
        for name, part in parts.items():
            repeated = b'<table:table-row table:number-rows-repeated="900000000">'
            book.writestr(name, part.replace(b"<table:table-row>", repeated))
    with pytest.raises(failcast.InputError, match="cells in a sheet"):
        read(stream.getvalue())
