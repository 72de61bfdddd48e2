"""What a log itself shows, and the fitted curves that are drawn over it."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from base_models import FailureData, FailureTimes, GrowthProcess
from base_models.arrays import Array, quiet
from failcast.plots import axes, style

MOST_CURVES = 6


def cumulative(ax: Axes, at: axes.TimeAxis, data: FailureData) -> None:
    kept = axes.thinned(len(data.edges))
    steps = "steps-post" if isinstance(data, FailureTimes) else "default"
    ax.plot(
        at(data.edges[kept]),
        data.seen[kept],
        drawstyle=steps,
        color=style.INK,
        linewidth=1.6,
        label="Failures seen",
        zorder=3,
    )
    ax.set_ylabel("Failures in total")
    axes.numbered(ax.yaxis, whole=True)


def rates(ax: Axes, at: axes.TimeAxis, data: FailureData) -> float:
    """The failure rate in stretches of the log. Returns the highest."""
    stretches = int(np.clip(np.sqrt(2 * data.failures), 3, 30))
    edges = np.linspace(0, data.observed_until, stretches + 1)
    if not isinstance(data, FailureTimes):
        edges = data.edges[axes.thinned(len(data.edges), stretches + 1)]
    seen = data.seen[np.searchsorted(data.edges, edges[1:], side="right") - 1]
    found = np.diff(seen, prepend=0) / np.diff(edges)
    ax.stairs(found, at(edges), fill=True, color="#CFCFCF", label="Rate seen")
    per = 1.0 if found.max() >= 0.1 else 10 ** np.ceil(-np.log10(found.max()))
    length = f"{per:,.9g} {axes.unit(data)}" if per > 1 else axes.unit(data).removesuffix("s")
    ax.set_ylabel(f"Failures per {length}")
    axes.numbered(ax.yaxis, times=per)
    return float(found.max())


@quiet
def curves(
    ax: Axes,
    at: axes.TimeAxis,
    processes: Mapping[str, GrowthProcess],
    stop: float,
    *,
    slopes: bool = False,
) -> None:
    """Each process's mean value, or its intensity, from the start of the log."""
    times = stop * np.linspace(0.01, 1, 150) ** 1.5
    for index, (name, process) in enumerate(list(processes.items())[:MOST_CURVES]):
        values: Array = process.intensity(times) if slopes else process.mean_value(times)
        ax.plot(at(times), values, label=f"Model {name}", **style.line(index))


def end_of_log(ax: Axes, at: axes.TimeAxis, data: FailureData) -> None:
    ax.axvline(float(at(data.observed_until)), color=style.MUTED, linewidth=0.8)
