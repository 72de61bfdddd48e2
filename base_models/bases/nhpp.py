"""The base of every model whose mean value is `scale * curve(t; shape)`."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import TypeAlias, cast

import numpy as np
from scipy import special

from base_models.arrays import Integers, quiet
from base_models.bases.parametric import ParametricModel
from base_models.core.curve import MAX_TOTAL_RATIO, GrowthCurve, is_unbounded
from base_models.core.model import Estimator, Fit, Status, Walk
from base_models.core.poisson import PoissonProcess
from base_models.core.process import GrowthProcess
from base_models.data import FailureData, FailureTimes
from base_models.errors import FitError
from base_models.fitting import estimation
from base_models.fitting.estimation import Embed
from base_models.fitting.search import Optimum

# Simpler models, each with the function that turns its shape into this model's; None for a limit.
Nests: TypeAlias = Mapping["NHPP", Embed | None]

_RELATIVE = "its parameters are given with the length of the log as the unit of time"


class NHPP(GrowthCurve, ParametricModel):
    """A non-homogeneous Poisson process: name the shape parameters and write the curve.

    The mean value function is m(t) = a curve(t; shape). Intensity, likelihoods, fitting, prediction
    and simulation follow from it. Write the curve with NumPy, because time and the parameters both
    arrive as arrays.

    Attributes
    ----------
    name
        What commands and results call it.
    shape
        The parameters of the curve, each declared by `rate`, `duration` or `number`.

    Examples
    --------
    >>> from base_models import rate
    >>> class Hyperbolic(NHPP):
    ...     name = "hyperbolic"
    ...     shape = {"b": rate()}
    ...     def curve(self, t, b):
    ...         return b * t / (1 + b * t)
    >>> float(Hyperbolic().with_parameters(a=10, b=0.5).mean_value(2))
    5.0
    """

    def nests(self) -> Nests:
        """Name the nested models, which seed the search and never fit better.

        Returns
        -------
        Nests
            Each simpler model with the function that turns its shape into this model's, or with
            None if it is only a limit.
        """
        return {}

    def nested_models(self) -> Iterator[NHPP]:
        """Follow `nests` all the way down.

        Yields
        ------
        NHPP
            The models that this one nests, and those that they nest.
        """
        for nested in self.nests():
            yield nested
            yield from nested.nested_models()

    @property
    def parameter_names(self) -> tuple[str, ...]:
        """The parameters as the literature names them."""
        return tuple(self.published(1.0, dict.fromkeys(self.shape, 0.5)))

    @property
    def parameter_count(self) -> int:
        """The number of free parameters: the scale and the shape."""
        return 1 + len(self.shape)

    def with_parameters(self, **parameters: float) -> PoissonProcess:
        """Give the parameters values.

        Parameters
        ----------
        **parameters
            The published parameters, or those of a fit that ended in a limit.

        Returns
        -------
        PoissonProcess
            The process.

        Raises
        ------
        InputError
            If a name is wrong, or a value is outside the model's domain.
        """
        return cast(PoissonProcess, super().with_parameters(**parameters))

    def build(self, parameters: Mapping[str, float]) -> PoissonProcess | None:
        """Make the process of some published parameters.

        Parameters
        ----------
        parameters
            Values of the published parameters, by name.

        Returns
        -------
        PoissonProcess | None
            The process; None if the values are outside the domain.
        """
        try:
            scale, shape = self.unpublished(parameters)
        except (ArithmeticError, ValueError):
            return None
        allowed = scale > 0 and self._allows(shape)
        return PoissonProcess(self, scale, shape, self.unit) if allowed else None

    @quiet
    def build_limit(self, parameters: Mapping[str, float]) -> GrowthProcess | None:
        """Make the process of a fit that ended in a limit.

        Parameters
        ----------
        parameters
            A lone `rate`, a nested model's parameters with its name in front, or a shape with its
            `time_unit` and the failures `expected` in that.

        Returns
        -------
        GrowthProcess | None
            The process; None if the names are none of those.
        """
        if set(parameters) == {"time_unit", "expected", *self.shape}:
            shape = {name: parameters[name] for name in self.shape}
            sizes = parameters["time_unit"], parameters["expected"]
            if not (all(0 < size < math.inf for size in sizes) and self._allows(shape)):
                raise self.meaningless(parameters)
            scale = parameters["expected"] / self.curve(np.ones(()), **shape)
            unbounded = bool(is_unbounded(self, shape))
            return PoissonProcess(self, scale, shape, parameters["time_unit"], unbounded)
        for limit in self.nested_models():
            own = {name.removeprefix(f"{limit.name}."): value for name, value in parameters.items()}
            if own and not own.keys() & parameters.keys():
                return limit.with_parameters(**own)
        return super().build_limit(parameters)

    def estimate_shape(self, data: FailureData, estimator: Estimator) -> Optimum:
        """Estimate the shape, with the scale profiled out.

        Parameters
        ----------
        data
            The failure log.
        estimator
            Maximum likelihood ("mle"), or least squares on the cumulative counts ("lsq").

        Returns
        -------
        Optimum
            The optimum, on the clock where the log ends at 1.

        Raises
        ------
        FitError
            If there is none.
        """
        optimum = estimation.search_shape(self, data, estimator, self._nested(data, estimator))
        estimation.known_optima(data)[self.identity, estimator] = optimum
        return optimum

    def estimate(self, data: FailureData, estimator: Estimator) -> Fit:
        """Estimate the shape, and then the scale in closed form.

        Parameters
        ----------
        data
            The failure log.
        estimator
            Maximum likelihood ("mle"), or least squares on the cumulative counts ("lsq").

        Returns
        -------
        Fit
            The fit.

        Raises
        ------
        FitError
            If there is no estimate.
        """
        optimum = self.estimate_shape(data, estimator)
        if optimum.status is Status.NO_GROWTH:
            return self.no_growth(data, estimator)
        scale = estimation.best_scale(optimum.limit or self, optimum.values, data, estimator)
        process, parameters, reason = self.describe(scale, optimum, data.observed_until)
        log_likelihood = process.log_likelihood(data)
        if not math.isfinite(log_likelihood):
            raise FitError("its best curve gives this log no finite likelihood")
        return Fit(self, data, optimum.status, process, parameters, log_likelihood, reason)

    @quiet
    def walk(self, data: FailureData, origins: Integers) -> Walk:
        """Refit at each origin. A curve with one parameter is searched at all of them at once.

        Parameters
        ----------
        data
            The failure log.
        origins
            Origins to forecast from; origin i is the moment after i steps of the log.

        Returns
        -------
        Walk
            The fits, each from the log up to its own origin.
        """
        plain = type(self).estimate is NHPP.estimate and not self.nests()
        if plain and len(self.shape) == 1 and data.kind in self.kinds:
            try:
                return self._walk_at_once(data, origins)
            except Exception:  # the plain fits then fail one by one, each with its reason
                pass
        return super().walk(data, origins)

    def describe(
        self, scale: float, shape: Optimum, end: float
    ) -> tuple[PoissonProcess, dict[str, float], str]:
        """Express an estimate as a process, as parameters that rebuild it, and in words.

        A scale that ran away is not shown, nor a parameter that overflows in the log's unit. The
        log's length is then the `time_unit`, and the failures `expected` in it replace the scale.

        Parameters
        ----------
        scale
            The estimated scale.
        shape
            The estimated shape.
        end
            The length of the log.

        Returns
        -------
        tuple[PoissonProcess, dict[str, float], str]
            The process, the parameters, and the reason for the status.
        """
        curve, values = shape.limit or self, shape.values
        settled = shape.status is Status.OK
        unbounded = not settled and bool(is_unbounded(curve, values))
        process = PoissonProcess(curve, scale, values, end, unbounded)
        expected = float(scale * curve.curve(np.ones(()), **values))
        runaway = unbounded or (not settled and scale > MAX_TOTAL_RATIO * expected)
        parameters, reason = None if runaway else _published(process, expected), shape.reason
        if not parameters:
            parameters = {"time_unit": end, "expected": expected, **values}
            reason = f"{reason}; {_RELATIVE}" if reason else _RELATIVE
        prefix = f"{curve.name}." if shape.limit else ""
        return process, {prefix + name: float(x) for name, x in parameters.items()}, reason

    def _nested(self, data: FailureData, estimator: Estimator) -> Iterator[estimation.Nested]:
        for model, embed in self.nests().items():
            known = estimation.known_optima(data).get((model.identity, estimator))
            with suppress(FitError):
                yield model, embed, known or model.estimate_shape(data, estimator)

    def _allows(self, shape: Mapping[str, float]) -> bool:
        return all(self.shape[name].allows(value) for name, value in shape.items())

    def _head(self, data: FailureData, origin: int) -> FailureData:
        return estimation.shared_head(data, origin)

    def _walk_at_once(self, data: FailureData, origins: Integers) -> Walk:
        seen, ends = data.seen[origins], data.edges[origins]
        ready = (seen > 0) & (ends > 0) & (np.minimum(origins, len(data.outcomes)) > 1)
        (name,) = self.shape
        optima = estimation.search_shapes(self, data, origins[ready])
        values, losses = np.full((2, len(origins)), np.nan)
        status, reasons = np.empty((2, len(origins)), dtype=object)
        for column, optimum in zip(np.flatnonzero(ready), optima, strict=True):
            status[column], reasons[column] = optimum.status, optimum.reason
            if math.isfinite(optimum.loss):
                values[column], losses[column] = optimum.values[name], optimum.loss
        early = super().walk(data, origins[~ready])
        status[~ready], reasons[~ready] = early.status, early.reasons
        if isinstance(data, FailureTimes):
            constant = seen * np.log(ends)
        else:
            constant = np.append(0, special.gammaln(data.outcomes + 1).cumsum())[origins]
        log_likelihood = seen * (np.log(seen) - 1 - losses) - constant
        shape = {name: values}
        scale = seen / self.curve(np.ones(()), **shape)
        process = PoissonProcess(self, scale, shape, ends, is_unbounded(self, shape))
        return Walk(process, status, reasons, 2 * self.parameter_count - 2 * log_likelihood)


def _published(process: PoissonProcess, expected: float) -> dict[str, float] | None:
    """The published parameters; None if floating point cannot hold them in this unit."""
    curve = process.model
    end = float(process.unit) / curve.unit
    shape = curve.in_real_time(process.shape, end)
    scale = float(expected / curve.curve(np.asarray(end), **shape))
    sizes = [scale, *(abs(shape[name]) for name in shape if process.shape[name] != 0)]
    return curve.published(scale, shape) if all(1e-200 < x < 1e200 for x in sizes) else None
