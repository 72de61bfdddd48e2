"""Whatever is done to a file, the reader gives data or the one clear error."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import failcast
from failcast.reading import read_groups

FILES = [
    path.read_bytes()
    for path in sorted(Path(__file__).parent.glob("*/*.*"))
    if path.suffix not in ("", ".xls", ".xlsx", ".ods", ".pyc") and path.stat().st_size < 9000
] + [
    b"Week,Bugs,Effort\n2025-03-03,4,1\n2025-03-10,2,3\n2025-03-17,0,2\n2025-03-24,1,2\n",
    b'{"issues": [{"fields": {"created": "2025-03-01"}}, {"fields": {"created": "2025-03-09"}}]}',
]
BOOKS = sorted(Path(__file__).parent.glob("reported/*.[xo][ld]s*"))
PIECES = [
    *(bytes([byte]) for byte in b'\x00\xff\x1a\n\r\t ",;.-:/0[]{}#|<>\\'),
    *(b"1e308", b"1e-320", b"9" * 40, b"nan", b"null", b"0001-01-01", b"9999-12-31", b"25:61"),
    *(b"\n\n", b"Total", b"Hours\n", b"gap", b"time", b"count", b"Created", b"\xef\xbb\xbf"),
    *(text.encode() for text in ("²", "٣", "年", "\u00a0")),
]
KEYS = ["gap", "data", "columns", "created", "0", "issues", "total", "pageInfo"]
EDITS = st.lists(
    st.tuples(
        st.floats(0, 1) | st.floats(0, 0.1),
        st.sampled_from([0, 0, 1, 2, 5, 40, 10**6]),
        st.sampled_from(PIECES) | st.binary(max_size=3),
    ),
    min_size=1,
    max_size=4,
)
OPTIONS = st.just({}) | st.sampled_from(
    [
        *({"kind": kind} for kind in ("gaps", "times", "counts", "dates")),
        *({"column": position} for position in (1, 2, 3)),
        *({name: value} for name in ("since", "until", "every") for value in (3, "1w")),
        {"since": "2025-03-10", "until": "2025-09-01"},
        {"where": "1!=3"},
        {"last": 20},
        {"until": "today"},
        {"dayfirst": True},
        {"decimal": ","},
        {"effort": 3},
        {"unit": "seconds"},
    ]
)


def damaged(content, edits):
    for where, removed, inserted in edits:
        at = int(where * len(content))
        content = content[:at] + inserted + content[at + removed :]
    return io.BytesIO(content)


def check(outcome):
    if isinstance(outcome, failcast.InputError):
        assert str(outcome).endswith((".", "?", ","))
        assert len(str(outcome)) < 1000
    else:
        assert outcome.failures > 0
        assert np.isfinite(outcome.edges).all()
        assert (np.diff(outcome.edges) >= 0).all()
        json.dumps(outcome.to_dict(), allow_nan=False)


def attempt(call, *arguments, **options):
    try:
        return call(*arguments, **options)
    except failcast.InputError as error:
        return error


@settings(max_examples=600)
@given(st.sampled_from(FILES), EDITS, OPTIONS)
def test_damaged_text(content, edits, options):
    check(attempt(failcast.read, damaged(content, edits), **options))


@settings(max_examples=150)
@given(st.sampled_from(FILES), EDITS, OPTIONS, st.sampled_from("123"))
def test_damaged_groups(content, edits, options, column):
    logs = attempt(read_groups, damaged(content, edits), column, **options)
    for outcome in logs.values() if isinstance(logs, dict) else [logs]:
        check(outcome)


@settings(max_examples=60)
@given(EDITS)
def test_damaged_workbooks(workbook, edits):
    check(attempt(failcast.read, damaged(workbook(Data=[["gap"], [9], [2]]), edits)))


@settings(max_examples=150)
@given(st.sampled_from(BOOKS), EDITS, OPTIONS)
def test_damaged_sheets(path, edits, options):
    with zipfile.ZipFile(path) as book, zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
        for name in book.namelist():
            sheet = name.endswith(("sheet1.xml", "content.xml"))
            copy.writestr(name, damaged(book.read(name), edits if sheet else []).getvalue())
    check(attempt(failcast.read, io.BytesIO(stream.getvalue()), **options))


@settings(max_examples=150)
@given(
    st.recursive(
        st.none() | st.floats() | st.integers() | st.sampled_from(["2025-03-01", "x", ""]),
        lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(KEYS), inner),
    )
)
def test_any_json(value):
    check(attempt(failcast.read, io.StringIO(json.dumps(value))))
