"""Random failure logs, from a model or from the process of debugging."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from base_models import FailureCounts, FailureData, FailureTimes, InputError
from base_models.arrays import Array, Integers, quiet
from base_models.repair.debugging import History, Team, debug
from failcast.analyses.result import Result, strict_dict, whole_number
from failcast.analyses.simulating.scenario import (
    Parameters,
    Scenario,
    scenario,
    team,
    team_in_words,
)
from failcast.display import words
from failcast.display.blocks import Block, Paragraph
from failcast.engine.strategy import ModelSpec
from failcast.reading.options import Duration

MOST_FAILURES = 1_000_000


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Result):
    """`data` is the simulated log, ready for `fit` or `forecast`."""

    scenario: Scenario
    seed: int
    times: Array
    until: float
    ends: Array | None  # of the intervals, if the log holds counts
    team: Team | None = None
    history: History | None = None

    @property
    def data(self) -> FailureData:
        if not len(self.times):
            raise InputError(self._nothing)
        clock = self.scenario.clock
        if self.ends is None:
            return FailureTimes(self.times, self.until, clock=clock)
        return FailureCounts(self.ends, self._counts(self.ends), clock=clock)

    @property
    def warnings(self) -> list[str]:
        return self.scenario.warnings + [self._nothing] * (not len(self.times))

    def rows(self) -> list[dict[str, Any]]:
        """Counts in SFRAT's layout, or gaps in that of SRATS, which holds the failure-free tail."""
        if self.ends is not None:
            pairs = zip(self.ends.tolist(), self._counts(self.ends).tolist(), strict=True)
            return [{"T": end, "FC": count} for end, count in pairs]
        *gaps, tail = np.diff(self.times, prepend=0, append=self.until).tolist()
        rows = [{"time": gap, "fault": 0, "indicator": 1} for gap in gaps]
        return rows + [{"time": tail, "fault": 0, "indicator": 0}] * (tail > 0)

    def events(self) -> list[dict[str, Any]]:
        """Each event of the debugging process, with the totals after it."""
        if self.history is None:
            raise InputError("Only the debugging process has events. Add --repair-time.")
        columns = {
            "time": [0.0, *self.history.times.tolist()],
            "event": ["start", *map(str, self.history.events)],
            **{name: total.tolist() for name, total in self.history.totals().items()},
        }
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def to_dict(self) -> dict[str, Any]:
        ends, debugging = self.ends, None
        if self.team and self.history:
            final = {name: total[-1] for name, total in self.history.totals().items()}
            debugging = {**vars(self.team), "initial_faults": self.history.faults, **final}
        return strict_dict(
            data={
                "kind": "times" if ends is None else "counts",
                "failures": len(self.times),
                "observed_until": self.until,
                "unit": self.scenario.clock.unit,
            },
            model=self.scenario.to_dict(),
            seed=self.seed,
            times=self.times,
            ends=ends,
            counts=None if ends is None else self._counts(ends),
            debugging=debugging,
            warnings=self.warnings,
        )

    def blocks(self) -> list[Block]:
        failures, length = (
            words.counted(len(self.times), "failure"),
            self.scenario.length(self.until),
        )
        said = [f"Simulated {failures} in {length}, with seed {self.seed}."]
        if self.team and self.history:
            end = {name: f"{total[-1]:,}" for name, total in self.history.totals().items()}
            said.append(
                f"Faults at the start: {self.history.faults:,}. With "
                f"{team_in_words(self.team.debuggers)}: {end['corrected']} corrected, "
                f"{end['introduced']} introduced and {end['failed_repairs']} returned by failed "
                f"repairs, which leaves {end['open']} open and {end['hidden']} hidden."
            )
        return [*(Paragraph(text, "answer") for text in said), *self.scenario.blocks()]

    @property
    def _nothing(self) -> str:
        return "No failure came, so the log cannot be fitted. Simulate for longer, or reseed."

    def _counts(self, ends: Array) -> Integers:
        return np.diff(np.searchsorted(self.times, ends, side="right"), prepend=0)


@quiet
def simulate(
    data: Any = None,
    *,
    model: ModelSpec | None = None,
    parameters: Parameters | None = None,
    horizon: Duration | None = None,
    seed: int | None = None,
    repair_time: Duration | None = None,
    debuggers: int | None = None,
    repair_success: float = 1.0,
    new_faults: float = 0.0,
    **options: Any,
) -> Simulation:
    """A random log like `data`, from a `model` fitted to it, and longer by any `horizon`.

    Without `data`, give the model's `parameters` and `until`, and perhaps `every` and `unit`.
    With a mean `repair_time`, so many `debuggers` repair the faults: a repair works with the chance
    `repair_success`, and then adds a fault with the chance `new_faults`. The result has the `seed`.

    >>> simulate(model="go", parameters={"a": 100, "b": 0.1}, until=50, seed=1).data.observed_until
    50.0
    """
    if repair_time is None and (debuggers, repair_success, new_faults) != (None, 1, 0):
        raise InputError("Debugging needs --repair-time, the mean time of a repair. 0 is at once.")
    if repair_time is not None and model is None and parameters is None:
        model = "go"  # the other default models have no pool of faults
    seed = int(np.random.default_rng().integers(10**9)) if seed is None else seed
    rng = np.random.default_rng(whole_number(seed, "--seed", 0, 2**63 - 1))
    setting = scenario(data, model, parameters, options)
    until = setting.end(horizon)
    ends = setting.interval_ends(until)
    if not setting.process.mean_value(until) <= MOST_FAILURES:
        raise InputError(
            f"{setting.model.name} expects more than {MOST_FAILURES:,} failures by {until:g}. "
            "Simulate a shorter time, or check the parameters."
        )
    if repair_time is None:
        return Simulation(setting, seed, setting.process.simulate(until, rng), until, ends)
    repairs = team(setting.clock, repair_time, debuggers, repair_success, new_faults)
    history = debug(setting.process, repairs, until, rng)
    return Simulation(setting, seed, history.detections, until, ends, repairs, history)
