"""The command that fits and ranks models."""

from typing import Annotated

import failcast
from failcast.cli.options import Data, GroupBy, Models, Reading, Running, option
from failcast.cli.output import Illustrated


def fit(
    data: Data,
    models: Models = None,
    estimator: Annotated[
        str, option("HOW", "mle, maximum likelihood (default), or lsq, least squares.")
    ] = "mle",
    confidence: Annotated[float, option("LEVEL", "Of the intervals. Default: 0.9.")] = 0.9,
    group_by: GroupBy = None,
    *,
    output: Illustrated,
    reading: Reading,
    running: Running,
) -> None:
    """Is reliability growing, and which model fits best?

    Pictures: curves, intensity, trend.

    \b
    Examples:
      failcast fit sys1
      failcast fit ntds --models all --plot curves.png
    """
    output.of(failcast.Fits, group_by).deliver(
        lambda: failcast.fit(
            data,
            models=models,
            estimator=estimator,
            confidence=confidence,
            group_by=group_by,
            **reading.given(),
            **running.given(),
        ),
        data,
    )
