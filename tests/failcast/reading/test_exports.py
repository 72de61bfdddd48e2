"""What trackers and programs write: pages, XML, logs, odd quotes, and rows that are no failures."""

import bz2
import csv
import gzip
import io
import json
import lzma
import re
import shlex
from datetime import datetime, timedelta
from itertools import accumulate

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from failcast import FailureTimes, InputError
from failcast.reading import limits, read_groups

GAPS = [9, 12, 11, 4, 7, 2, 5, 8, 5]
DAYS = list(accumulate(GAPS))
DATES = [datetime(2025, 3, 3, 14, 5) + timedelta(day) for day in [0, *DAYS]]
LOG = FailureTimes(DAYS)
RECORDS = [{"id": 7000 + n, "created": day.isoformat()} for n, day in enumerate(DATES)]
PAGES = {
    "jira": lambda part, last: {"startAt": 0, "total": 10, "issues": part},
    "jira cloud": lambda part, last: {"issues": part, "isLast": last},
    "token": lambda part, last: {"issues": part} | ({} if last else {"nextPageToken": "x"}),
    "search": lambda part, last: {"total_count": 10, "incomplete_results": False, "items": part},
    "graphql": lambda part, last: {
        "data": {
            "search": {
                "edges": [{"node": record} for record in part],
                "pageInfo": {"hasNextPage": not last},
            }
        }
    },
    "odata": lambda part, last: {"value": part, "@odata.nextLink": None if last else "x"},
    "pagerduty": lambda part, last: {"incidents": part, "limit": 4, "more": not last},
    "spring": lambda part, last: {"content": part, "last": last, "totalElements": 10},
    "cursor": lambda part, last: {"result": {"data": part, "cursor": {"after": not last or None}}},
    "elastic": lambda part, last: {
        "_shards": {"total": 1},
        "hits": {"total": {"value": 10}, "hits": [{"_source": record} for record in part]},
    },
}


def mended(read, content):
    """The log under the --where that its warning offers."""
    (warning,) = read(content).source.warnings
    where = [shlex.split(text)[0] for text in re.findall(r'--where ("[^"]*")', warning)]
    data = read(content, where=where)
    assert data.source.warnings == ()
    return data


@pytest.mark.parametrize("api", PAGES)
@pytest.mark.parametrize("size", [1, 4, 5, 10])
def test_pages_are_joined_in_every_form(read, api, size):
    pages = [PAGES[api](RECORDS[at : at + size], at + size > 10) for at in range(0, 11, size)]
    whole = map(json.dumps, (pages, pages[::-1], {"pages": pages}))
    for text in (*whole, *(mark.join(map(json.dumps, pages)) for mark in ("", ",\n"))):
        data = read(text)
        assert (data, data.source.warnings) == (LOG, ())


@pytest.mark.parametrize("api", PAGES)
def test_missing_pages_get_a_warning(read, api):
    first, second = PAGES[api](RECORDS[:4], False), PAGES[api](RECORDS[4:8], False)
    for part in (first, [first], [first, second]):
        assert "failures are missing" in read(json.dumps(part)).source.warnings[0]


def test_pages_of_azure_and_of_plain_arrays(read):
    parts = [RECORDS[:6], RECORDS[6:]]
    azure = [{"count": len(part), "value": [{"fields": r} for r in part]} for part in parts]
    for data in (read(json.dumps(form)) for form in (azure, parts, dict(enumerate(azure)))):
        assert (data, data.source.warnings) == (LOG, ())


def test_nested_keys_answer_to_their_full_names(read):
    issues = [{"fields": r | {"components": [{"name": "api"}]}} for r in RECORDS]
    assert read(json.dumps({"issues": issues}), where="fields.components.name=api") == LOG


def test_an_error_among_the_pages_is_refused(read):
    with pytest.raises(InputError, match="Page 2"):
        read(json.dumps([PAGES["search"](RECORDS, False), {"message": "rate limit exceeded"}]))


def test_records_that_hold_lists_are_no_pages(read):
    assert read(json.dumps([r | {"items": [{"id": 1}], "totalCost": 99} for r in RECORDS])) == LOG


@pytest.mark.parametrize(("rows", "warnings"), [(999, 0), (1000, 1)])
def test_an_export_that_ends_at_its_cap(read, table, rows, warnings):
    dates = [DATES[0] + timedelta(hours=n * n % 7 + 9 * n) for n in range(rows)]
    text = table("Issue key,Created", [f"A-{n}" for n in range(rows)], dates)
    assert len(read(text).source.warnings) == warnings


def rss(items, total=10):
    body = "".join(
        f"<item><title>a &amp; b</title><type id='1'>Bug</type><component>api</component>"
        f"{'<component>ui</component>' * (n % 2)}<labels><label>x</label><label>y</label></labels>"
        f"<created>{day:%a, %d %b %Y %H:%M:%S} +0000</created></item>"
        for n, day in enumerate(items)
    )
    about = f"<issue start='0' end='{len(items)}' total='{total}'/>"
    return f"<?xml version='1.0'?><rss><channel><title>Jira</title>{about}{body}</channel></rss>"


def test_xml_exports(read):
    assert read(rss(DATES), where="labels=y") == read(rss(DATES[:4]) + rss(DATES[4:])) == LOG
    assert read(rss(DATES).replace("&amp;", "\x1b&#8;")) == LOG  # Jira lets such characters out
    assert "480" in read(rss(DATES, total=480)).source.warnings[0]
    groups = read_groups(io.StringIO(rss(DATES)), "component")
    assert {name: log.failures for name, log in groups.items()} == {"api": 9, "ui": 4}
    bugs = "".join(f"<bug><creation_ts>{day}</creation_ts></bug>" for day in DATES)
    assert read(f'<!DOCTYPE bugzilla SYSTEM "bugzilla.dtd"><bugzilla>{bugs}</bugzilla>') == LOG


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE r [<!ENTITY a "b">]><r><item><created>&a;</created></item></r>', "entities"),
        (rss(DATES)[:-30], "broken"),
        ("<testsuite><testcase time='3'></testcase></testsuite>", "no list of issues"),
        ("<r><item>" + "<a>" * 500 + "</a>" * 500 + "</item></r>", "levels of nesting"),
    ],
    ids=["entities", "cut", "other", "deep"],
)
def test_xml_that_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("library", [gzip, bz2, lzma])
def test_compressed_files(read, table, library, monkeypatch):
    packed = library.compress(table("Created", DATES).encode() + b"\n" * 5000)
    assert read(packed) == LOG
    with pytest.raises(InputError, match="damaged"):
        read(packed[:-20])
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    with pytest.raises(InputError, match="1,000 bytes"):
        read(packed)


@pytest.mark.parametrize(
    "layout",
    [
        "%Y-%m-%d %H:%M:%S,000 {level} [main] app.Job: {text}, again",
        "%Y-%m-%d %H:%M:%S,000 - app - {level} - {text}",
        "%Y-%m-%dT%H:%M:%S.000Z\t{level}\tjob.go:12\t{text}",
        "%Y-%m-%d %H:%M:%S.000 | {level}    | app:run:12 - {text}",
        "[%Y-%m-%d %H:%M:%S] production.{level}: {text}",
        "[%a %b %d %H:%M:%S.000000 %Y] [core:{lower}] [pid 35] {text}",
        "%Y/%m/%d %H:%M:%S [{lower}] 12#0: {text}",
        "%d-%b-%Y %H:%M:%S.000 {level} [main] {text}",
        "{level} [main] %Y-%m-%d %H:%M:%S,000 Job.java:12 - {text}",
        "[{level}] %Y-%m-%d %H:%M:%S {text}",
        'time="%Y-%m-%dT%H:%M:%S+01:00" level={lower} msg="{text}"',
        "%Y-%m-%d %H:%M:%S,000:{level}:root:{text}",
        "{level}:root:%Y-%m-%d %H:%M:%S {text}",
        "%Y-%m-%d %H:%M:%S;{level};{text}",
        "%Y-%m-%d\t%H.%M.%S\t{level}\t{text}",
        "%Y-%m-%d {level} {text}",
        "%A, %B %d, %Y %H:%M:%S {level} {text}",
        "%Y-%m-%dT%H:%M:%S+0100 host app[12]: {lower}: {text}",
        "{level[0]}%Y%m%d %H:%M:%S.000000 12 job.cc:3] {text}",
        "%Y-%m-%d %H:%M:%S.000  12  14 {level[0]} Job: {text}",
        "%b %d, %Y %I:%M:%S %p app.Job run\n{level}: {text}",
        "web-1  | %Y-%m-%d %H:%M:%S {level} {text}",
        "logs/app.log.1:%Y-%m-%d %H:%M:%S {level} {text}",
        "\x1b[32m%Y-%m-%d %H:%M:%S\x1b[0m {level} {text}",
    ],
)
def test_application_logs(read, layout):
    def line(day, level, text):
        return day.strftime(layout).format(level=level, lower=level.lower(), text=text)

    trace = "java.io.IOException: disk, full\n\tat app.Job.run(Job.java:12)\n\t... 3 more"
    lines = [
        f"{line(day, 'INFO', 'no ERROR so far')}\n{line(day, 'ERROR', 'it broke')}\n{trace}"
        for day in DATES
    ]
    text = "Starting up\n" + "\n".join(lines)
    assert read(text).failures == 19
    assert mended(read, text) == read(text, where="message=*IOException*") == LOG


def test_an_access_log_has_its_status_for_a_level(read):
    line = '::1 - - [{:%d/%b/%Y:%H:%M:%S} +0000] "GET /a HTTP/1.1" {} 12 "-" "curl"\n'
    assert mended(read, "".join(line.format(d, s) for d in DATES for s in (200, 500))) == LOG


def test_a_log_quoted_in_a_commit_is_no_entry(read):
    commit = "commit 9ffc\nAuthor: A\nDate:   {0:%a %b %d %H:%M:%S %Y} +0000\n\n    {0} crash\n\n"
    assert read("".join(map(commit.format, DATES))) == LOG


def test_a_table_with_levels_and_no_header_keeps_its_columns(read, table):
    assert read(table("", DATES, ["ERROR"] * 10, "abcdefghij", ["api"] * 10), where="4=api") == LOG


def test_logs_with_no_level_or_no_year(read):
    assert "message=" in read("\n".join(f"{d} user logged in" for d in DATES)).source.warnings[0]
    with pytest.raises(InputError, match="no year"):
        read("\n".join(f"{day:%b %d %H:%M:%S} host sshd[12]: it failed" for day in DATES))


@pytest.mark.parametrize(
    ("name", "failure", "other"),
    [
        ("Type de ticket", "Bogue", "Tâche"),
        ("Тип задачи", "Ошибка", "Эпик"),
        ("課題タイプ", "バグ", "タスク"),
        ("Rodzaj", "Błąd", "Zadanie"),
        ("labels", "bug; ui", "enhancement"),
        ("Issue Type", "Crash", "Story"),
        ("severity", "error", "info"),
        ("level", "50", "30"),
        ("Type", "Outage", "Scheduled"),
        ("Kind", "Incident", "Planned Maintenance"),
        ("Planned", "no", "yes"),
        ("labels", "C-bug", "C-enhancement"),
        ("labels", "type::bug", "type::docs"),
        ("Ärendetyp", "Bugg", "Spik"),
        ("Niveau", "Erreur", "Avertissement"),
        ("Reproduced", "yes", "no"),
        ("State", "down", "up"),
        ("Name", "Crash during maintenance", "Database Maintenance"),
        ("Title", "API is down", "Scheduled maintenance of the database"),
    ],
)
def test_the_warning_offers_the_where_that_mends_it(read, table, name, failure, other):
    assert mended(read, table(f"Date,{name}", DATES * 2, [failure] * 10 + [other] * 10)) == LOG


@pytest.mark.parametrize(
    ("name", "yes", "no"),
    [
        ("failure", "True", "False"),
        ("is_failure", "yes", "no"),
        ("failed", "T", "F"),
        ("censored", "FALSE", "TRUE"),
        ("censored", "F", "T"),
        ("passed", "false", "true"),
        ("Event", "F", "E"),
        ("Code", "f", "s"),
        ("State", "Failure", "Suspension"),
        ("State", "Failed", "Survived"),
        ("Ausfall", "WAHR", "FALSCH"),
    ],
)
def test_flags(read, table, name, yes, no):
    flags, watched = [*[yes] * 9, no], FailureTimes(DAYS, 80)
    assert read(table(f"gap,{name}", [*GAPS, 17], flags)) == watched
    assert read(table(f"time,{name}", [80, *DAYS], flags[::-1])) == watched
    assert read(table(f"Date,{name}", [*DATES, DATES[0] + timedelta(80)], [yes, *flags])) == watched
    with pytest.raises(InputError, match="line 11"):
        read(
            table(
                f"gap,{name}",
                [*GAPS, 17],
                [*flags[:9], "maybe"] if len(yes) > 1 else [*flags[:9], ""],
            )
        )


@pytest.mark.parametrize(("name", "yes", "no"), [("crash", 1, 0), ("Failed", "x", "")])
def test_ones_and_ticks_beside_times_of_day_are_flags(read, table, name, yes, no):
    text = table(f"When,{name}", [*DATES, DATES[0] + timedelta(80)], [*[yes] * 10, no])
    assert read(text) == FailureTimes(DAYS, 80)


@pytest.mark.parametrize(
    ("header", "columns", "message"),
    [
        ("Nro,Alku", [range(10000, 10030, 3), ["03/Xyz/25 9:10"] * 10], "'Alku' at line 2"),
        ("x,Alku", [GAPS, [f"{n}-Xyz-2025" for n in GAPS]], "'Alku' at line 2 is not a date"),
        ("Month,Day,Time,Text", [["Jun"] * 3, "xyz", ["9:10", "9:15", "9:40"], "abc"], "the date"),
        ("Date,Time,Level", [["081109"] * 9, DAYS, ["INFO"] * 9], "'Date' at line 2 is not a date"),
        ("Date found,Target", [["3/Xyz/25"] * 10, DATES], "'Date found' at line 2 is not a date"),
        ("", [[f"{day:%d/%m %H:%M}" for day in DATES]], "no year"),
        ("Ref,Created", [DAYS, [""] * 9], "'Created' at line 2 is missing"),
        ("Start,Minutes", [[f"Jan {n}" for n in range(1, 10)], GAPS], "no year"),
        ("", [[f"{day:%y%m%d %H%M%S} 14 INFO it ran" for day in DATES]], "is not a date"),
        ("Summary,Hours", ["abcdefghi", DAYS], "if one of 'Hours' holds"),
        ("page,hits", ["abcdefghi", GAPS], "if one of 'hits' holds"),
        ("title,count", ["abcdefghi", GAPS], "if one of 'count' holds"),
    ],
)
def test_weak_evidence_is_a_question(read, table, header, columns, message):
    with pytest.raises(InputError, match=message):
        read(table(header, *columns))


@pytest.mark.parametrize("crashes", [[1] * 9, [0, 0, 0, 1, 1, 1, 2, 2, 2]])
def test_counts_that_never_fall_may_be_a_total(read, table, crashes):
    assert "running total" in read(table("T,crashes", range(1, 10), crashes)).source.warnings[0]


def test_in_an_unknown_language_the_earliest_dates_are_the_creation(read, table):
    later = [day + timedelta(n % 3) for n, day in enumerate(DATES)]
    assert read(table("Uppfært,Stofnað", later, DATES)) == LOG


def test_lists_are_split_into_groups(table):
    labels = ["bug,ui", "bug", "UI; bug", "['bug', 'ui']", "[]"] * 2
    text = table("labels\tCreated", labels, DATES, separator="\t")
    logs = read_groups(io.StringIO(text), "labels")
    assert {name: log.failures for name, log in logs.items()} == {"bug": 7, "ui": 5, "(blank)": 1}


