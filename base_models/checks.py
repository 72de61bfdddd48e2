"""The checks that every model must pass, built in or not."""

import math
import pickle
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from base_models.arrays import Array, Values, quiet
from base_models.bases.nhpp import NHPP
from base_models.bases.parametric import ParametricModel
from base_models.core.model import Fit, Model
from base_models.core.poisson import PoissonProcess
from base_models.core.process import GrowthProcess
from base_models.data import FailureData, FailureTimes
from base_models.errors import FitError
from base_models.fitting.estimation import require_arrays
from base_models.registry import get_model

_END = 50.0  # of the logs that the checks use
_TIMES = _END * np.array([0.07, 0.23, 0.42, 0.63, 0.97, 1.63])  # none at the end of an interval
_HORIZONS = _END * np.array([0.01, 0.05, 0.2])
_FACTOR = 3600.0
_SIMULATED = 200
_DECLARE = (
    "with_parameters gives another forecast. Declare each parameter by its unit "
    "(rate, duration or number), and keep every other unit of time out of the curve"
)
_RISE = "rise is not the gain of the curve"
_TIME_TO_RISE = "time_to_rise does not invert the curve"


class CheckError(AssertionError):
    """A model failed `check_model`. The message has a line for each failed check."""


@quiet
def check_model(model: str | Model | type[Model]) -> list[str]:
    """Run the checks that every model must pass.

    The logs are simulated from a fixed seed.

    Parameters
    ----------
    model
        A name, a model class or a model.

    Returns
    -------
    list[str]
        The names of the checks that have meaning for this model, all of which passed.

    Raises
    ------
    CheckError
        With a line for each check that failed, and how.

    Examples
    --------
    >>> check_model("go")
    ['fits', 'forecasts', 'units', 'pickles', 'walks', 'rebuilds', 'slope', 'recovery']
    """
    trial = _Trial(get_model(model))
    passed, problems = [], []
    for name, check in trial.checks():
        try:
            check()
            passed.append(name)
        except (CheckError, FitError) as error:
            problems.append(f"- {name}: {error}")
        except Exception as error:
            problems.append(f"- {name}: it raised {type(error).__name__}: {error}")
        if not passed:  # the other checks need its fits
            break
    if problems:
        raise CheckError("\n".join([f"{trial.model.name} fails these checks:", *problems]))
    return passed


