"""What a model is: a recipe that turns a log into a fit, or into a walk of fits."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal, TypeAlias

import numpy as np

from base_models.arrays import Array, Batch, Integers, quiet
from base_models.core.outlook import Outlook
from base_models.core.process import Process
from base_models.core.stack import StackedProcess
from base_models.data import FailureData
from base_models.errors import FitError

Estimator: TypeAlias = Literal["mle", "lsq"]


class Status(StrEnum):
    OK = "ok"
    NO_GROWTH = "no-growth"  # the optimum is the constant-rate limit, which is what forecasts
    BOUNDARY = "boundary"
    NOT_CONVERGED = "not-converged"
    FAILED = "failed"


@dataclass(frozen=True)
class Fit:
    """A model's estimate on one log. `reason` explains any status but `ok`."""

    model: Model
    data: FailureData
    status: Status
    process: Process | None = None
    parameters: Mapping[str, float] = field(default_factory=dict)
    log_likelihood: float = math.nan
    reason: str = ""

    @property
    def aic(self) -> float:
        return 2 * self.model.parameter_count - 2 * self.log_likelihood

    def outlook(self) -> Outlook:
        """The predictive distribution from the end of the log."""
        if self.process is None:
            raise FitError(f"{self.model.name} has no forecast: {self.reason}")
        return self.process.outlook(self.data, np.asarray(self.data.last_origin))

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.6g}" for name, value in self.parameters.items())
        return f"<Fit of {self.model.name}, {self.status}: {values or self.reason}>"


@dataclass(frozen=True)
class Walk(Batch):
    """A model's fits at a run of origins, each from the log up to its own origin."""

    process: Process  # a batch, with a column for each origin
    status: Array
    reasons: Array
    aic: Array

    @classmethod
    def of(cls, fits: list[Fit]) -> Walk:
        return cls(
            StackedProcess(np.array([fit.process for fit in fits], dtype=object)),
            np.array([fit.status for fit in fits], dtype=object),
            np.array([fit.reason for fit in fits], dtype=object),
            np.array([fit.aic for fit in fits]),
        )

    @classmethod
    def unchanging(
        cls,
        process: Process,
        origins: int,
        status: Status = Status.OK,
        reason: str = "",
        aic: float = math.nan,
    ) -> Walk:
        """One process that serves at each of so many origins."""
        statuses, reasons = np.empty((2, origins), dtype=object)
        statuses[:], reasons[:] = status, reason
        return cls(process, statuses, reasons, np.full(origins, aic))


class Model(ABC):
    """A recipe, with no state that fitting changes. Most models subclass `NHPP` instead."""

    name: str
    title: str = ""
    kinds: tuple[str, ...] = ("times", "counts")

    @property
    def family(self) -> str:
        """The name under which this model's weight is shown, summed with its relatives'."""
        return self.name

    @property
    @abstractmethod
    def parameter_count(self) -> int:
        """The parameters that AIC counts."""

    @abstractmethod
    def estimate(self, data: FailureData, estimator: Estimator) -> Fit:
        """Fit the log, or raise `FitError` with the reason."""

    @quiet
    def fit(self, data: FailureData, estimator: Estimator = "mle") -> Fit:
        """Fit the log. Whatever goes wrong comes back as a failed fit with its reason."""
        try:
            if data.kind not in self.kinds:
                raise FitError(f"it needs failure {self.kinds[0]}, not {data.kind}")
            return self.estimate(data, estimator)
        except Exception as error:  # an outside model must not stop the other members
            return self.failure(data, error)

    def walk(self, data: FailureData, origins: Integers) -> Walk:
        """Fit at each of the rising `origins`. Override it to solve them all at once."""
        return Walk.of([self._fit_until(data, origin) for origin in origins])

    def failure(self, data: FailureData, cause: str | Exception) -> Fit:
        kind = "" if isinstance(cause, str | FitError) else f"{type(cause).__name__}: "
        return Fit(self, data, Status.FAILED, reason=f"{kind}{cause}")

    def _fit_until(self, data: FailureData, origin: int) -> Fit:
        if data.seen[origin] == 0 or data.edges[origin] == 0:
            return self.failure(data, "there is nothing to fit yet")
        return self.fit(self._head(data, int(origin)))

    def _head(self, data: FailureData, origin: int) -> FailureData:
        return data.head(origin)

    def __repr__(self) -> str:
        return f"<Model {self.name}>"
