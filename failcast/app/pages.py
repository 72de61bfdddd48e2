"""The page, and the parts of it that each answer replaces."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache, partial
from pathlib import PurePath
from typing import Any

import jinja2

from base_models import InputError
from failcast import bundled
from failcast.app import chart, hindsight, preview
from failcast.app.answer import REPORT, Answer, typed
from failcast.app.question import ENCODINGS, Log, Question
from failcast.app.remedies import remedies
from failcast.display import words
from failcast.reporting.page import MOST_ROWS, environment

_NUMBER = re.compile(r"[<>]?(\d[\d,]*\.?\d*(?:e[-+]\d+)?)(?:%| .*)?")


def page(start: Log | None, most_bytes: int) -> str:
    template = _templates().get_template("page.html")
    return template.render(
        sets=bundled.sources(), start=start, most_bytes=most_bytes, encodings=ENCODINGS
    )


def reply(question: Question) -> dict[str, Any]:
    """The parts by their ids. `state` says how far the question got."""
    found = preview.Preview.of(question)
    shown: dict[str, Any] = dict.fromkeys(["answer", "found", "fleet", "problem"])
    told: dict[str, Any] = {"state": "unread"}
    try:
        answer = shown["answer"] = Answer.to(question)
        told |= {"state": "refused", "hints": _hints(answer)}
        if answer.is_fleet:
            shown["fleet"] = answer.result([*answer.calls][-1])
            told["state"] = "fleet"
        else:
            told["stops"] = list(hindsight.stops(answer.whole).items())
            findings = shown["found"] = answer.findings
            told |= {"state": "answered", "figure": chart.figure(findings.forecast, answer.whole)}
    except InputError as error:
        shown["problem"] = str(error)
    shown |= {"question": question, "preview": found, "file": PurePath(question.log.name).name}
    shown |= {"labels": found.labels(), "most_rows": MOST_ROWS}
    shown["remedies"] = partial(remedies, question=question, preview=found)
    return told | {"parts": _parts("answer.html", shown)}


def panel(question: Question, name: str) -> dict[str, Any]:
    """A part that is too slow to come with every answer."""
    template = _templates().get_template("panels.html")
    if name not in template.blocks:
        raise InputError("The page has no such part. Load it again.")
    context = template.new_context({"found": Answer.to(question).findings})
    return {"parts": {name: "".join(template.blocks[name](context))}}


def _parts(name: str, shown: dict[str, Any]) -> dict[str, str]:
    template = _templates().get_template(name)
    context = template.new_context(shown)
    return {part: "".join(block(context)).strip() for part, block in template.blocks.items()}


def _hints(answer: Answer) -> dict[str, str]:
    """What the empty fields show: lengths that suit the log."""
    log = answer.whole
    gap = max(4 * log.observed_until / max(log.failures, 1), words.whole_days(log))
    _, size = words.unit_for(gap, log)
    target = f"such as {typed(size * float(f'{gap / size:.0e}'), log)}"
    hints = {"horizon": answer.usual_horizon, "mtbf": target, "mission": target}
    unit = f" ({log.clock.unit})" if log.clock.unit else ""
    return {name: hint + unit * hint[-1].isdigit() for name, hint in hints.items()}


def _ranked(rows: Sequence[Sequence[str]]) -> list[list[tuple[str, int]]]:
    """The cells of a table, each with its rank in its column."""
    orders = [sorted(set(column), key=_size) for column in zip(*rows, strict=True)]
    return [[(c, order.index(c)) for c, order in zip(row, orders, strict=True)] for row in rows]


def _size(cell: str) -> tuple[float, str]:
    """Now, then numbers, then dates and words, and last what does not exist."""
    if number := _NUMBER.fullmatch(cell):
        return float(number[1].replace(",", "")), cell[0].strip("<")
    return -1 if cell == "now" else float("inf") if cell == words.NONE else 1e308, cell.casefold()


@cache
def _templates() -> jinja2.Environment:
    templates = environment("failcast.app")
    templates.globals |= {"outcome": hindsight.outcome, "ranked": _ranked, "report": REPORT}
    templates.globals |= {"commonest": preview.commonest, "is_called": preview.is_called}
    return templates
