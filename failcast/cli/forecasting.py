"""The commands that forecast, and that test forecasts."""

from typing import Annotated

import typer

import failcast
from failcast.cli.options import (
    Combine,
    Data,
    GroupBy,
    Horizon,
    Models,
    Reading,
    Running,
    Text,
    Window,
    flag,
    option,
)
from failcast.cli.output import Illustrated

Start = Annotated[
    int | None, option("N", "Failures (or intervals) before the first forecast. Default: 20.")
]
Methods = Annotated[Text, option("A,B,C", "The combinations to compare, or all.")]
Windows = Annotated[Text, option("T,T", "The windows of com-t. Default: 3,4,5.")]


def forecast(
    data: Data,
    next: Annotated[int, option("K", "How many coming failures to forecast.")] = 1,
    horizon: Horizon = None,
    combine: Combine = None,
    window: Window = None,
    models: Models = None,
    group_by: GroupBy = None,
    *,
    output: Illustrated,
    reading: Reading,
    running: Running,
) -> None:
    """When is the next failure, and how many more will come?

    Pictures: fan, intensity, next, weights.

    \b
    Examples:
      failcast forecast sys1 --next 5
      failcast forecast jira.csv --where "Issue Type=Bug" --horizon 30d
    """
    output.of(failcast.Forecast, group_by).deliver(
        lambda: failcast.forecast(
            data,
            next=next,
            horizon=horizon,
            combine=combine,
            window=window,
            models=models,
            group_by=group_by,
            **reading.given(),
            **running.given(),
        ),
        data,
    )


def backtest(
    data: Data,
    start: Start = None,
    combine: Methods = None,
    window: Windows = None,
    models: Models = None,
    no_refit: Annotated[bool, flag("--no-refit", "Fit once; only the weights move.")] = False,
    group_by: GroupBy = None,
    *,
    output: Illustrated,
    reading: Reading,
    running: Running,
) -> None:
    """How would each method have done on this log?

    Pictures: forecasts, calibration, weights.

    \b
    Example:
      failcast backtest sys1 --start 20 --combine auto,com,com-t
    """
    output.of(failcast.Backtest, group_by).deliver(
        lambda: failcast.backtest(
            data,
            start=start,
            combine=combine,
            window=window,
            models=models,
            refit=not no_refit,
            group_by=group_by,
            **reading.given(),
            **running.given(),
        ),
        data,
    )


def benchmark(
    data: Annotated[
        list[str] | None,
        typer.Argument(metavar="[DATA]...", help="Files or bundled sets. Default: those bundled."),
    ] = None,
    start: Start = None,
    combine: Methods = None,
    window: Windows = None,
    models: Models = None,
    *,
    output: Illustrated,
    reading: Reading,
    running: Running,
) -> None:
    """Rank strategies over many logs.

    \b
    Example:
      failcast benchmark sys1 sys40 ss3 --combine auto,elc,com,dlc
    """
    output.of(failcast.Benchmark).deliver(
        lambda: failcast.benchmark(
            data or None,
            start=start,
            combine=combine,
            window=window,
            models=models,
            **reading.given(),
            **running.given(),
        ),
        *(data or []),
    )
