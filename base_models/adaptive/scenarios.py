"""The members of `auto`. Nothing is fitted: one pass over a log gives them at every origin."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from weakref import finalize

import numpy as np

from base_models.adaptive.calendar import Calendar
from base_models.adaptive.features import History, Retrospect
from base_models.adaptive.law import SCENARIOS, Law
from base_models.adaptive.network import Constants, learnt_constants, outputs
from base_models.adaptive.outlook import ScenarioOutlook
from base_models.arrays import Array, Integers, quiet
from base_models.core.model import Estimator, Fit, Model, Status, Walk
from base_models.core.outlook import Outlook
from base_models.core.process import Process
from base_models.data import FailureData

_TITLES = {
    "steady": "a steady rate",
    "falling": "a falling rate",
    "drop-off": "a sharp drop",
    "rising": "a rising rate",
}
_BLOCK = 1024  # origins whose features stay in cache together


class Panel:
    """The scenarios that one set of constants gives. They share the work on a log."""

    def __init__(self, constants: Constants | None = None) -> None:
        self._constants = constants  # None for those that failcast ships
        self._known: dict[int, list[ScenarioOutlook]] = {}

    def members(self) -> tuple[Model, ...]:
        return tuple(Scenario(self, row) for row in range(len(SCENARIOS)))

    def outlooks(self, data: FailureData) -> list[ScenarioOutlook]:
        """Each scenario at every origin, kept for as long as the log lives."""
        if id(data) not in self._known:
            self._known[id(data)] = self.foresee([data]).scenarios()
            finalize(data, self._known.pop, id(data), None)
        return self._known[id(data)]

    def __reduce__(self) -> tuple[object, ...]:
        return (shipped_panel, ()) if self._constants is None else (Panel, (self._constants,))

    @quiet
    def foresee(self, logs: Sequence[FailureData]) -> ScenarioOutlook:
        """All the scenarios abreast, at every origin of one log after another."""
        constants = self._constants or learnt_constants()
        calendars = [Calendar.learn(log) for log in logs]
        histories = [History.of(*pair) for pair in zip(logs, calendars, strict=True)]
        nows = [
            np.where((log.seen > 0) & (log.edges > 0), history.edges, np.nan)
            for log, history in zip(logs, histories, strict=True)
        ]

        def retrospects() -> Iterator[Retrospect]:
            waiting: list[Retrospect] = []
            for history, now in zip(histories, nows, strict=True):
                for origins in np.split(np.arange(len(now)), range(_BLOCK, len(now), _BLOCK)):
                    if sum(len(part.total) for part in waiting) + len(origins) > _BLOCK:
                        yield Retrospect.in_turn(waiting)
                        waiting = []
                    waiting.append(history.look_back(origins, now[origins]))
            yield Retrospect.in_turn(waiting)

        parts, priors = [], []
        for retrospect in retrospects():
            features, rates = retrospect.describe()
            law, log_priors = Law.decode(
                np.ascontiguousarray(outputs(constants, features)), rates.T
            )
            parts.append(vars(law.sharpened(constants["sharpening"])))
            priors.append(len(SCENARIOS) * np.exp(log_priors))
        whole: dict[str, Array] = {
            name: np.concatenate([part.pop(name) for part in parts], axis=-1)
            for name in list(parts[0])
        }
        calendar = Calendar.in_turn(calendars, [len(now) for now in nows])
        return ScenarioOutlook(Law(**whole), np.hstack(nows), calendar, np.hstack(priors))


@dataclass(frozen=True)
class ScenarioProcess(Process):
    panel: Panel
    row: int

    def outlook(self, data: FailureData, origins: Integers) -> Outlook:
        outlook = self.panel.outlooks(data)[self.row]
        everywhere = np.array_equal(origins, np.arange(len(data.edges)))
        return outlook if everywhere else outlook.take(origins)


class Scenario(Model):
    """One member of `auto`."""

    parameter_count = 1

    def __init__(self, panel: Panel, row: int) -> None:
        families = [family for family, *_ in SCENARIOS]
        self._family, self.process = families[row], ScenarioProcess(panel, row)
        self.name = f"{self._family}-{families[: row + 1].count(self._family)}"
        self.title = _TITLES[self._family]

    @property
    def family(self) -> str:
        return self._family

    def estimate(self, data: FailureData, estimator: Estimator) -> Fit:
        return Fit(self, data, Status.OK, self.process)

    def walk(self, data: FailureData, origins: Integers) -> Walk:
        return Walk.unchanging(self.process, len(origins))


@cache
def shipped_panel() -> Panel:
    return Panel()


@cache
def auto_members() -> tuple[Model, ...]:
    """The members of `auto`, for failure times and for counts."""
    return shipped_panel().members()
