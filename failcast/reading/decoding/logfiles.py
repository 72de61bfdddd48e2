"""An application's log as a table of time, level and message."""

from __future__ import annotations

import re
from itertools import islice

from failcast.reading import limits
from failcast.reading.cells.text import plain
from failcast.reading.decoding.grid import Grid
from failcast.reading.headings import is_known
from failcast.reading.vocabulary import ERROR_LEVELS, OTHER_LEVELS

LOG = "log"

_LEVELS = f"{ERROR_LEVELS}|{OTHER_LEVELS}"
_LINE = re.compile(
    rf"(?:\[?(?P<level>(?i:{_LEVELS})) *\]?[ :|\t-]+(?:\[[^]]*\] )?"
    r"|[A-Z], |[0-9a-f]{7,40} |time=\"?|\S+ \S+ \S+ (?=\[))?\[?"
    r"(?P<time>(?:[A-Z][a-z]{2},? )?"
    r"(?:\d{1,4}[-/.]\w{1,4}[-/.]\d{1,4}|\d{8}|\d\d? \w{3,9}\.? \d{4}|\w{3} \d\d?, \d{4}"
    r"|\d\d[-/.]\d\d|(?P<no_year>[A-Z][a-z]{2} +\d\d?))"
    r"(?:[ T:_-]|, )\d\d?:\d\d(?::\d\d(?:[.,:]\d+)?)?(?: [AP]M\b)?"
    r"(?(no_year)(?: \d{4}(?= [-+]\d))?)"
    r"(?: ?(?:Z|UTC|GMT|[A-Z]{1,2}[SDE]T|[-+]\d\d:?\d\d)\b){0,2}(?(no_year)(?: (?:19|20)\d\d\b)?))"
    r"(?P<mark>[]\"]|[:,]?(?=[\s|]|$))[\s:|,-]*(?P<rest>.*)"
)
_LEVEL = re.compile(  # in capitals anywhere; otherwise first, in brackets, or called a level
    rf"\b({_LEVELS.upper()})\b|(?i:(?:^|[\[<]|\[\w+:|level=\"?)({_LEVELS})\b)|\" (\d\d\d) "
)
_SAMPLE = 300  # lines that decide whether it is a log


def log_grid(text: str) -> Grid | None:
    """None unless lines start with a time and go on in words, with no header above them."""
    head = list(islice(filter(str.strip, plain(text[:200_000]).splitlines()), _SAMPLE))
    stamped = [
        line for line in map(_LINE.match, head) if line and re.search(r"[^\W\d]", line["rest"])
    ]
    if len(stamped) < 2:
        return None
    above = head[: head.index(stamped[0].string)]
    if any(_is_header(line) for line in above) or stamped[0].string.count('"') % 2:
        return None
    levelled = 2 * sum(bool(_level(line)) for line in stamped) > len(stamped)
    in_columns = any(
        len({line.string.count(mark) or line for line in stamped}) == 1 for mark in "\t;|"
    )
    in_columns |= all(line["mark"] == "," for line in stamped)
    if not levelled and (in_columns or all(len(line["rest"].split()) < 3 for line in stamped)):
        return None
    numbers: list[int] = []
    grid = Grid([], numbers, LOG, header=["time", "level", "message"])
    traces: dict[int, list[str]] = {}
    for number, content in enumerate(map(plain, re.split(r"\r\n?|\n", text)), 1):
        if line := _LINE.match(content):
            numbers.append(number)
            message = (
                re.sub(r"^\W*\w+[]>]?[\s:|-]*", "", line["rest"]) if _leads(line) else line["rest"]
            )
            grid.rows.append([line["time"], _level(line), message])
        elif content:
            if not grid.warnings and re.match(r"\[?\d+[-/.]\w+[-/.]\d+.\d\d?[:.]\d", content):
                grid.warnings.append(f"Line {number} was left out: its time is not understood.")
            traces.setdefault(len(numbers) - 1, []).append(content)
    limits.check(len(numbers), limits.ROWS, "rows")
    grid.left_out["with no time, such as a stack trace"] = sum(map(len, traces.values()))
    for at in traces.keys() - {-1}:
        grid.rows[at][2] = "\n".join([grid.rows[at][2], *traces[at]])
    return grid


def _is_header(line: str) -> bool:
    names = re.split(r"[,;|\t]", line) if re.search(r"[;|\t]|,\S", line) else line.split()
    return 1 < len(names) < 99 and not re.search(r"[:=(]\s|\d", line) and any(map(is_known, names))


def _level(line: re.Match[str]) -> str:
    """In a web server's log, the status."""
    found = None if line["level"] else _LEVEL.search(line["rest"])
    if found and (found[3] or found.start() < 120):
        return found[found.lastindex or 0]
    return line["level"] or ""


def _leads(line: re.Match[str]) -> bool:
    level = _level(line)
    return bool(level) and not line["level"] and line["rest"].lstrip("[<").startswith(level)
