"""Pictures of results. Importing this package imports matplotlib."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from failcast.analyses.backtesting.benchmark import Benchmark
from failcast.analyses.backtesting.result import Backtest
from failcast.analyses.fitting.result import Fits
from failcast.analyses.forecasting.result import Forecast
from failcast.analyses.releasing.result import Release
from failcast.analyses.result import Result
from failcast.analyses.simulating.backlog import Backlog
from failcast.plots import backlog, backtest, fits, forecast, release, style

__all__ = ["draw", "drawn", "save"]

_PICTURES: dict[type[Result], dict[str, Callable[[Any, Axes], None]]] = {
    Forecast: {
        "fan": forecast.fan,
        "intensity": forecast.intensity,
        "next": forecast.next_failure,
        "weights": forecast.weights,
    },
    Backtest: {
        "forecasts": backtest.forecasts,
        "calibration": backtest.calibration,
        "weights": backtest.weights,
    },
    Benchmark: {"ranking": backtest.ranking},
    Fits: {"curves": fits.curves, "intensity": fits.intensity, "trend": fits.trend},
    Release: {"curve": release.curve},
    Backlog: {"queue": backlog.queue},
}


def draw(picture: str, result: Result, ax: Axes | None = None) -> Axes:
    """Draw one of `result.pictures` on `ax`, or on a new pyplot figure."""
    picture = result.chosen_picture(picture)
    with style.styled():
        if ax is None:
            from matplotlib import pyplot  # so that a notebook and pyplot.show() find the figure

            ax = pyplot.figure(figsize=style.SIZE, layout="constrained").add_subplot()
        _PICTURES[type(result)][picture](result, ax)
    return ax


def drawn(picture: str, result: Result, size: tuple[float, float] = style.SIZE) -> Figure:
    """The picture on a figure of its own, which pyplot does not know of."""
    with style.styled():
        figure = style.figure(size)
        draw(picture, result, figure.add_subplot())
    return figure


def save(picture: str, result: Result, path: str | os.PathLike[str]) -> None:
    """Write the picture as .png, .svg or .pdf."""
    style.save(drawn(picture, result), path)
