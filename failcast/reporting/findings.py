"""Everything that a report says about one log."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from base_models import FailureCounts, FailureData, InputError
from base_models.inference.trend import laplace
from failcast.analyses.backtesting.backtest import USUAL_START, backtest
from failcast.analyses.backtesting.result import Backtest
from failcast.analyses.forecasting import prose as forecast_words
from failcast.analyses.forecasting.forecast import forecast
from failcast.analyses.forecasting.result import Forecast
from failcast.analyses.grouping import per_group
from failcast.analyses.releasing import prose as release_words
from failcast.analyses.releasing.release import release
from failcast.analyses.releasing.result import Release
from failcast.analyses.result import GroupResult, Headline
from failcast.display import words
from failcast.display.blocks import Block, Paragraph
from failcast.engine.running import Runner
from failcast.engine.strategy import COMPARED, WINDOW, as_list

MOST_STEPS = 500  # that the backtest replays
_MOST_WORK = 10_000_000  # steps replayed, times the length of the log

_TRENDS = {
    "growth": "Over the whole log, failures got rarer",
    "decay": "Over the whole log, failures got more frequent",
    "no-trend": "Over the whole log, the failures show no clear trend",
    "untested": "The log is too short to show a trend",
}


@dataclass(frozen=True, repr=False, eq=False)
class Findings(GroupResult):
    data: FailureData
    forecast: Forecast
    release: Release | None
    method: Mapping[str, Any]  # the options combine, window and models
    own_horizon: bool  # chosen to suit this log, so that it cannot be compared with another's

    @cached_property
    def replay(self) -> Backtest | str:
        """The backtest of the latest steps, with the method used first; or why there is none."""
        steps = len(self.data.outcomes)
        start = steps - int(np.clip(_MOST_WORK // steps, 50, MOST_STEPS))
        used = self.method["combine"] or self.forecast.method
        try:
            return backtest(
                self.data,
                start=start if start > USUAL_START and self.data.seen[start] > 2 else None,
                combine=[*as_list(used, "--combine"), "auto", *COMPARED],
                window=WINDOW if self.method["window"] is None else self.method["window"],
                models=self.method["models"],
                jobs=1,
            )
        except InputError as error:
            return str(error)

    @property
    def warnings(self) -> list[str]:
        others = self.release.warnings if self.release else []
        return list(dict.fromkeys([*self.forecast.warnings, *others]))

    def verdict(self) -> list[str]:
        return release_words.answers(self.release) if self.release else []

    def points(self) -> dict[str, str]:
        """The first screen, by heading."""
        points = {
            "Trend": self._trend(),
            "Next failure": forecast_words.next_failure(self.forecast),
            "Failures to come": forecast_words.coming_count(self.forecast),
            "Against the target": self._against_target(),
            "Track record": self._track_record(),
        }
        return {heading: text for heading, text in points.items() if text}

    def blocks(self) -> list[Block]:
        said = [*self.verdict(), *self.points().values()]
        return [*(Paragraph(text, "answer") for text in said), *self.reading()]

    def to_dict(self) -> dict[str, Any]:
        return {
            "forecast": self.forecast.to_dict(),
            "release": self.release and self.release.to_dict(),
        }

    def rows(self) -> list[dict[str, Any]]:
        return (self.release or self.forecast).rows()

    def headline(self) -> Headline:
        shared = replace(self.forecast, horizon=None) if self.own_horizon else self.forecast
        coming = shared.headline()
        if self.release is None:
            return coming
        ready = self.release.headline()
        cells = {**ready.cells, "next failure": coming.cells["next failure"]}
        return Headline(ready.risk, ready.meaning, cells, ready.values)

    def _trend(self) -> str:
        data, verdict = self.data, laplace(self.data).verdict
        if verdict == "untested":
            return f"{_TRENDS[verdict]}."
        moments = data.observed_until * np.array([0.5, 0.9])
        seen = data.seen[np.searchsorted(data.edges, moments, side="right") - 1]
        if rough := isinstance(data, FailureCounts):  # an interval may lie across either moment
            seen = np.rint(np.interp(moments, data.edges, data.seen)).astype(np.int64)
        first, second, last = seen[0], data.failures - seen[0], data.failures - seen[1]
        text = (
            f"{_TRENDS[verdict]}: {'about ' * rough}{first:,} came in the first half of the time, "
            f"and {second:,} in the second ({last:,} of them in the last tenth)."
        )
        if self.release and self.release.grows != (verdict == "growth"):
            lately = "Lately they have been getting rarer."
            text += f" {lately if self.release.grows else 'It is not clear that this goes on.'}"
        return text

    def _against_target(self) -> str:
        """Why the verdict and the forecast beside it are not at odds."""
        ready = self.release
        if ready is None or ready.target is None:
            return ""
        text = release_words.forecast_view(ready)
        if ready.answer.wait == 0 and self.forecast.waits.points[0] < (ready.target.mtbf or 0):
            text += " The next failure may come sooner: most gaps are shorter than the average."
        return text

    def _track_record(self) -> str:
        replay = self.replay
        if isinstance(replay, str) or not (steps := len(replay.methods[0].places)):
            return "The forecast could not be tried out on this log, so treat it with care."
        held = replay.methods[0].scores.coverage_90
        outcome = "next failure" if self.data.kind == "times" else "next count"
        text = (
            f"Tried on this log's own past, the 90% interval for the {outcome} was right "
            f"{round(held * steps):,} of {words.counted(steps, 'time')} ({held:.0%})."
        )
        if steps < 10:
            return f"{text} That is too few to judge by."
        margin = 2 * math.sqrt(0.9 * 0.1 / steps)
        if held < 0.9 - margin:
            return f"{text} That is less than promised, so expect surprises."
        if held > 0.9 + margin:
            return f"{text} That is more than promised."
        return f"{text} That is in line with its promise."


@per_group
def examine(
    data: FailureData,
    *,
    next: int,
    horizon: Any,
    goals: Mapping[str, Any],
    method: Mapping[str, Any],
    runner: Runner,
) -> Findings:
    """The forecast and, if there are `goals`, the release decision."""
    running = vars(runner)
    length = _usual_horizon(data) if horizon is None else horizon
    decision = release(data, **goals, **method, **running) if goals else None
    coming = forecast(data, next=next, horizon=length, **method, **running)
    return Findings(data, coming, decision, method, horizon is None)


def _usual_horizon(data: FailureData) -> float:
    """A round length: a month or a week if the log is dated and long enough, or a tenth of it."""
    length = data.observed_until
    shortest = float(np.median(data.lengths)) if isinstance(data, FailureCounts) else 0.0
    if data.clock.start is not None and length >= 28:
        return max(shortest, 30.0 if length >= 120 else 7.0)
    return max(shortest, float(f"{length / 10:.0e}"))
