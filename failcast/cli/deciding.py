"""The commands that answer "can we ship?"."""

from dataclasses import dataclass
from typing import Annotated

from failcast.analyses.release import release as decide
from failcast.cli.options import (
    Combine,
    Data,
    GroupBy,
    Models,
    Reading,
    Running,
    Text,
    Window,
    option,
)
from failcast.cli.output import Illustrated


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
    output.deliver(
        lambda: decide(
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
