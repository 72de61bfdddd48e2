"""What a fleet's table shows of auto's forecasts, for many logs in the same array calls."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from base_models import FailureData, InputError, Outlook
from base_models.arrays import Array, quiet
from combiner import SoftBayes
from failcast.analyses.forecasting.result import Forecast, Horizon, Waits
from failcast.analyses.result import MEDIAN, with_interval
from failcast.engine.strategy import Strategy
from failcast.engine.together import is_plain, latest_outlooks
from failcast.keywords import interval_level


@quiet
def sketches(
    logs: Sequence[FailureData],
    strategy: Strategy,
    horizon_length: Callable[[FailureData], float | None],
    level: float | None,
    calendar: bool,
) -> list[Forecast | None]:
    """Forecasts of the next failure and the horizon, with no members and no comparison.

    They share one outlook, which has a column for each. A log that needs more gets None.
    """
    found: list[Forecast | None] = [None] * len(logs)
    if not isinstance(strategy.rule, SoftBayes):
        return found
    lengths = {}
    for index, log in enumerate(logs):
        with suppress(InputError):  # the full forecast says what is wrong
            if is_plain(log):
                lengths[index] = horizon_length(log)
    if not lengths:
        return found
    walked = [logs[index] if calendar else logs[index].undated() for index in lengths]
    outlook = latest_outlooks(walked, strategy.rule)
    levels = with_interval(interval_level(level))
    quantiles, never = outlook.wait_quantile(levels[:, None]), outlook.count_cdf(0.0, np.inf)
    coming = horizons(outlook, list(lengths.values()), levels)
    for column, index in enumerate(lengths):
        own = quantiles[:, column, None]
        if not np.isnan(own).any():
            found[index] = Forecast(
                data=logs[index],
                strategy=strategy,
                outlook=outlook,
                waits=Waits(own[MEDIAN], own[:-2], never[column, None], own[-2:]),
                horizon=coming[column],
                members=(),
                comparison=(),
                compared_members=(),
                asked_level=level and interval_level(level),
                situation=None,
            )
    return found


@quiet
def horizons(
    outlook: Outlook, lengths: Sequence[float | None], levels: Array
) -> Sequence[Horizon | None]:
    """Count the failures in so long after each origin. All have a length, or none has."""
    if None in lengths:
        return [None] * len(lengths)
    x = np.array(lengths, dtype=float)
    quantiles = outlook.count_quantile(levels[:, None], x).T
    figures = np.column_stack([x, outlook.mean_count(x), outlook.reliability(x)]).tolist()
    return [
        Horizon(length, expected, reliability, own[:-2], own[-2:])
        for (length, expected, reliability), own in zip(figures, quantiles, strict=True)
    ]
