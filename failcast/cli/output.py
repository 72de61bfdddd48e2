"""Where a result goes: the terminal, JSON, a CSV file or a picture."""

import json
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from base_models import InputError
from failcast.analyses.result import Result
from failcast.cli.options import Text, flag, option
from failcast.display.files import as_csv, write_atomically
from failcast.display.words import printable


def tell(message: str) -> None:
    """A warning or an error, on standard error."""
    print(*map(printable, message.split("\n")), sep="\n  ", file=sys.stderr)


def check_target(target: str | None, *inputs: str) -> None:
    """Refuse, before any work is done, a file that cannot or must not be written."""
    if target is None:
        return
    path = Path(target)
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"Cannot write {target}. Name a file in a folder that exists.")
    if path.is_file() and any(Path(one).is_file() and path.samefile(one) for one in inputs):
        raise InputError(f"Writing {target} would replace the data. Choose another name.")


@dataclass(frozen=True)
class Output:
    json: Annotated[bool, flag("--json", "Print one JSON document and nothing else.")] = False
    output: Annotated[Text, option("FILE", "Also write the table as CSV.", "--output", "-o")] = None

    def deliver(self, compute: Callable[[], Result], *inputs: str) -> None:
        self._check(*inputs)
        result = compute()
        self._save(result)
        for warning in result.warnings:
            tell(f"Warning: {warning}")
        if self.json:
            print(json.dumps(result.to_dict(), allow_nan=False))
        else:
            from failcast.display.terminal import show

            show(result.blocks(), sys.stdout)

    def _check(self, *inputs: str) -> None:
        check_target(self.output, *inputs)

    def _save(self, result: Result) -> None:
        if self.output is not None:
            write_atomically(self.output, as_csv(result.rows()))


@dataclass(frozen=True)
class Illustrated(Output):
    plot: Annotated[Text, option("FILE", "Also draw a picture: .png, .svg or .pdf.")] = None
    picture: Annotated[Text, option("NAME", "The picture for --plot to draw.")] = None

    def _check(self, *inputs: str) -> None:
        super()._check(*inputs)
        check_target(self.plot, *inputs)
        if self.picture is not None and self.plot is None:
            raise InputError("--picture needs a file to draw in. Add --plot FILE.")

    def _save(self, result: Result) -> None:
        if self.plot is not None:
            from failcast.plots import save

            save(result.chosen_picture(self.picture), result, self.plot)
        super()._save(result)