@pytest.mark.parametrize(
    "cell", ["a|b", "[a, b]", "{a,b}", "a、b", "[{'id': 1, 'name': 'a'}, {'id': 2, 'name': 'b'}]"]
)
def test_lists_in_any_spelling(read, table, cell):
    text = table("labels\tCreated", [cell] * 10, DATES, separator="\t")
    assert read_groups(io.StringIO(text), "labels") == {"a": LOG, "b": LOG}
    assert read(text, where="labels=b") == LOG


def test_too_many_groups(table):
    with pytest.raises(InputError, match="10,000 groups"):
        read_groups(io.StringIO(table("id,gap", range(10_001), [1] * 10_001)), "id")


@settings(max_examples=60)
@given(
    st.lists(
        st.sampled_from(['"a', 'b"', 'a "b" c', '"a" b', '"a"', "x"]), min_size=10, max_size=10
    ),
    st.booleans(),
)
def test_stray_quotes_in_tabbed_text_lose_no_row(read, table, titles, first):
    columns = [("Title", titles), ("Created", DATES)][:: 1 if first else -1]
    names, cells = zip(*columns, strict=True)
    assert read(table("\t".join(names), *cells, separator="\t")) == LOG


@settings(max_examples=60)
@given(st.lists(st.text('a,"\\\n', max_size=6), min_size=10, max_size=10), st.booleans())
def test_any_text_in_either_way_of_quoting(read, titles, doubled):
    style = {} if doubled else {"doublequote": False, "escapechar": "\\"}
    writer = csv.writer(stream := io.StringIO(), quoting=csv.QUOTE_ALL, **style)
    writer.writerows([("Title", "Created"), *zip(titles, DATES, strict=True)])
    assert read(stream.getvalue()) == LOG


def test_an_open_quote_above_whole_rows_is_text(read, table):
    assert read(table("Title,Created", ["a", '"b', *"cdefghij"], DATES)) == LOG
    with pytest.raises(InputError, match="line 11 is never closed"):
        read(table("Created,Title", DATES, [*"abcdefghi", '"cut\nshort']))


def test_joined_exports_with_other_columns(read, table):
    first = table("Key,Labels,Created", "abcde", "xxxxx", DATES[:5])
    second = table("Key,Labels,Labels,Created", "fghij", "yyyyy", "xxxxx", DATES[5:])
    assert read(first + second, where="Labels=x") == LOG


def test_a_pasted_log_in_a_cell_is_not_rows(read, table):
    pasted = '"It said:\n2024-01-01 09:00:00,100 ERROR a\n2024-01-01 09:00:01,100 ERROR b"'
    assert read(table("Created,Description", DATES, ["x", pasted] * 5)) == LOG


def test_reading_leaves_the_csv_module_as_it_was(read):
    before = csv.field_size_limit()
    assert read(f'Notes,Created\n"{"x" * 2 * before}",2025-03-01\nx,2025-03-04\n').failures == 1
    assert csv.field_size_limit() == before


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["", "\n"])
def test_joined_files_with_byte_order_marks(read, table, encoding, end):
    parts = (table('"Id",Created', "abcde", part).strip() + end for part in (DATES[:5], DATES[5:]))
    assert read(b"".join(part.encode(encoding) for part in parts)) == LOG


@pytest.mark.parametrize(
    ("word", "encoding", "doubted"),
    [
        ("Błąd", "cp1250", True),
        ("サーバ", "cp932", True),
        ("Über", "cp850", True),
        ("Défaut", "cp1252", False),
    ],
)
def test_a_weak_guess_of_the_encoding_is_a_warning(read, table, word, encoding, doubted):
    content = table("Part,Created", [word] * 10, DATES).encode(encoding)
    assert any("--encoding" in text for text in read(content).source.warnings) == doubted
    assert read(content, encoding=encoding).source.warnings == ()
