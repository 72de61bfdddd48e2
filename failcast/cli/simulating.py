"""The commands that play a model out: random logs, and the repair queue."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from base_models import InputError
from failcast.analyses.simulating.backlog import Backlog
from failcast.analyses.simulating.backlog import backlog as solve_backlog
from failcast.analyses.simulating.simulate import Simulation
from failcast.analyses.simulating.simulate import simulate as draw_log
from failcast.cli.options import Reading, Text, flag, option
from failcast.cli.output import Illustrated, Output, tell
from failcast.display.files import as_csv, check_target, write_atomically

Log = Annotated[
    Text,
    typer.Argument(metavar="[DATA]", help="A log to fit: a file, - or a bundled set's name."),
]
Model = Annotated[Text, option("NAME", "The model. Default: the best of go, mo and duane by AIC.")]
Parameters = Annotated[Text, option("A=1,B=2", "The model's parameters, in place of a fit.")]
Debuggers = Annotated[int | None, option("K", "The size of the team. Default: no limit.")]
Success = Annotated[float, option("P", "The chance that a repair works. Default: 1.")]


def simulate(
    data: Log = None,
    model: Model = None,
    parameters: Parameters = None,
    horizon: Annotated[Text, option("H", "Go on for this long after the log's end.")] = None,
    seed: Annotated[int | None, option("N", "Repeat a run. Default: a new seed, shown.")] = None,
    repair_time: Annotated[
        Text, option("LENGTH", "Simulate debugging (on go by default): the mean time of a repair.")
    ] = None,
    debuggers: Debuggers = None,
    repair_success: Success = 1.0,
    new_faults: Annotated[
        float, option("R", "The chance that a correction adds a fault. Default: 0.")
    ] = 0.0,
    events: Annotated[Text, option("FILE", "Also write every debugging event as CSV.")] = None,
    output: Annotated[Text, option("FILE", "Write the log here.", "--output", "-o")] = None,
    json: Annotated[bool, flag("--json", "Print one JSON document and nothing else.")] = False,
    *,
    reading: Reading,
) -> None:
    """Write a random failure log, as CSV.

    The log has the length and the intervals of DATA. Without DATA, --until
    is its end, and --every makes it counts.

    \b
    Examples:
      failcast simulate --model go --parameters a=100,b=0.1 --until 50 --seed 1
      failcast simulate ntds --model jm | failcast forecast -
      failcast simulate ntds --repair-time 5d --debuggers 2 --new-faults 0.1
    """

    def run() -> Simulation:
        result = draw_log(
            data,
            model=model,
            parameters=parameters,
            horizon=horizon,
            seed=seed,
            repair_time=repair_time,
            debuggers=debuggers,
            repair_success=repair_success,
            new_faults=new_faults,
            **reading.given(),
        )
        if events is not None:
            write_atomically(events, as_csv(result.events()))
        return result

    inputs = [data] if data else []
    check_target(events, *inputs)
    if (
        events is not None
        and output is not None
        and Path(events).resolve() == Path(output).resolve()
    ):
        raise InputError(f"--events and --output are both {output}. Give each its own file.")
    if json or output is not None:
        Output(json, output).deliver(run, *inputs)
        return
    from failcast.display.terminal import as_text

    result = run()  # the log has standard output to itself
    sys.stdout.write(as_csv(result.rows()).replace("\r\n", "\n"))
    print(as_text(result.blocks()), file=sys.stderr)
    for warning in result.warnings:
        tell(f"Warning: {warning}")


def backlog(
    repair_time: Annotated[str, option("LENGTH", "The mean time that one repair takes.")],
    data: Log = None,
    debuggers: Debuggers = None,
    repair_success: Success = 1.0,
    open: Annotated[
        int | None, option("N", "Start at the log's end, with so many faults open.")
    ] = None,
    horizon: Annotated[
        Text, option("H", "How far past the log to look. Default: half its length.")
    ] = None,
    model: Model = None,
    parameters: Parameters = None,
    *,
    output: Illustrated,
    reading: Reading,
) -> None:
    """Can a team keep up with the faults that testing finds?

    \b
    Examples:
      failcast backlog ntds --debuggers 2 --repair-time 14d
      failcast backlog sys1-daily --debuggers 3 --repair-time 2 --open 20
    """
    output.of(Backlog).deliver(
        lambda: solve_backlog(
            data,
            repair_time=repair_time,
            debuggers=debuggers,
            repair_success=repair_success,
            open=open,
            horizon=horizon,
            model=model,
            parameters=parameters,
            **reading.given(),
        ),
        *([data] if data else []),
    )
