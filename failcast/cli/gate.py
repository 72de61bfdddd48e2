"""`release --gate`: a verdict as an exit status, for pipelines."""

import typer

from failcast.analyses.fleet import Fleet
from failcast.analyses.releasing.result import Release, Verdict
from failcast.analyses.result import Result
from failcast.cli.output import tell

CLOSED = 3


def enforce(result: Result) -> None:
    """Exit unless the verdict is met. In a fleet, every group must have that verdict."""
    if isinstance(result, Fleet):
        total = len(result.groups) + len(result.errors)
        met = sum(one.headline.values["verdict"] == Verdict.MET for one in result.groups.values())
        reason = "" if met == total else f"the verdict is met in {met:,} of {total:,} groups"
    else:
        assert isinstance(result, Release)
        reason = "" if result.verdict is Verdict.MET else f"the verdict is {result.verdict}"
    if reason:
        tell(f"The gate is closed: {reason}.")
        raise typer.Exit(CLOSED)
