"""Tables as Markdown and LaTeX, in which users' text stays text."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from failcast.display.words import number, printable

Rows: TypeAlias = Sequence[Mapping[str, Any]]

_LATEX = str.maketrans(
    {mark: f"\\{mark}" for mark in "&%$#_{}"}
    | {mark: f"{{{mark}}}" for mark in "[]*"}  # after a line break they would be its options
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def markdown_text(text: str) -> str:
    escaped = re.sub(r"[\\`*\[\]|$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))
    return escaped.replace("&", "&amp;").replace("<", "&lt;")


def as_markdown(rows: Rows, digits: int = 4) -> str:
    head, *body = _cells(rows, digits, markdown_text)
    lines = [f"| {' | '.join(cells)} |\n" for cells in (head, *body)]
    return "".join([lines[0], "|" + "---|" * len(head) + "\n", *lines[1:]])


def as_latex(rows: Rows, digits: int = 4) -> str:
    """A `tabular` that needs no package."""
    cells = _cells(rows, digits, lambda text: printable(text).translate(_LATEX))
    sides = ("l" if any(isinstance(r.get(c), str) for r in rows) else "r" for c in _columns(rows))
    head, *body = (" & ".join(line) + r" \\" for line in cells)
    opening = rf"\begin{{tabular}}{{{''.join(sides)}}}"
    return "\n".join([opening, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}", ""])


def _columns(rows: Rows) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))


def _cells(rows: Rows, digits: int, escaped: Callable[[str], str]) -> list[list[str]]:
    def cell(value: Any) -> str:
        if isinstance(value, float):
            return number(value, digits)
        return "" if value is None else escaped(str(value))

    columns = _columns(rows)
    return [[*map(cell, columns)], *([cell(row.get(name)) for name in columns] for row in rows)]
