"""The release curve: the chance of being ready, against the testing done."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from base_models.arrays import Array
from failcast.analyses.releasing.result import CURVE_LEVELS, SURE, Answer, ModelAnswer, Release
from failcast.display import words
from failcast.plots import axes, history, style


def curve(result: Release, ax: Axes) -> None:
    data, answer, now = result.data, result.answer, result.data.observed_until
    known = answer.quantiles[np.isfinite(answer.quantiles)]
    span = min(1.15 * known.max(initial=0), 4 * answer.wait or np.inf, result.reach)
    span = span or (result.reach if result.grows and answer.wait else min(now / 4, result.reach))
    if data.clock.start is None:
        ax.set(xlim=(0, span), xlabel=f"More testing ({axes.unit(data)})")
        axes.numbered(ax.xaxis, 5)
        zero = 0.0
    else:
        zero = float(axes.TimeAxis(ax, data, now, now + span)(now))

    def rising(said: Answer | ModelAnswer) -> tuple[Array, Array]:
        kept = (said.curve > 0) & np.isfinite(said.curve)
        chances = np.append(said.chance_met, CURVE_LEVELS[kept])
        return zero + np.r_[0, said.curve[kept], result.reach], np.append(chances, chances[-1])

    chance = words.percent(min(max(answer.chance_met, 1e-3), 1 - 1e-3))
    ax.plot(zero, answer.chance_met, "s", c=style.INK, label=f"Now: {chance}", clip_on=False)
    if result.grows:
        ax.plot(*rising(answer), color=style.ANSWER, linewidth=2.4, label="Forecast", zorder=3)
        if 0 < answer.wait < np.inf:
            when = words.moment if data.clock.start else words.span
            label = f"Even odds: {when(answer.wait, data)}"
            ax.plot(zero + answer.wait, 0.5, "o", color=style.ANSWER, label=label, zorder=4)
        heaviest = sorted(answer.members, key=lambda name: -result.weights[name])
        shown = [name for name in answer.members if name in heaviest[: history.MOST_CURVES]]
        for index, name in enumerate(shown):
            x, y = rising(answer.members[name])
            if result.weights[name] >= 0.005:
                label = f"Model {name} ({words.percent(result.weights[name])})"
                ax.plot(x, y, label=label, **style.line(index))
    else:
        text = "No clear growth,\nso there is no curve to follow"
        ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center", color=style.MUTED)
    ax.axhline(SURE, color=style.MUTED, linewidth=0.8)
    goal = "the target is met" if result.target else "it is time to stop"
    ax.set(ylim=(0, 1.02), ylabel=f"Chance that {goal}")
    axes.percentages(ax.yaxis)
    axes.finish(ax, "When will it be ready?", data)
