"""Littlewood-Verrall: each gap has a random rate, which repairs lower only on average."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from base_models.arrays import Array, Integers, Values
from base_models.bases.parametric import ParametricModel
from base_models.core.gaps import NO_SQUARES, Complex, GapProcess
from base_models.core.model import Estimator, Fit, Status
from base_models.core.parameters import Parameter
from base_models.data import FailureData
from base_models.errors import FitError
from base_models.fitting.estimation import require_observations
from base_models.fitting.losses import rounded
from base_models.fitting.search import search

_NODES = 48
_STEADY = 1e9  # an alpha at which the rates are no longer random
_LEAST = 0.1  # a falling psi stops at this share of psi(1), since it must stay positive

# The betas are sought as the first typical gap, and its gain excess the log, in mean gaps.
_SHAPE = {
    "alpha": Parameter(0.1, _STEADY, (1, 20), pole=0),
    "beta0": Parameter(1e-9, 1e3, (0.02, 1), pole=0),
    "beta1": Parameter(0, 1e3, (0.1, 2)),
}
_FALL = Parameter(0, 1 - _LEAST, (0.1, 0.6))  # of psi excess the log, as a share of psi(1)


@dataclass(frozen=True)
class ParetoGaps(GapProcess):
    """Gaps with the survival function (1 + x / psi)^-alpha, where psi is linear in the number."""

    alpha: Values
    first: Values  # psi(1)
    slope: Values

    def hazard_rate(self, number: Values, age: Values = 0.0) -> Array:
        return self.alpha / self._psi(number, age)

    def cumulative_hazard(self, number: Values, x: Values, age: Values = 0.0) -> Array:
        return self.alpha * np.log1p(x / self._psi(number, age))

    def inverse_hazard(self, number: Values, hazard: Values, age: Values = 0.0) -> Array:
        return self._psi(number, age) * np.expm1(np.divide(hazard, self.alpha))

    def laplace_transform(self, number: Values, s: Complex, age: Values = 0.0) -> Complex:
        z = s * self._psi(number, age)
        real, imag, square = z.real.copy(), z.imag.copy(), z.imag**2
        real_sum, weight_sum = np.zeros((2, *z.shape))
        for rate, weight in zip(*self._gamma_nodes, strict=True):  # the mean of rate / (rate + z)
            shifted = real + rate
            part = weight * rate / (shifted * shifted + square)
            real_sum += part * shifted
            weight_sum += part
        mean: Complex = np.maximum(real_sum, 1e-300) - 1j * weight_sum * imag
        return mean

    def rough_count(self, number: Values, x: Values) -> Array:
        psi, exposure = self._psi(number, 0.0), np.multiply(self.alpha, x)
        last = np.sqrt(np.maximum(psi**2 + 2 * self.slope * exposure, 0))
        most = exposure / (_LEAST * self.first)
        return np.where(last > 0, 2 * exposure / (psi + last), most)

    def log_density(self, lengths: Array, failures: int) -> Array:
        """Score gaps, with a cap on the density of a zero gap.

        A zero gap is one too short to record, so its density counts for no more than that. Without
        this cap, one zero gap makes the likelihood unbounded as psi shrinks.

        Parameters
        ----------
        lengths
            The gaps, then the failure-free tail if there is one.
        failures
            How many of the lengths end in a failure.

        Returns
        -------
        Array
            The log of their joint density.
        """
        density = super().log_density(lengths, failures)
        zeros = np.flatnonzero(lengths[:failures] == 0)
        if not zeros.size:
            return density
        most = max(2 / lengths[lengths > 0].min(), failures / lengths.sum())
        excess: Array = np.log(np.maximum(self.hazard_rate(zeros.astype(float)) / most, 1)).sum(
            axis=-1
        )
        return density - excess

    def _psi(self, number: Values, age: Values) -> Array:
        return np.maximum(self.first + self.slope * number, _LEAST * self.first) + age

    @cached_property
    def _gamma_nodes(self) -> tuple[Array, Array]:
        """The gamma law of the rate as a few values and weights, evenly spaced in the log."""
        low = np.maximum(special.gammaincinv(self.alpha, 1e-10), 1e-12)
        logs = np.linspace(np.log(low), np.log(special.gammainccinv(self.alpha, 1e-10)), _NODES)
        offsets = logs - np.log(self.alpha)
        weights = np.exp(self.alpha * (offsets - np.expm1(offsets)))
        step = logs[1] - logs[0]
        weights[0] /= -np.expm1(-np.maximum(self.alpha - low, 1e-3) * step)  # the tail below it
        return np.exp(logs), weights / weights.sum(axis=0)


class LittlewoodVerrall(ParametricModel):
    """The Littlewood-Verrall model: gap i is exponential with a random rate.

    That rate is gamma with shape alpha and rate psi(i) = beta0 + beta1 i.

    References
    ----------
    Littlewood and Verrall. It is checked against surpyval's `LittlewoodVerrall`.
    """

    name = "littlewood-verrall"
    title = "Littlewood-Verrall (linear)"
    kinds = ("times",)
    parameter_names = tuple(_SHAPE)

    def build(self, parameters: Mapping[str, float]) -> ParetoGaps | None:
        alpha, beta0, beta1 = (parameters[name] for name in _SHAPE)
        allowed = alpha > 0 and beta0 + beta1 > 0
        return ParetoGaps(alpha, beta0 + beta1, beta1) if allowed else None

    def estimate(self, data: FailureData, estimator: Estimator) -> Fit:
        if estimator == "lsq":
            raise FitError(NO_SQUARES)
        n, mean_gap = data.failures, data.observed_until / data.failures
        require_observations(n, 3)
        lengths = rounded(data.lengths / mean_gap)

        def objective(values: dict[str, Array], _: Integers) -> Array:
            alpha, first, gain = (values[name] for name in _SHAPE)
            return -ParetoGaps(alpha, alpha * first, alpha * gain / n).log_density(lengths, n) / n

        def worsening(values: dict[str, Array], rows: Integers) -> Array:
            return objective({**values, "beta1": -values["beta1"] * values["beta0"]}, rows)

        constant = {"alpha": _STEADY, "beta0": 1, "beta1": 0}
        (best,) = search(_SHAPE, objective, n, [constant])
        alpha, first, gain = (best.values[name] for name in _SHAPE)
        if best.loss > 1 - 1e-8:  # the constant rate's loss is 1
            return self.no_growth(data, estimator)
        if gain == 0:
            (best,) = search({**_SHAPE, "beta1": _FALL}, worsening, n, [best.values])
            alpha, first, fall = (best.values[name] for name in _SHAPE)
            gain = 0.0 - fall * first
        status, reason = best.status, best.reason
        if gain <= 0:
            reason = "beta1 is not positive, so no growth: the gaps vary, but do not lengthen"
        elif alpha > 1e6:
            status = Status.BOUNDARY
            reason = "alpha has no bound: the gaps vary no more than exponential ones"
        process = ParetoGaps(alpha, alpha * first * mean_gap, alpha * gain * mean_gap / n)
        beta0, beta1 = float(process.first - process.slope), float(process.slope)
        parameters = {"alpha": alpha, "beta0": beta0, "beta1": beta1}
        return Fit(self, data, status, process, parameters, process.log_likelihood(data), reason)
