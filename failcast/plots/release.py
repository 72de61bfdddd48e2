"""The release curve: the chance of being ready, against the testing done."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from base_models.arrays import Array
from failcast.analyses.release_result import CURVE_LEVELS, SURE, Release
from failcast.analyses.result import LEVELS, MEDIAN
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

    def rising(chance: float, waits: Array, levels: Array) -> tuple[Array, Array]:
        kept = (waits > 0) & np.isfinite(waits)
        return zero + np.append(0, waits[kept]), np.append(chance, levels[kept])

    chance = words.percent(min(max(answer.chance_met, 1e-3), 1 - 1e-3))
    now_look = {"color": style.INK, "clip_on": False, "zorder": 4}
    ax.plot(zero, answer.chance_met, "s", label=f"Now: {chance}", **now_look)  # type: ignore[arg-type]
    if result.grows:
        x, y = rising(answer.chance_met, answer.curve, CURVE_LEVELS)
        x, y = np.append(x, zero + result.reach), np.append(y, 1 - answer.beyond_reach)
        ax.plot(x, y, color=style.ANSWER, linewidth=2.4, label="All models", zorder=3)
        if 0 < answer.wait < np.inf:
            label = f"Even odds: {words.moment(answer.quantiles[MEDIAN], data, short=True)}"
            ax.plot(zero + answer.wait, 0.5, "o", color=style.ANSWER, label=label, zorder=4)
        heaviest = sorted(answer.members, key=lambda name: -result.weights[name])
        shown = [name for name in answer.members if name in heaviest[: history.MOST_CURVES]]
        for index, name in enumerate(shown):
            voice = answer.members[name]
            x, y = rising(voice.chance_met, voice.quantiles, LEVELS)
            if len(x) > 1:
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
