"""Arguments and options that several commands share."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer


def option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def flag(name: str, text: str) -> Any:
    return typer.Option(name, help=text)


Text = str | None
Data = Annotated[
    str,
    typer.Argument(metavar="DATA", help="A file, - for standard input, or a bundled set's name."),
]
Models = Annotated[Text, option("A,B,C", "Models to use, or all. Default: go,mo,duane.")]
GroupBy = Annotated[Text, option("COLUMN", "Give one result for each value of this column.")]
Horizon = Annotated[Text, option("H", "Count the failures in this long: a number, or 30d, 2w.")]
Combine = Annotated[
    Text, option("METHOD", "auto (default), elc, com, com-t (default with --models), ...")
]
Window = Annotated[int | None, option("T", "The errors that com-t remembers. Default: 5.")]


@dataclass(frozen=True)
class Reading:
    kind: Annotated[Text, option("WHAT", "What the data holds: gaps, times, counts or dates.")] = (
        None
    )
    column: Annotated[Text, option("NAME", "The column to read, by name or position.")] = None
    sheet: Annotated[Text, option("NAME", "The workbook's sheet, by name or position.")] = None
    where: Annotated[
        list[str] | None, option("COLUMN=VALUE", "Keep such rows; != drops them. It can repeat.")
    ] = None
    since: Annotated[Text, option("WHEN", "Start the clock at this number or date.")] = None
    until: Annotated[Text, option("WHEN", "End observation at this number or date.")] = None
    dayfirst: Annotated[bool, flag("--dayfirst", "Read 01/02 as 1 February.")] = False
    monthfirst: Annotated[bool, flag("--monthfirst", "Read 01/02 as January 2.")] = False
    encoding: Annotated[Text, option("NAME", "The file's encoding, such as gb18030.")] = None
    decimal: Annotated[Text, option("MARK", "The decimal mark: . or ,")] = None
    unit: Annotated[Text, option("NAME", "Name or convert a log's unit, such as hours.")] = None
    every: Annotated[Text, option("LENGTH", "Group events into counts, such as 1w.")] = None
    effort: Annotated[Text, option("COLUMN", "The column of testing effort, or none.")] = None
    effort_kind: Annotated[Text, option("WHAT", "Effort is per interval, or a total.")] = None

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value not in (None, False)}


@dataclass(frozen=True)
class Running:
    jobs: Annotated[
        int | None, option("N", "Workers; -1 for one a core. Default: only if they pay off.")
    ] = None
    scheduler: Annotated[Text, option("ADDRESS", "Run on this Dask cluster.")] = None

    def given(self) -> dict[str, Any]:
        return {**vars(self), "progress": True}
