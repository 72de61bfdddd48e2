"""Effort models on a log whose effort was measured.

The measured effort is the clock, so the likelihood is that of the counts alone, as for any other
model, and only the fault curve's parameters enter it. The effort curve is fitted to the effort by
least squares, and carries the clock on beyond the end of the log.
"""

from dataclasses import replace

import numpy as np

from base_models.arrays import Array, quiet
from base_models.bases.nhpp import NHPP
from base_models.core.model import Status
from base_models.core.poisson import PoissonProcess
from base_models.data import FailureCounts
from base_models.errors import FitError
from base_models.families.constant import ConstantRate
from base_models.families.effort.curves import EffortCurve
from base_models.fitting.estimation import best_scale
from base_models.fitting.search import Optimum

_PARTS = 1e11  # effort is fitted as a count of so many equal parts


@quiet
def fit_effort(curve: EffortCurve, data: FailureCounts) -> tuple[PoissonProcess, dict[str, float]]:
    """Fit an effort curve to the cumulative effort, by least squares.

    Effort that never levels off ends in one of the curve's limits, as failures do.

    Parameters
    ----------
    curve
        The testing-effort function.
    data
        A log with measured effort.

    Returns
    -------
    tuple[PoissonProcess, dict[str, float]]
        The fitted curve as a process, and its parameters.

    Raises
    ------
    FitError
        If the log has no measured effort.
    """
    if data.effort is None or not data.effort.any():
        raise FitError("the log has no measured effort")
    total = float(data.effort.sum())
    parts = FailureCounts(data.ends, np.rint(data.effort / total * _PARTS))
    optimum = curve.estimate_shape(parts, "lsq")
    fitted: NHPP = curve
    if optimum.status is Status.NO_GROWTH:
        fitted, optimum = ConstantRate(), Optimum({})
    scale = best_scale(optimum.limit or fitted, optimum.values, parts, "lsq") * total / _PARTS
    process, parameters, _ = fitted.describe(scale, optimum, data.observed_until)
    return process, parameters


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
        self._rates = effort / self.spent / np.diff(self._edges)
        self._projection = replace(projection, scale=projection.scale / self.spent, unit=1.0)

    def curve(self, t: Array) -> Array:
        past: Array = np.interp(t, self._edges, self._shares)
        return past + self._projection.rise(1.0, np.maximum(t - 1, 0)) if (t > 1).any() else past

    def log_slope(self, t: Array) -> Array:
        interval = np.searchsorted(self._edges, t, side="right") - 1
        past = np.log(self._rates[np.minimum(interval, len(self._rates) - 1)])
        return np.where(t < 1, past, self._projection.log_intensity(t))
