"""Effort models on a log whose effort was measured.

The measured effort is the clock, so the likelihood is that of the counts alone, as for any other
model, and only the fault curve's parameters enter it. The effort curve is fitted to the effort by
least squares, and carries the clock on beyond the end of the log.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from base_models.arrays import Array, quiet
from base_models.core.model import Estimator, Fit, Status
from base_models.core.nhpp import NHPP, ConstantRate
from base_models.core.poisson import PoissonProcess
from base_models.data import FailureCounts, FailureData
from base_models.errors import FitError
from base_models.families.effort_curves import EffortCurve
from base_models.families.effort_models import EffortModel
from base_models.fitting.estimation import Shape, best_scale

_PARTS = 1e11  # effort is fitted as a count of so many equal parts
_NAMES = {"bW": "b"}


@quiet
def fit_effort(curve: EffortCurve, data: FailureCounts) -> tuple[PoissonProcess, dict[str, float]]:
    """The curve fitted to the cumulative effort, as a process and as its parameters.

    Effort that never levels off ends in one of the curve's limits, as failures do.
    """
    if data.effort is None or not data.effort.any():
        raise FitError("the log has no measured effort")
    total = float(data.effort.sum())
    parts = FailureCounts(data.ends, np.rint(data.effort / total * _PARTS))
    shape = curve.estimate_shape(parts, "lsq")
    fitted = shape.limit or curve
    if shape.status is Status.NO_GROWTH:
        fitted, shape = ConstantRate(), Shape({})
    scale = best_scale(fitted, parts, "lsq", shape) * total / _PARTS
    process, parameters, _ = fitted.describe(scale, shape, data.observed_until)
    prefix = f"{fitted.name}." if shape.limit else ""
    return process, {prefix + name: value for name, value in parameters.items()}


class MeasuredEffort(EffortCurve):
    """The share of a log's effort spent by t, on the clock where the log ends at 1."""

    name = "measured"
    shape = {}
    can_be_steady = False

    def __init__(self, data: FailureCounts, effort: Array, curve: EffortCurve) -> None:
        projection, self.parameters = fit_effort(curve, data)
        self.data, self.spent = data, float(effort.sum())
        self._edges = data.edges / data.observed_until
        self._shares = np.append(0, effort.cumsum()) / self.spent
        self._paces = effort / self.spent / np.diff(self._edges)
        self._projection = replace(projection, scale=projection.scale / self.spent, unit=1.0)

    def curve(self, t: Array) -> Array:
        past: Array = np.interp(t, self._edges, self._shares)
        return past + self._projection.rise(1.0, np.maximum(t - 1, 0)) if (t > 1).any() else past

    def log_slope(self, t: Array) -> Array:
        interval = np.searchsorted(self._edges, t, side="right") - 1
        past = np.log(self._paces[np.minimum(interval, len(self._paces) - 1)])
        return np.where(t < 1, past, self._projection.log_intensity(t))


class MeasuredEffortModel(EffortModel):
    """An effort model bound to one log's effort. Its b is a rate per unit of that effort."""

    effort: MeasuredEffort

    def __init__(self, unbound: EffortModel, effort: MeasuredEffort) -> None:
        super().__init__(
            unbound.faults, effort, changes=unbound.changes, name=unbound.name, title=unbound.title
        )
        self.unbound, self.unit = unbound, effort.data.observed_until

    def published(self, scale: float, shape: Mapping[str, float]) -> dict[str, float]:
        return {"a": scale} | {
            _NAMES.get(key, key): shape[key] * self._factor(key) for key in self.shape
        }

    def unpublished(self, parameters: Mapping[str, float]) -> tuple[float, dict[str, float]]:
        shape = {key: parameters[_NAMES.get(key, key)] / self._factor(key) for key in self.shape}
        return parameters["a"], shape

    def estimate(self, data: FailureData, estimator: Estimator) -> Fit:
        if data != self.effort.data:
            return self.unbound.estimate(data, estimator)
        fit = NHPP.estimate(self, data, estimator)
        notes = [fit.reason]
        if self._is_plain and not self.changes and fit.parameters.get("bW", 1) < 1e-6:
            notes = ["failures per unit of effort are not getting rarer, so they follow the effort"]
        values = ", ".join(f"{name}={value:.4g}" for name, value in self.effort.parameters.items())
        notes.append(
            f"measured effort is projected by the {self.unbound.effort.name} curve ({values})"
        )
        return replace(fit, reason="; ".join(filter(None, notes)))

    def _like(self, faults: NHPP | None = None, effort: EffortCurve | None = None) -> EffortModel:
        return MeasuredEffortModel(self.unbound._like(faults), self.effort)

    def _factor(self, name: str) -> float:
        return {"bW": 1 / self.effort.spent, "tau": self.unit}.get(name, 1.0)
