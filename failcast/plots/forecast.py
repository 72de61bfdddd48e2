"""Pictures of a forecast."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from base_models import GrowthProcess
from base_models.arrays import quiet
from failcast.analyses.forecasting.result import Forecast
from failcast.analyses.result import MEDIAN
from failcast.display import words
from failcast.plots import axes, history, style

_FAN_LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])


@quiet
def fan(result: Forecast, ax: Axes) -> None:
    data, ahead = result.data, np.linspace(0, _reach(result), 41)
    stop = data.observed_until + ahead[-1]
    at = axes.TimeAxis(ax, data, 0, stop)
    history.cumulative(ax, at, data)
    counts = result.outlook.count_quantile(_FAN_LEVELS[:, None, None], ahead[1:, None])[..., 0]
    totals = data.failures + np.pad(counts, ((0, 0), (1, 0)))
    top = min(totals.max(), 100.0 * data.failures + 3 * totals[2, -1], 1e16)
    low, lower, middle, upper, high = np.minimum(totals, 2 * top)
    x = at(data.observed_until + ahead)
    ax.plot(x, middle, color=style.ANSWER, linewidth=2, label="Forecast", zorder=3)
    ax.fill_between(x, lower, upper, color=style.ANSWER, alpha=0.35, lw=0, label="50% interval")
    ax.fill_between(x, low, high, color=style.ANSWER, alpha=0.18, lw=0, label="90% interval")
    history.curves(ax, at, _processes(result), stop)
    history.end_of_log(ax, at, data)
    ax.set_ylim(0, 1.05 * top)
    axes.finish(ax, "Failures so far, and to come", data)


@quiet
def intensity(result: Forecast, ax: Axes) -> None:
    data, ahead = result.data, np.linspace(0, _reach(result), 11)
    stop = data.observed_until + ahead[-1]
    at = axes.TimeAxis(ax, data, 0, stop)
    highest = history.rates(ax, at, data)
    coming = np.diff(result.outlook.mean_count(ahead[1:, None])[:, 0], prepend=0) / ahead[1]
    x = at(data.observed_until + ahead[1:] - ahead[1] / 2)
    ax.plot(x, coming, color=style.ANSWER, linewidth=2.4, label="Forecast", zorder=3)
    history.curves(ax, at, _processes(result), stop, slopes=True)
    history.end_of_log(ax, at, data)
    ax.set_ylim(0, 1.15 * coming[np.isfinite(coming)].max(initial=highest))
    axes.finish(ax, "How fast failures come", data)


@quiet
def next(result: Forecast, ax: Axes) -> None:
    data, quantiles = result.data, result.waits.quantiles[:, 0]
    known = quantiles[np.isfinite(quantiles) & (quantiles > 0)]
    reach = 1.25 * known.max() if known.size else data.observed_until
    waits = reach * np.linspace(0.005, 1, 120) ** 2
    chosen, *others = result.comparison
    chances = chosen.outlook.wait_cdf(waits[:, None])[:, 0]
    ax.plot(waits, chances, color=style.ANSWER, lw=2.2, label=f"Forecast ({chosen.name})", zorder=3)
    if np.isfinite(quantiles[0]):
        stop = min(quantiles[-1], reach)
        ax.axvspan(quantiles[0], stop, color=style.ANSWER, alpha=0.12, lw=0, label="90% interval")
    if np.isfinite(median := quantiles[MEDIAN]):
        label = f"Even odds: {words.duration(median, data)}"
        ax.plot(median, 0.5, "o", color=style.ANSWER, label=label)
    for index, other in enumerate(others):
        chances = other.outlook.wait_cdf(waits[:, None])[:, 0]
        ax.plot(waits, chances, label=other.name, **style.line(index))
    end = data.clock.date(data.observed_until)
    ax.set(xlim=(0, reach), ylim=(0, 1), ylabel="Chance that it has come")
    ax.set_xlabel(f"Wait after {words.day(end) if end else 'the log ends'} ({axes.unit(data)})")
    axes.numbered(ax.xaxis, 5)
    axes.percentages(ax.yaxis)
    axes.finish(ax, "When the next failure comes", data)


def weights(result: Forecast, ax: Axes) -> None:
    heaviest = sorted(result.weights.items(), key=lambda pair: -pair[1])[:15]
    names, shares = zip(*heaviest, strict=True)
    bars = ax.barh(range(len(names)), shares, height=0.6, color=style.ANSWER)
    ax.bar_label(bars, [words.percent(share) for share in shares], padding=3)
    axes.named_rows(ax, names)
    ax.set(xlim=(0, 1.12), xticks=np.linspace(0, 1, 5), xlabel="Weight at the end of the log")
    axes.percentages(ax.xaxis)
    axes.finish(ax, f"What {result.method} rests on", result.data)


def _reach(result: Forecast) -> float:
    """How far ahead to draw: enough to be seen, and to hold what was asked for."""
    length = result.data.observed_until
    waits = result.waits.quantiles[MEDIAN]
    asked = min(float(waits[np.isfinite(waits)].max(initial=0)), length)
    return max(length / 4, asked, result.horizon.length if result.horizon else 0)


def _processes(result: Forecast) -> dict[str, GrowthProcess]:
    """The fitted curves of the growth models, the heaviest first if there are too many."""
    members = [member for member in result.compared_members if np.isfinite(member.point)]
    if len(members) > history.MOST_CURVES:
        members.sort(key=lambda member: -result.weights.get(member.name, 0))
    found = {}
    for member in members:
        (outlook,) = getattr(member.outlook, "outlooks", [member.outlook])  # a stack of one fit
        if isinstance(process := getattr(outlook, "process", None), GrowthProcess):
            found[member.name] = process
    return found
