"""The commands that list what is on offer."""

import failcast
from failcast.cli.output import Output


def models(*, output: Output) -> None:
    """List the models, their other names, and the combinations.

    \b
    Example:
      failcast models
    """
    output.deliver(failcast.models)


def datasets(*, output: Output) -> None:
    """List the bundled data sets.

    \b
    Example:
      failcast datasets --output sources.csv
    """
    output.deliver(failcast.datasets)
