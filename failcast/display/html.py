"""Blocks as HTML, for notebooks and reports. Every piece of text is escaped."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from failcast.display.blocks import Block, Paragraph, Table
from failcast.display.words import printable


def as_html(blocks: Sequence[Block]) -> str:
    parts = [_paragraph(b) if isinstance(b, Paragraph) else _table(b) for b in blocks]
    # The two classes keep a notebook from reading $x$ as mathematics.
    return '<div class="failcast tex2jax_ignore mathjax_ignore">' + "\n".join(parts) + "</div>"


def _paragraph(block: Paragraph) -> str:
    text = _text(block.text)
    if block.tone == "answer":
        text = f"<strong>{text}</strong>"
    return f'<p class="{block.tone}">{text}</p>'


def _table(block: Table) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        sides = ["left" if i < block.text_columns else "right" for i in range(len(cells))]
        marked = (
            f'<{tag} style="text-align:{side}">{_text(cell)}</{tag}>'
            for cell, side in zip(cells, sides, strict=True)
        )
        return f"<tr>{''.join(marked)}</tr>"

    body = "".join(row(cells, "td") for cells in block.rows)
    return (
        f'<div class="table"><table><caption>{_text(block.title)}</caption>'
        f"<thead>{row(block.columns, 'th')}</thead><tbody>{body}</tbody></table></div>"
    )


def _text(text: str) -> str:
    return escape(printable(text))
