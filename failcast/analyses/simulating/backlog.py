"""Can the team keep up with the faults that testing finds?"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from base_models import InputError
from base_models.arrays import Array, quiet
from base_models.repair.debugging import Team
from base_models.repair.queues import MOST_FAULTS, Curve, Queue, repair_queue
from failcast.analyses.result import Result, strict_dict, whole_number
from failcast.analyses.simulating.scenario import (
    Parameters,
    Scenario,
    scenario,
    team,
    team_in_words,
)
from failcast.display import words
from failcast.display.blocks import Block, Paragraph, Table
from failcast.engine.strategy import ModelSpec
from failcast.reading.options import Duration

_POINTS = 200  # even steps in the timeline


@dataclass(frozen=True, repr=False, eq=False)
class Backlog(Result):
    """The `queue` runs on its own clock, whose 0 is `start` on the log's."""

    pictures = ("queue",)

    scenario: Scenario
    team: Team
    queue: Queue
    start: float
    already_open: int
    now: int | None  # the place in the timeline at which the log ends

    @property
    def times(self) -> Array:
        return self.start + self.queue.times

    @property
    def peak(self) -> int:
        """The first place in the timeline at which the expected backlog is at its highest."""
        return int(np.argmax(self.queue.backlog >= self.queue.backlog.max() * (1 - 1e-9)))

    @property
    def warnings(self) -> list[str]:
        return self.scenario.warnings

    def rows(self) -> list[dict[str, Any]]:
        queue, clock = self.queue, self.scenario.clock
        return [
            strict_dict(
                time=time,
                **({"date": date.isoformat()} if (date := clock.date(time)) else {}),
                detected=queue.detected[at],
                corrected=queue.corrected[at],
                backlog=queue.backlog[at],
                backlog_lower=int(queue.low[at]),
                backlog_upper=int(queue.high[at]),
                wait_probability=queue.waiting[at],
            )
            for at, time in enumerate(self.times.tolist())
        ]

    def to_dict(self) -> dict[str, Any]:
        rows, data = self.rows(), self.scenario.data
        return strict_dict(
            data=data and data.to_dict(),
            model=self.scenario.to_dict(),
            debuggers=self.team.debuggers,
            repair_time=self.team.repair_time,
            repair_success=self.team.repair_success,
            open=self.already_open,
            peak=rows[self.peak],
            now=None if self.now is None else rows[self.now],
            end=rows[-1],
            warnings=self.warnings,
        ) | {"timeline": rows}

    def blocks(self) -> list[Block]:
        queue, last = self.queue, len(self.times) - 1
        even = np.searchsorted(queue.times, np.linspace(0, queue.times[-1], 11)[1:] * (1 - 1e-12))
        rows = [
            [
                self._when(at) + " (now)" * (at == self.now),
                *(words.fixed(x[at], 1) for x in (queue.detected, queue.corrected, queue.backlog)),
                self._range(at),
                words.percent(round(queue.waiting[at], 9)),
            ]
            for at in sorted({*even.tolist(), self.peak, self.now or last})
        ]
        columns = ["time", "detected", "corrected", "backlog", "90% range", "all busy"]
        return [
            *(Paragraph(text, "answer") for text in self._answers()),
            *self.scenario.blocks(),
            Table("Expected faults", columns, rows),
            Paragraph(
                "The backlog counts faults that wait or are under repair. Its range takes the "
                "model and the repair time as known.",
                "note",
            ),
        ]

    def _answers(self) -> list[str]:
        def size(at: int) -> str:
            return f"{words.fixed(self.queue.backlog[at], 1)} (90% range: {self._range(at)})"

        def when(at: int) -> str:
            dated = self.scenario.clock.date(float(self.times[at]))
            return f"on {self._when(at)}" if dated else f"at {self.scenario.length(self.times[at])}"

        last = len(self.times) - 1
        lead = f"With {team_in_words(self.team.debuggers)}, the expected backlog"
        if self.peak == last:
            answers = [f"{lead} is still growing {when(last)}, when it is {size(last)}."]
        elif self.queue.backlog[last] >= self.queue.backlog[self.peak] * (1 - 1e-4):
            answers = [f"{lead} levels off at {size(last)}."]
        elif self.peak == 0:
            answers = [f"{lead} falls from {self.already_open:,} to {size(last)} {when(last)}."]
        else:
            answers = [f"{lead} peaks {when(self.peak)}, at {size(self.peak)}."]
            answers.append(words.sentence(f"{when(last)} it is {size(last)}"))
        if self.now:
            answers.append(f"At the end of the log it is {size(self.now)}.")
        return answers

    def _when(self, at: int) -> str:
        date = self.scenario.clock.date(float(self.times[at]))
        return words.day(date) if date else words.number(self.times[at], 4)

    def _range(self, at: int) -> str:
        return f"{self.queue.low[at]:,.0f} to {self.queue.high[at]:,.0f}"


@quiet
def backlog(
    data: Any = None,
    *,
    repair_time: Duration,
    debuggers: int | None = None,
    repair_success: float = 1.0,
    open: int | None = None,
    horizon: Duration | None = None,
    model: ModelSpec | None = None,
    parameters: Parameters | None = None,
    **options: Any,
) -> Backlog:
    """The faults that so many `debuggers` correct and leave open, given the mean `repair_time`.

    The queue starts empty at time 0, or at the end of the log with so many faults `open`. It runs
    for a `horizon` beyond the log: half the log's length by default. A repair that does not succeed
    is done again. Without `data`, give a `model`, its `parameters` and `until`.
    """
    setting = scenario(data, model, parameters, options)
    repairs = team(setting.clock, repair_time, debuggers, repair_success)
    log = setting.data
    end = 1.5 * setting.until if log and horizon is None else setting.end(horizon)
    rate = repairs.repair_success / repairs.repair_time if repairs.repair_time else math.inf
    if rate * end > 1e12:
        raise InputError(
            f"--repair-time is {repair_time}, too short to leave a backlog in a time of {end:g}. "
            "Give it in the log's unit."
        )
    already = 0 if open is None else whole_number(open, "--open", 0, MOST_FAULTS)
    arrivals: Curve = setting.process.mean_value
    start = 0.0
    if log and open is not None:
        start = log.observed_until
        arrivals = setting.process.outlook(log, np.asarray(log.last_origin)).mean_count
    # Early points draw a rise that comes soon after the start.
    shares = np.append(np.linspace(0, 1, _POINTS + 1), np.geomspace(1e-3, 1, 24)[:-1] / 20)
    times = np.union1d((end - start) * shares, [setting.until - start])
    queue = repair_queue(arrivals, times, rate, repairs.debuggers, already, with_peak=True)
    now = int(np.searchsorted(queue.times, setting.until - start)) if log else None
    return Backlog(setting, repairs, queue, start, already, now)
