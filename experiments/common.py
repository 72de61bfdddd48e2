"""What the experiments share: their options, and tables written as Markdown and CSV."""

from __future__ import annotations

import argparse
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from failcast.display.files import as_csv, write_atomically
from failcast.display.markup import as_markdown

Rows = Sequence[Mapping[str, Any]]


def parser_for(name: str, description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(f"python -m experiments {name}", description=description)
    parser.add_argument("--out", type=Path, default=Path("results", name), help="folder to write")
    return parser


def write_table(folder: Path, name: str, rows: Rows, digits: int = 4) -> str:
    """Write `name`.md and `name`.csv, and return the Markdown."""
    text = as_markdown(rows, digits)
    write_text(folder, f"{name}.md", text)
    write_text(folder, f"{name}.csv", as_csv(rows))
    return text


def write_text(folder: Path, name: str, text: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_atomically(folder / name, text)
