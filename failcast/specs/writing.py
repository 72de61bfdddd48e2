"""An experiment's folder: tables in three formats, figures, a summary and the provenance."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from base_models import InputError
from failcast.analyses.backtesting.experiment import Experiment
from failcast.display.files import as_csv, check_target, write_atomically
from failcast.display.markup import as_latex, as_markdown
from failcast.views import experiment


def check_folder(folder: Path, inputs: Sequence[Path]) -> None:
    """Refuse, before any work is done, a folder that cannot or must not be written."""
    place = folder.resolve()
    if not next(one for one in (place, *place.parents) if one.exists()).is_dir():
        raise InputError(f"Cannot write in '{folder}': a file is in the way. Name a folder.")
    for source in inputs:
        if place.is_relative_to(source.resolve()):
            raise InputError(
                f"'{folder}' lies in the data folder '{source}', so the next run would read these "
                "tables as logs. Name a folder outside it."
            )


def write(result: Experiment, folder: Path, inputs: Sequence[Path]) -> tuple[Path, ...]:
    files = {folder / name: content for name, content in _files(result)}
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make '{folder}': {error.strerror}. Name another.") from None
    for path in files:
        check_target(path, *inputs)
    for path, content in files.items():
        write_atomically(path, content)
    return tuple(files)


def _files(result: Experiment) -> Iterator[tuple[str, str | bytes]]:
    from failcast.plots import drawn, style  # it imports matplotlib

    yield "summary.md", experiment.summary(result)
    for name, rows in result.tables().items():
        yield f"{name}.csv", as_csv(rows)
        yield f"{name}.md", as_markdown(rows)
        yield f"{name}.tex", as_latex(rows)
    for one in result.benchmarks:
        horizon = re.sub(r"[^\w.]+", "-", experiment.horizon(one).replace("%", "-percent"))
        height = max(style.SIZE[1], len(one.standings()) / 4.9)
        figure = drawn("ranking", one, (style.SIZE[0], height))
        yield f"ranking-{horizon}.png", style.render(figure, "png")
        yield f"ranking-{horizon}.pdf", style.render(figure, "pdf")
    yield "provenance.json", json.dumps(result.provenance, indent=2, allow_nan=False) + "\n"
