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
_LISTS |= {"nodes", "edges", "hits", "workItems", "item", "entry"}
_ABOUT = re.compile(r"page_?info|pagination|paging|_?meta(data)?|_?links|issue", re.I)
_TOTAL = re.compile(r"total(count|results|size|elements|matches|hits)?|(issue|odata)?count")
_MORE = re.compile(
    r"has(next(page)?|more)|more|(odata)?next(page|cursor|link)?(token|url)?|continuationtoken"
)
_EARLIER = re.compile("startat|start|offset|haspreviouspage")
_DATED = re.compile(r"\d{8}|\d\W+\w+\W+\d")
_NOTHING = ("", "0", "false", "none", "null")


@dataclass
class Page:
    records: list[Any]
    facts: dict[str, str]  # what it says of itself, such as its total


def page_in(value: Any, depth: int = 0) -> Page | None:
    """The list of records in a document; None if it has none, or is itself a record."""
    if not isinstance(value, Mapping) or depth > 8:
        return None
    lists = {str(key): item for key, item in value.items() if isinstance(item, list)}
    tables = [key for key, items in lists.items() if items and isinstance(items[0], Mapping | list)]
    likely = [key for key in tables if key in _LISTS] or list(filter(is_known, tables))
    if not likely and _has_date(value, 3):
        return None
    inner = {str(key): item for key, item in value.items() if isinstance(item, Mapping)}
    about = [inner.pop(key) for key in list(inner) if _ABOUT.fullmatch(key)]
    facts = {
        re.sub("[^a-z]", "", str(key).lower()): str(
            item.get("value") if isinstance(item, Mapping) else item
        ).lower()
        for part in (*about, value)
        for key, item in part.items()
        if not isinstance(item, list)
    }
    if tables and not ("data" in inner and tables == ["errors"]):  # as GraphQL reports them
        if len(likely := likely or tables) > 1:
            raise InputError(
                f"The JSON holds several lists: {choices(map(quoted, likely))}. Save the one with "
                "the failures on its own."
            )
        return Page(lists[likely[0]], facts)
    if any(not items and (key in _LISTS or is_known(key)) for key, items in lists.items()):
        return Page([], facts)
    if "data" not in inner and any(lists.values()):
        return None
    wrapped = [item for key, item in inner.items() if key in _LISTS] or list(inner.values())[:9]
    found = [
        page
        for item in wrapped
        if (page := page_in(item, depth + 1)) and (page.records or len(wrapped) == 1)
    ]
    return Page(found[0].records, facts | found[0].facts) if len(found) == 1 else None


def pages_in(documents: Sequence[Any]) -> list[Page]:
    """The pages that these documents, or an array's items, are; none if they are records."""
    if all(isinstance(page, list) for page in documents):
        listed = all(isinstance(record, Mapping) for page in documents for record in page)
        return [Page(page, {}) for page in documents if listed]
    if _has_date(documents[0], 3) or (first := page_in(documents[0])) is None:
        return []
    paged = any(_MORE.fullmatch(key) or key.startswith(("total", "islast")) for key in first.facts)
    if not paged and (_has_date(documents[0], 2) or not _LISTS & documents[0].keys()):
        return []
    pages = list(map(page_in, documents))
    if None in pages and (paged or first.records):
        raise InputError(
            f"Page {pages.index(None) + 1} of the answer holds no records; it may be an error "
            "message. Fetch it again."
        )
    return list(filter(None, pages)) if first.records else []


def _has_date(document: Any, rank: int) -> bool:
    """Whether it has a date of its own, as a record has."""
    pairs = document.items() if isinstance(document, Mapping) else ()
    single = (key for key, item in pairs if not isinstance(item, list) and _DATED.search(str(item)))
    return any(date_rank(str(key)) >= rank for key in single)


def completeness(pages: Sequence[Page]) -> tuple[bool, list[str]]:
    """Whether the pages say how much there is, and a warning if that is more than they hold."""
    held = sum(len(page.records) for page in pages)
    facts = [pair for page in pages for pair in page.facts.items()]
    total = max(
        (int(n) for key, n in facts if _TOTAL.fullmatch(key) and re.fullmatch(r"\d{1,12}", n)),
        default=0,
    )
    goes_on = [
        page.facts.get("islast") == "false"
        or any(_MORE.fullmatch(key) and said not in _NOTHING for key, said in page.facts.items())
        for page in pages
    ]
    starts = [said in _NOTHING for key, said in facts if _EARLIER.fullmatch(key) and said.isalnum()]
    if total > held:
        problem = f"The file holds {held:,} of the answer's {total:,} records"
    elif (all(goes_on) or (starts and not any(starts))) and total != held:
        problem = f"The answer has more pages than the {held:,} records in this file"
    elif ("incompleteresults", "true") in facts:
        problem = "The answer says that its search is incomplete"
    else:
        return bool(total) or any(_MORE.fullmatch(key) or key == "islast" for key, _ in facts), []
    return True, [f"{problem}, so failures are missing. Fetch every page into one file."]
