"""The site's pages that have no file in docs/: the README, the credits and the API reference."""

import importlib
import inspect
import json
import sys
from collections.abc import Container, Iterator
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[1]
PACKAGES = ("base_models", "combiner", "failcast")
BORROWED = {"README.md": "index.md", "datasets/README.md": "datasets.md", "LICENSE": "licence.md"}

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
    packages = [importlib.import_module(name) for name in PACKAGES]
    for package in packages:
        for name in package.__all__:
            homes.setdefault(id(getattr(package, name)), f"{package.__name__}.{name}")

    for package in packages:
        rows, entries = ["| name | summary |", "|---|---|"], []
        for name in sorted(package.__all__, key=lambda name: (not name[0].islower(), name)):
            value = getattr(package, name)
            home = homes[id(value)]
            rows.append(f"| [`{name}`][{home}] | {_summary(value)} |")
            if home == f"{package.__name__}.{name}":
                entries.append(f"::: {home}\n    options: {json.dumps(_options(value, homes))}")
        parts = [f"# {package.__name__}", inspect.getdoc(package) or "", "\n".join(rows), *entries]
        yield f"api/{package.__name__}.md", "\n\n".join(parts)


def _summary(value: object) -> str:
    if not callable(value):
        return f"A `{type(value).__name__}`."
    return (inspect.getdoc(value) or "").partition("\n")[0].replace("|", "&#124;")


def _options(value: object, exported: Container[int]) -> dict[str, object]:
    if _hides_its_parameters(value):
        return {"docstring_options": {"warn_unknown_params": False}}
    if not inspect.isclass(value):
        return {}
    # An inherited method is shown, unless a base with an entry of its own has it.
    shown_above = {name for base in value.__mro__[1:] if id(base) in exported for name in dir(base)}
    inherited = [name for name in dir(value) if name not in shown_above and name[0] != "_"]
    return {"inherited_members": inherited}


def _hides_its_parameters(value: object) -> bool:
    # An exception's constructor is built in, and a function may take all its options as **keywords.
    if inspect.isfunction(value):
        signature = inspect.getfullargspec(value)
        return bool(signature.varkw) and not signature.kwonlyargs
    return inspect.isclass(value) and issubclass(value, Exception)
