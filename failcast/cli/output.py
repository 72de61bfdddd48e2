"""Where a result goes: the terminal, JSON, a CSV file or a picture."""

import json
import sys
import textwrap
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any

from base_models import InputError
from failcast.analyses.result import Result
from failcast.cli.app import Call
from failcast.cli.options import option, switch
from failcast.display.blocks import Block
from failcast.display.files import as_csv, check_target, picture_format, write_atomically
from failcast.display.words import printable
from failcast.engine.plugins import PluginWarning

Text = str | None
Json = Annotated[bool, switch("--json", "Print one JSON document and nothing else.")]

_NOT_CSV = (".html", ".htm", ".json", ".xlsx", ".xls", ".ods", ".png", ".svg", ".pdf")


def tell(message: str) -> None:
    """A warning or an error, on standard error: wrapped for people, and whole for programs."""
    lines = [printable(line) for line in message.split("\n")]
    if sys.stderr.isatty():
        wrapper = textwrap.TextWrapper(78, break_long_words=False, break_on_hyphens=False)
        lines = [part for line in lines for part in wrapper.wrap(line)]
    print(*lines, sep="\n  ", file=sys.stderr)


@contextmanager
def warnings_told() -> Iterator[None]:
    """Word a warning about a plug-in as any other, and give it once."""
    usual, once = warnings.showwarning, cache(tell)

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if category is PluginWarning:
            once(f"Warning: {message}")
        else:
            usual(message, category, *place, **more)

    with warnings.catch_warnings(action="always", category=PluginWarning):
        warnings.showwarning = show
        yield


@dataclass(frozen=True)
class Output:
    json: Json = False
    output: Annotated[Text, option("FILE", "Also write the table as CSV.", "--output", "-o")] = None

    def deliver(self, compute: Callable[[], Result], *inputs: str) -> Result:
        check_target(self.output, *inputs)
        if self.output is not None and self.output.lower().endswith(_NOT_CSV):
            raise InputError(
                f"--output writes CSV, which {self.output} is not. Name a .csv file, or use "
                "--json, --plot or `failcast report`."
            )
        result = compute()
        self._save(result)
        for warning in result.warnings:
            tell(f"Warning: {warning}")
        if self.json:
            print(json.dumps(result.to_dict(), allow_nan=False))
        else:
            from failcast.display.terminal import show

            show(self._blocks(result), sys.stdout)
        return result

    def _blocks(self, result: Result) -> list[Block]:
        return result.blocks()

    def _save(self, result: Result) -> None:
        if self.output is not None:
            write_atomically(self.output, as_csv(result.rows()))


@dataclass(frozen=True)
class Illustrated(Output):
    plot: Annotated[Text, option("FILE", "Also draw a picture: .png, .svg or .pdf.")] = None
    picture: Annotated[Text, option("NAME", "The picture for --plot to draw.")] = None

    def illustrate(self, call: Call, kind: type[Result]) -> Result:
        """Deliver, but first refuse a picture that this kind of result does not have."""
        if self.plot is None and self.picture is not None:
            raise InputError("--picture needs a file to draw in. Add --plot FILE.")
        if self.plot is not None:
            if "group_by" in call.keywords:
                raise InputError(
                    "--plot draws one log. Choose a group with --where in place of --group-by, "
                    "or use `failcast report --group-by`."
                )
            picture_format(self.plot)
            kind.chosen_picture(self.picture)
            check_target(self.plot, *call.inputs)
        return self.deliver(call, *call.inputs)

    def _save(self, result: Result) -> None:
        if self.plot is not None:
            from failcast.plots import save

            with warnings.catch_warnings(record=True) as caught:
                save(result.chosen_picture(self.picture), result, self.plot)
            for warning in caught:
                tell(f"Warning: {warning.message}")
        super()._save(result)


@dataclass(frozen=True)
class Brief(Illustrated):
    details: Annotated[bool, switch("--details", "Also print the tables behind the answer.")] = (
        False
    )

    def _blocks(self, result: Result) -> list[Block]:
        from failcast import views

        return views.details(result) if self.details else result.blocks()
