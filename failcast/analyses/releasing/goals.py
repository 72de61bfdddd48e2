"""When one known curve, or each of a batch of them, says that testing can stop."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from base_models import Clock, InputError
from base_models.arrays import Array, Integers, Mask, Values, quiet
from base_models.core.poisson import PoissonProcess
from failcast.reading import parse_duration
from failcast.reading.options import Duration

_GRID = np.append(0, np.geomspace(1e-4, 1, 48))[:, None]  # waits, as shares of the reach


@dataclass(frozen=True)
class Target:
    """A `reliability` over a `mission`, a mean time between failures, or both."""

    reliability: float | None = None
    mission: float | None = None
    mtbf: float | None = None

    @classmethod
    def of(
        cls, reliability: Any, mission: Duration | None, mtbf: Duration | None, clock: Clock
    ) -> Target | None:
        if (reliability is None) != (mission is None):
            raise InputError(
                "--reliability and --mission go together: --reliability 0.9 --mission 24 asks "
                "for a 90% chance of no failure in 24 units of time."
            )
        if reliability is None and mtbf is None:
            return None
        if reliability is not None and not 0 < _number(reliability) < 1:
            raise InputError(
                f"--reliability is {reliability}. Give a chance above 0 and below 1, such as 0.9."
            )
        return cls(
            None if reliability is None else _number(reliability),
            None if mission is None else parse_duration(mission, clock, "--mission"),
            None if mtbf is None else parse_duration(mtbf, clock, "--mtbf"),
        )

    @quiet
    def load(self, process: PoissonProcess, time: Values) -> Array:
        """The failure rate at `time` over what the target allows: it is met at 1 or less."""
        load = process.intensity(time) * (self.mtbf or 0)
        if self.reliability is None or self.mission is None:
            return load
        return np.maximum(load, process.rise(time, self.mission) / -math.log(self.reliability))

    def wait(self, process: PoissonProcess, now: float, reach: float) -> Array:
        """How long after `now` the target is first met; inf if not within `reach`."""

        def met(wait: Array) -> Mask:
            return np.asarray(self.load(process, now + wait) <= 1)

        found = met(reach * _GRID)
        return np.where(found.any(axis=0), _refined(met, found.argmax(axis=0), reach), np.inf)


@dataclass(frozen=True)
class Costs:
    """What a failure costs in `test` and in the `field`, and what a unit of test `time` costs."""

    test: float
    field: float
    time: float

    @classmethod
    def of(cls, given: str | Sequence[float]) -> Costs:
        parts = given.split(",") if isinstance(given, str) else np.ravel(given)
        values = [_number(part) for part in parts]
        if len(values) != 3 or not all(0 <= value < 1e100 for value in values):
            raise InputError(
                f"--costs is {given}. Give three numbers, none negative, such as 1,5,2: the cost "
                "of a failure in test, of a failure in the field, and of a unit of test time."
            )
        if values[1] <= values[0] or values[2] == 0:
            raise InputError(
                f"--costs is {given}, which leaves nothing to weigh. In TEST,FIELD,TIME, "
                "FIELD must be more than TEST, and TIME more than 0."
            )
        return cls(*values)

    @property
    def break_even(self) -> float:
        """The failure rate at which testing saves just what it costs."""
        return self.time / (self.field - self.test)

    @quiet
    def total(self, process: PoissonProcess, release: Values, end: float = math.inf) -> Array:
        """The cost of the whole life cycle, from time 0 to its `end`."""
        escaped = process.rise(release, end - release)
        return self.test * process.mean_value(release) + self.field * escaped + self.time * release

    @quiet
    def wait(self, process: PoissonProcess, now: float, reach: float) -> Array:
        """The cheapest wait from 0 to `reach`: an end, or where the rate falls to break-even."""

        def idle(wait: Array) -> Mask:
            return np.asarray(process.intensity(now + wait) <= self.break_even)

        def loss(wait: Array) -> Array:
            return self.break_even * wait - process.rise(now, wait)

        found = idle(reach * _GRID)
        stops = found & np.insert(~found[:-1], 0, True, axis=0)
        stops[-1] |= ~found[-1]
        best = np.where(stops, loss(reach * _GRID), np.inf).argmin(axis=0)
        return np.where(found[best, np.arange(len(best))], _refined(idle, best, reach), reach)


def _refined(holds: Callable[[Array], Mask], index: Integers, reach: float) -> Array:
    """Where a condition starts to hold, in the step of the grid that ends at `index`."""
    low, high = reach * _GRID[np.maximum(index - 1, 0), 0], reach * _GRID[index, 0]
    for _ in range(30):
        middle = (low + high) / 2
        held = holds(middle)
        low, high = np.where(held, low, middle), np.where(held, middle, high)
    return np.asarray(high)


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan
