"""The commands that answer "can we ship?"."""

from dataclasses import dataclass
from typing import Annotated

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
from failcast.cli.output import Illustrated, Output


@dataclass(frozen=True)
class Goals:
    reliability: Annotated[
        float | None, option("R", "Target: this chance of no failure in a mission, such as 0.9.")
    ] = None
    mission: Annotated[Text, option("X", "The mission's length: a number, or 8h, 2w.")] = None
    mtbf: Annotated[Text, option("M", "Target: this mean time between failures.")] = None
    costs: Annotated[
        Text,
        option(
            "TEST,FIELD,TIME",
            "The cost of a failure in test, of one in the field, and of a unit of test time.",
        ),
    ] = None
    life: Annotated[Text, option("L", "The software is retired this long after the log ends.")] = (
        None
    )


def release(
    data: Data,
    goals: Goals,
    combine: Combine = None,
    window: Window = None,
    models: Models = None,
    group_by: GroupBy = None,
    *,
    output: Illustrated,
    reading: Reading,
    running: Running,
) -> None:
    """Can we ship? If not, how much more testing will it take?

    \b
    Examples:
      failcast release sys1 --mtbf 5000
      failcast release jira.csv --reliability 0.8 --mission 1d --costs 1,5,2
    """
    output.of(failcast.Release, group_by).deliver(
        lambda: failcast.release(
            data,
            combine=combine,
            window=window,
            models=models,
            group_by=group_by,
            **vars(goals),
            **reading.given(),
            **running.given(),
        ),
        data,
    )


def report(
    data: Data,
    output: Annotated[
        str, option("FILE", "The page to write. Default: report.html.", "--output", "-o")
    ] = "report.html",
    next: Annotated[int, option("K", "How many coming failures to list.")] = 1,
    horizon: Horizon = None,
    combine: Combine = None,
    window: Window = None,
    models: Models = None,
    group_by: GroupBy = None,
    json: Annotated[bool, flag("--json", "Also print its findings as one JSON document.")] = False,
    *,
    goals: Goals,
    reading: Reading,
    running: Running,
) -> None:
    """Write one page with the answers, the pictures and their grounds.

    \b
    Examples:
      failcast report sys1 --mtbf 5000 -o report.html
      failcast report jira.csv --group-by Component --horizon 30d
    """
    Output(json).deliver(
        lambda: failcast.report(
            data,
            output,
            next=next,
            horizon=horizon,
            combine=combine,
            window=window,
            models=models,
            group_by=group_by,
            **vars(goals),
            **reading.given(),
            **running.given(),
        )
    )