class _Trial:
    """One model, and its fit to a log of each kind that it takes."""

    def __init__(self, model: Model) -> None:
        self.model = model

    def checks(self) -> Iterator[tuple[str, Callable[[], None]]]:
        yield "fits", self.it_fits
        yield "forecasts", self.forecasts_agree
        yield "units", self.units_do_not_matter
        yield "pickles", self.it_pickles
        yield "walks", self.walk_matches_fits
        if isinstance(self.model, ParametricModel):
            yield "rebuilds", self.parameters_rebuild_the_fit
        if isinstance(self.fits[0].process, GrowthProcess):
            yield "slope", self.intensity_is_the_slope
            yield "recovery", self.simulation_is_recovered

    @cached_property
    def fits(self) -> list[Fit]:
        return [self._fit(data) for data in _ordinary_logs() if data.kind in self.model.kinds]

    @cached_property
    def truth(self) -> GrowthProcess:
        """A process to simulate: the curve at ordinary values of its shape, or else a fit."""
        if not isinstance(self.model, NHPP):
            assert isinstance(self.fits[0].process, GrowthProcess)
            return self.fits[0].process
        middle = {
            name: p.grid[len(p.grid) // 2] if p.grid else float(p.value(p.corners[2:].mean()))
            for name, p in self.model.shape.items()
        }
        unscaled = PoissonProcess(self.model, 1.0, middle, _END)
        return replace(unscaled, scale=_SIMULATED / unscaled.mean_value(_END))

    def it_fits(self) -> None:
        if isinstance(self.model, NHPP):
            require_arrays(self.model)
        for fit in self.fits:
            if isinstance(fit.process, GrowthProcess):
                _require(math.isfinite(fit.aic), f"its AIC on {fit.data.kind} is {fit.aic}")
                found = fit.process.log_likelihood(fit.data)
                _same(fit.log_likelihood, found, "the fit's log-likelihood is not its process's")

    def forecasts_agree(self) -> None:
        for fit in self.fits:
            outlook = fit.outlook()
            _require(outlook.typical_wait() > 0, "its typical wait is not a positive number")
            cdf = outlook.count_cdf(np.arange(6.0)[:, None], _HORIZONS)
            rising = (np.diff(cdf, axis=0) >= -1e-6).all() and (np.diff(cdf, axis=1) <= 1e-6).all()
            proper = rising and cdf.min() >= 0 and cdf.max() <= 1 + 1e-9
            _require(proper, "count_cdf is no chance that rises with count and falls with time")
            _same(outlook.reliability(_HORIZONS), cdf[0], "reliability is not count_cdf(0)", 1e-3)
            means = outlook.mean_count(np.append(_HORIZONS, np.inf))
            ordered = means[0] >= 0 and (means[1:] >= means[:-1] * (1 - 1e-9)).all()
            _require(ordered, f"mean_count must rise with the horizon, up to inf, but is {means}")
            wait = outlook.wait_quantile(0.3)
            if np.isfinite(wait):
                _same(outlook.wait_cdf(wait), 0.3, "wait_quantile does not invert wait_cdf", 1e-3)

    def units_do_not_matter(self) -> None:
        for fit in self.fits:
            other = self._fit(_ordinary_logs()[fit.data])
            problem = f"with {fit.data.kind} in seconds instead of hours"
            _same(_forecast(other, _FACTOR), _forecast(fit), f"{problem}, the forecast changes")
            if isinstance(other.model, ParametricModel):
                rebuilt = replace(other, process=other.model.with_parameters(**other.parameters))
                _same(_forecast(rebuilt, _FACTOR), _forecast(fit), f"{problem}, {_DECLARE}")

    def it_pickles(self) -> None:
        fit = self.fits[0]
        try:
            model, copy = pickle.loads(pickle.dumps((self.model, fit)))
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise CheckError(
                f"workers cannot receive it ({error}). Define the class at the top level of a "
                "module, and keep no lambda or open file in it"
            ) from error
        _same(_forecast(copy), _forecast(fit), "its fit changes when pickled")
        _same(_forecast(model.fit(fit.data)), _forecast(fit), "a second fit differs from the first")

    def walk_matches_fits(self) -> None:
        """A walk sees the whole log, but must use only what came before each origin."""
        for fit in self.fits:
            origins = np.array([fit.data.last_origin * 3 // 4])
            walk = self.model.walk(fit.data, origins)
            walked = walk.process.outlook(fit.data, origins).mean_count(_HORIZONS[:, None])
            plain = self._fit(fit.data.head(origins[0])).outlook().mean_count(_HORIZONS)
            _same(walked[:, 0], plain, "its walk differs from a fit to the log up to the origin")

    def parameters_rebuild_the_fit(self) -> None:
        for fit in self.fits:
            assert isinstance(fit.model, ParametricModel)
            rebuilt = replace(fit, process=fit.model.with_parameters(**fit.parameters))
            _same(_forecast(rebuilt), _forecast(fit), f"with the fit's parameters, {_DECLARE}")

    def intensity_is_the_slope(self) -> None:
        process, step = self.truth, 1e-4 * _TIMES
        start, means = process.mean_value(0.0), process.mean_value(_TIMES)
        _require(abs(start) <= 1e-9 * abs(means[-1]), f"the mean value at 0 is {start:g}, not 0")
        dense = process.mean_value(np.linspace(0, 2 * _END, 41))
        _require((np.diff(dense) >= -1e-9 * means[-1]).all(), "the mean value falls, or is NaN")
        after, before = process.mean_value(_TIMES + step), process.mean_value(_TIMES - step)
        slopes = (after - before) / (2 * step)
        floor = 1e-4 * means[-1] / _END
        problem = "the intensity is not the slope of the mean value"
        _same(process.intensity(_TIMES) + floor, slopes + floor, problem, 1e-3)
        if isinstance(process, PoissonProcess):
            _same(process.rise(_TIMES[0], _TIMES[1:] - _TIMES[0]), means[1:] - means[0], _RISE)
            _same(process.time_to_rise(0.0, means[:3]), _TIMES[:3], _TIME_TO_RISE)

    def simulation_is_recovered(self) -> None:
        """Parameters may trade off, so this compares what they give: likelihood and curve."""
        times = self.truth.simulate(_END, np.random.default_rng(11))
        expected = self.truth.mean_value(_TIMES[:-1])
        noise = 4 * math.sqrt(expected[-1])
        off = np.abs(np.searchsorted(times, _TIMES[:-1]) - expected).max()
        _require(off < noise, f"simulated counts are {off:.0f} away from the mean value")
        for data in (log for log in _logs(times) if log.kind in self.model.kinds):
            fit = self._fit(data)
            assert isinstance(fit.process, GrowthProcess)
            gain = fit.log_likelihood - self.truth.log_likelihood(data)
            problem = f"on simulated {data.kind}, the fit's log-likelihood is {abs(gain):.3g}"
            _require(gain > -1e-4, f"{problem} below that of the true parameters")
            limit = 10 + 2 * self.model.parameter_count  # far out in chi-square's tail
            _require(gain < limit, f"{problem} above the truth's, too much for chance")
            off = np.abs(fit.process.mean_value(_TIMES[:-1]) - expected).max()
            _require(off < noise, f"on simulated {data.kind}, the fit is {off:.0f} failures off")

    def _fit(self, data: FailureData) -> Fit:
        fit = self.model.fit(data)
        _require(fit.process is not None, f"it has no fit to ordinary {data.kind}: {fit.reason}")
        return fit


@cache
def _ordinary_logs() -> dict[FailureData, FailureData]:
    """Logs whose rate first rises and then falls, each with its twin in another unit."""
    times = np.sort(np.random.default_rng(5).gamma(1.3, _END / 4, 70))
    return {log: log.rescaled(_FACTOR) for log in _logs(times[times < _END])}


def _logs(times: Array) -> tuple[FailureData, FailureData]:
    log = FailureTimes(times, _END)
    return log, log.binned(_END / 25)


def _forecast(fit: Fit, factor: float = 1.0) -> Array:
    outlook, horizons = fit.outlook(), _HORIZONS * factor
    return np.append(outlook.mean_count(horizons), outlook.reliability(horizons[0]))


def _require(holds: object, problem: str) -> None:
    if not holds:
        raise CheckError(problem)


def _same(actual: Values, expected: Values, problem: str, tolerance: float = 1e-4) -> None:
    found, wanted = (np.ravel(values) for values in np.broadcast_arrays(actual, expected))
    wrong = np.flatnonzero(~np.isclose(found, wanted, rtol=tolerance, atol=1e-9))
    if wrong.size:
        raise CheckError(f"{problem} ({found[wrong[0]]:.6g} against {wanted[wrong[0]]:.6g})")
