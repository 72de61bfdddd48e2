"""An API's answer comes in pages. Join them, and say when some are missing."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from base_models import InputError
from failcast.reading.cells.text import choices, quoted
from failcast.reading.headings import date_rank, is_known

_LISTS = {"issues", "items", "bugs", "value", "values", "data", "results", "result", "records"}
_LISTS |= {"nodes", "edges", "hits", "workItems", "item", "entry", "incidents", "tickets"}
_ABOUT = re.compile(r"page_?info|pagination|paging|cursor|\w*meta(data)?|_?links|issue", re.I)
_TOTAL = re.compile(r"total(count|results|size|elements|matches|hits)?|(issue|odata)?count")
_MORE = re.compile(
    r"has(next(page)?|more)|more|(odata)?next(page|cursor|link)?(token|url)?|continuationtoken|after"
)
_LAST = re.compile("(is)?last(page)?|done")
_EARLIER = re.compile("startat|start|offset|haspreviouspage")
_DATED = re.compile(r"\d{8}|\d\W+\w+\W+\d")
_NOTHING = ("", "0", "false", "none", "null")


@dataclass
class Page:
    """One part of an answer."""

    records: list[Any]
    facts: dict[str, str]  # what it says of itself, such as its total


def page_in(value: Any) -> Page | None:
    """Find the list of records in a document; None if it has none, or is itself a record."""
    path = _path(value)
    return _page_at(value, path) if path else None


def pages_in(documents: Sequence[Any]) -> list[Page]:
    """Take documents, or an array's items, as pages; none if they are records."""
    if all(isinstance(page, list) for page in documents):
        listed = all(isinstance(record, Mapping) for page in documents for record in page)
        return [Page(page, {}) for page in documents if listed]
    undated = (one for one in documents[:9] if not _has_date(one, 3))
    lead = next((one for one in undated if (page := page_in(one)) and page.records), None)
    if lead is None or not (first := _page_at(lead, path := _path(lead))):
        return []
    paged = any(_MORE.fullmatch(key) or key.startswith(("total", "islast")) for key in first.facts)
    if not paged and (_has_date(lead, 2) or not _LISTS & lead.keys()):
        return []
    pages = [_page_at(document, path) for document in documents]
    if None in pages:
        raise InputError(
            f"Page {pages.index(None) + 1} of the answer holds no records; it may be an error "
            "message. Fetch it again."
        )
    return list(filter(None, pages))


def _path(value: Any, depth: int = 0) -> list[Any]:
    """The keys that lead to the records."""
    if not isinstance(value, Mapping) or depth > 8:
        return []
    lists = {key: item for key, item in value.items() if isinstance(item, list)}
    tables = [key for key, items in lists.items() if items and isinstance(items[0], Mapping | list)]
    likely = [key for key in tables if key in _LISTS] or [k for k in tables if is_known(str(k))]
    inner = [key for key, item in value.items() if isinstance(item, Mapping)]
    inner = [key for key in inner if not _ABOUT.fullmatch(str(key))]
    wrappers = [key for key in inner if key in _LISTS]
    if not likely and not (depth and wrappers) and _has_date(value, 3):
        return []
    if tables and not ("data" in inner and tables == ["errors"]):  # as GraphQL reports them
        if len(likely := likely or tables) > 1:
            raise InputError(
                f"The JSON holds several lists: {choices(quoted(str(key)) for key in likely)}. "
                "Save the one with the failures on its own."
            )
        return likely
    if empty := [key for key in lists if not lists[key] and (key in _LISTS or is_known(str(key)))]:
        return empty[:1]
    if "data" not in inner and any(lists.values()):
        return []
    paths = [
        [key, *rest] for key in wrappers or inner[:9] if (rest := _path(value[key], depth + 1))
    ]
    filled = [path for path in paths if (page := _page_at(value, path)) and page.records]
    found = paths if len(wrappers or inner) == 1 else filled
    return found[0] if len(found) == 1 else []


def _page_at(value: Any, path: list[Any]) -> Page | None:
    facts = {}
    for step in path:
        if not isinstance(value, Mapping):
            return None
        about = [item for key, item in value.items() if _ABOUT.fullmatch(str(key))]
        for part in (part for part in (*about, value) if isinstance(part, Mapping)):
            for key, item in part.items():
                said = item.get("value", bool(item)) if isinstance(item, Mapping) else item
                if not isinstance(said, list):
                    facts[re.sub("[^a-z]", "", str(key).lower())] = str(said).lower()
        value = value.get(step)
    return Page(value, facts) if isinstance(value, list) else None


def _has_date(document: Any, rank: int) -> bool:
    """Whether it has a date of its own, as a record has."""
    pairs = document.items() if isinstance(document, Mapping) else ()
    named = (item for key, item in pairs if date_rank(str(key)) >= rank)
    return any(not isinstance(item, list) and _DATED.search(str(item)) for item in named)


def completeness(pages: Sequence[Page]) -> tuple[bool, list[str]]:
    """Tell whether the pages say how much there is, and warn if that is more than they hold."""
    held = sum(len(page.records) for page in pages)
    facts = [pair for page in pages for pair in page.facts.items()]
    numbers = [(key, int(said)) for key, said in facts if re.fullmatch(r"[0-9]{1,12}", said)]
    total = max((n for key, n in numbers if _TOTAL.fullmatch(key)), default=0)
    whole = total == held and any(key.startswith("total") for key, _ in numbers)
    goes_on = all(any(map(_promises_more, page.facts.items())) for page in pages)
    goes_on |= any(key == "totalpages" and n > len(pages) for key, n in numbers)
    starts = [said in _NOTHING for key, said in facts if _EARLIER.fullmatch(key) and said.isalnum()]
    if total > held:
        problem = f"The file holds {held:,} of the answer's {total:,} records"
    elif (goes_on or (starts and not any(starts))) and not whole:
        problem = f"The answer has more pages than the {held:,} records in this file"
    elif ("incompleteresults", "true") in facts:
        problem = "The answer says that its search is incomplete"
    else:
        return bool(total) or any(_MORE.fullmatch(key) or key == "islast" for key, _ in facts), []
    return True, [f"{problem}, so failures are missing. Fetch every page into one file."]


def _promises_more(fact: tuple[str, str]) -> bool:
    key, said = fact
    return bool(
        _LAST.fullmatch(key) if said == "false" else said not in _NOTHING and _MORE.fullmatch(key)
    )
