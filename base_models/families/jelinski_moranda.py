"""Jelinski-Moranda: N faults, each found at the rate phi."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from base_models.arrays import Array, Integers, Values, quiet
from base_models.bases.parametric import ParametricModel
from base_models.core.curve import MAX_TOTAL_RATIO
from base_models.core.model import Estimator, Fit, Status
from base_models.core.outlook import Outlook
from base_models.core.parameters import Parameter, rate
from base_models.core.process import GrowthProcess
from base_models.core.special import exp_cdf
from base_models.data import FailureData, FailureTimes
from base_models.errors import FitError
from base_models.fitting.estimation import too_few
from base_models.fitting.losses import cumulative_counts, log_squared_error
from base_models.fitting.search import search

_NONE_LEFT = "the best fit has no faults left, so it forecasts no further failure"


@dataclass(frozen=True)
class BinomialOutlook(Outlook):
    """The predictive distribution of the Jelinski-Moranda model.

    Each of the faults `left` comes at the rate `phi`, and a part of one at that part of it.
    """

    left: Values
    phi: Values

    @quiet
    def count_cdf(self, count: Values, x: Values) -> Array:
        beyond = np.subtract(self.left, count)
        cdf = special.betaincc(
            np.add(count, 1.0), np.maximum(beyond, 1e-300), exp_cdf(self.phi * x)
        )
        return np.where(beyond <= 0, 1.0, np.where(np.equal(count, 0), self.reliability(x), cdf))

    @quiet
    def log_count_probability(self, count: Values, x: Values) -> Array:
        beyond = np.subtract(self.left, count)
        ways = -np.log1p(self.left) - special.betaln(np.add(count, 1.0), beyond + 1)
        hidden = np.where(beyond == 0, 0, beyond * self.phi * x)
        inside = ways + special.xlogy(count, exp_cdf(self.phi * x)) - hidden
        if not (beyond < 0).any():
            return np.asarray(inside)
        return np.where(beyond < 0, super().log_count_probability(count, x), inside)

    def mean_count(self, x: Values) -> Array:
        """Evaluate (N - n) (1 - exp(-phi x)).

        Parameters
        ----------
        x
            The length of the coming stretch of time. It may be infinite.

        Returns
        -------
        Array
            The expected failures; with less than one fault left, the probability that it comes.
        """
        return np.maximum(self.left * exp_cdf(self.phi * x), self.wait_cdf(x))

    @quiet
    def log_survival(self, x: Values) -> Array:
        return np.where(np.equal(self.left, 0), 0.0, -self.left * self.phi * x)

    @quiet
    def wait_cdf(self, x: Values, k: Values = 1) -> Array:
        """Evaluate the distribution function of a waiting time.

        A part of a fault can take so long that exp(-phi x) underflows, so this works in logs there.

        Parameters
        ----------
        x
            The length of the coming stretch of time. It may be infinite.
        k
            Which of the coming failures, counted from 1.

        Returns
        -------
        Array
            The probability that the k-th next failure comes within x.
        """
        last, depth = np.subtract(self.left, k) + 1, np.multiply(self.phi, x)
        early = special.betainc(k, np.maximum(last, 1e-300), exp_cdf(depth))
        late = exp_cdf(last * depth + np.log(last) + special.betaln(k, last))
        return np.where(last <= 0, 0.0, np.where(depth > 25, late, early))

    @quiet
    def typical_wait(self) -> Array:
        return np.divide(1, self.left * self.phi)

    @quiet
    def typical_waits(self, failures: int) -> Array:
        removed = np.arange(failures).reshape(-1, *[1] * self.typical_wait().ndim)
        return np.cumsum(1 / (np.maximum(self.left - removed, 0) * self.phi), axis=0)


@dataclass(frozen=True)
class BinomialProcess(GrowthProcess):
    """A fixed number of `faults`, each found at the rate `phi`."""

    faults: Values
    phi: Values

    batch_key = ()

    def mean_value(self, t: Values) -> Array:
        return self.faults * exp_cdf(self.phi * t)

    def intensity(self, t: Values) -> Array:
        return self.faults * self.phi * np.exp(np.negative(self.phi * t))

    @quiet
    def log_likelihood(self, data: FailureData) -> float:
        left = np.maximum(self.faults - data.seen[:-1], 0)
        if isinstance(data, FailureTimes):
            rates = self.phi * left
            return float(np.log(rates[: data.failures]).sum() - rates @ data.lengths)
        steps = BinomialOutlook(left, self.phi)
        return float(steps.log_count_probability(data.outcomes, data.lengths).sum())

    def simulate(self, until: float, rng: np.random.Generator) -> Array:
        whole, part = divmod(float(self.faults), 1)
        if not part and whole < 2**53:
            shares = rng.uniform(size=rng.binomial(int(whole), exp_cdf(self.phi * until)))
            return -np.log1p(-np.sort(shares) * exp_cdf(self.phi * until)) / self.phi
        expected = float(self.mean_value(until))
        left = self.faults - np.arange(min(whole + 1, int(expected + 12 * expected**0.5 + 50)))
        times: Array = np.cumsum(rng.exponential(1 / (self.phi * left)))
        return times[times <= until]

    def outlook(self, data: FailureData, origins: Integers) -> BinomialOutlook:
        return BinomialOutlook(np.maximum(self.faults - data.seen[origins], 0.0), self.phi)


class JelinskiMoranda(ParametricModel):
    """The Jelinski-Moranda model: gap i is exponential with rate phi (N - i + 1).

    N is the number of faults. It need not be whole, but is at least the failures seen. The mean
    value function is N (1 - exp(-phi t)).

    References
    ----------
    Jelinski and Moranda. It is checked against surpyval's `JelinskiMoranda`.
    """

    name = "jm"
    title = "Jelinski-Moranda"
    parameter_names = ("N", "phi")

    def build(self, parameters: Mapping[str, float]) -> BinomialProcess | None:
        faults, phi = parameters["N"], parameters["phi"]
        return BinomialProcess(faults, phi) if faults > 0 and phi > 0 else None

    def estimate(self, data: FailureData, estimator: Estimator) -> Fit:
        status, reason = Status.OK, ""
        if estimator == "mle" and isinstance(data, FailureTimes):
            faults, phi = _solve(data)
        else:
            faults, phi, status, reason = _search(data, estimator)
        if faults > MAX_TOTAL_RATIO * data.failures:
            return self.no_growth(data, estimator)
        if faults == data.failures:
            status, reason = Status.BOUNDARY, _NONE_LEFT
        process = BinomialProcess(faults, phi / data.observed_until)
        parameters = {"N": faults, "phi": phi / data.observed_until}
        return Fit(self, data, status, process, parameters, process.log_likelihood(data), reason)


def _solve(data: FailureTimes) -> tuple[float, float]:
    """N, and phi on the clock where the log ends at 1. The equation is solved for u = 1 / N."""
    n, spent = data.failures, float(data.times.sum() / data.observed_until)
    if spent == 0:
        raise FitError("its likelihood has no maximum when every failure is at time 0")
    if spent >= (n + 1) / 2 * (1 - 1e-9):
        return math.inf, 0.0
    before = np.arange(n)
    lead = before - (n - spent)
    if (lead / (n - before)).sum() <= 0:
        return float(n), n / spent
    low, high, u = 0.0, 1 / n, 0.5 / n
    for _ in range(100):
        rest = 1 - before * u
        terms = lead / rest
        value = terms.sum()
        low, high = (u, high) if value < 0 else (low, u)
        step = value / (terms @ (before / rest))
        if abs(step) < 1e-12 * u or high - low < 1e-15 * u:
            break
        u = u - step if low < u - step < high else (low + high) / 2
    return float(1 / u), float(n / (1 / u - n + spent))


def _search(data: FailureData, estimator: Estimator) -> tuple[float, float, Status, str]:
    """Search for N / n - 1, the faults left for each one seen, and the first intensity."""
    if reason := too_few(len(data.outcomes), 2):
        raise FitError(reason)
    n, lengths = data.failures, data.lengths / data.observed_until
    times, seen = cumulative_counts(data)

    def objective(values: dict[str, Array], _: Integers) -> Array:
        faults, phi = n * (1 + values["N"]), values["phi"] / (1 + values["N"])
        if estimator == "lsq":
            return log_squared_error(faults * exp_cdf(phi * times), seen)
        steps = BinomialOutlook(faults - data.seen[:-1], phi)
        loss: Array = -steps.log_count_probability(data.outcomes, lengths).sum(axis=-1) / n
        return loss

    shape = {"N": Parameter(0, MAX_TOTAL_RATIO, (0.01, 5), knee=0.03), "phi": rate()}
    (best,) = search(shape, objective)
    left = best.values["N"]
    return n * (1 + left), best.values["phi"] / (1 + left), best.status, best.reason
