"""The site's pages that have no file in docs/: the README, the credits and the API reference."""

import importlib
import inspect
import sys
from collections.abc import Iterator
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[1]
PACKAGES = ("failcast", "base_models", "combiner")
BORROWED = {"README.md": "index.md", "datasets/README.md": "datasets.md", "LICENSE": "licence.md"}
# An exception's constructor is built in, so its documented parameters match no signature.
ANY_PARAMETERS = "    options: {docstring_options: {warn_unknown_params: false}}"

sys.path.insert(0, str(ROOT))  # describe this checkout, whatever is installed


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the generated pages to those that MkDocs found."""
    for path, text in (*_borrowed_pages(), *_reference_pages()):
        files.append(File.generated(config, path, content=text))
    return files


def _borrowed_pages() -> Iterator[tuple[str, str]]:
    for source, path in BORROWED.items():
        text = (ROOT / source).read_text("utf-8").replace("](docs/", "](")
        for linked, page in BORROWED.items():
            text = text.replace(f"]({linked})", f"]({page})")
        yield path, text


def _reference_pages() -> Iterator[tuple[str, str]]:
    # An object that two packages export is described once, under the first.
    homes: dict[int, str] = {}
    for package in map(importlib.import_module, PACKAGES):
        rows, entries = [], []
        for name in sorted(package.__all__, key=lambda name: (not name[0].islower(), name)):
            value, path = getattr(package, name), f"{package.__name__}.{name}"
            home = homes.setdefault(id(value), path)
            summary = (inspect.getdoc(value) or "").partition("\n")[0] if callable(value) else ""
            rows.append(f"| [`{name}`][{home}] | {summary.replace('|', '&#124;')} |")
            if home == path:
                is_error = inspect.isclass(value) and issubclass(value, Exception)
                entries.append(f"::: {path}\n{ANY_PARAMETERS if is_error else ''}")
        table = "\n".join(["| name | summary |", "|---|---|", *rows])
        parts = [f"# {package.__name__}", inspect.getdoc(package) or "", table, *entries]
        yield f"api/{package.__name__}.md", "\n\n".join(parts)
