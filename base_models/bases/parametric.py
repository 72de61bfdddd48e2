"""Models that a few named numbers turn into a process."""

import math
from abc import abstractmethod
from collections.abc import Mapping

from base_models.core.curve import Line
from base_models.core.model import Estimator, Fit, Model, Status
from base_models.core.poisson import PoissonProcess
from base_models.core.process import GrowthProcess
from base_models.data import FailureData
from base_models.errors import InputError
from base_models.fitting.estimation import NO_GROWTH, best_scale


class ParametricModel(Model):
    """A model for which `fit.model.with_parameters(**fit.parameters)` rebuilds any fit."""

    @property
    @abstractmethod
    def parameter_names(self) -> tuple[str, ...]:
        """The parameters as the literature names them."""

    @abstractmethod
    def build(self, parameters: Mapping[str, float]) -> GrowthProcess | None:
        """The process with these published parameters; None if they are outside the domain."""

    @property
    def parameter_count(self) -> int:
        return len(self.parameter_names)

    def with_parameters(self, **parameters: float) -> GrowthProcess:
        """The process with these values of the published parameters.

        A fit that ended in a limit has other parameters, such as a lone `rate`. Those work too.
        """
        if set(parameters) == set(self.parameter_names):
            finite = all(math.isfinite(value) for value in parameters.values())
            if finite and (process := self.build(parameters)):
                return process
            raise self.meaningless(parameters)
        if process := self.build_limit(parameters):
            return process
        raise InputError(
            f"{self.name} takes {', '.join(self.parameter_names)}, "
            f"but got {', '.join(parameters) or 'nothing'}."
        )

    def build_limit(self, parameters: Mapping[str, float]) -> GrowthProcess | None:
        """The process of a fit that ended in a limit; None if these are not its parameters."""
        if set(parameters) != {"rate"}:
            return None
        if not 0 < parameters["rate"] < math.inf:
            raise self.meaningless(parameters)
        return PoissonProcess(Line(), parameters["rate"], {})

    def meaningless(self, parameters: Mapping[str, float]) -> InputError:
        values = ", ".join(f"{name}={value:g}" for name, value in parameters.items())
        return InputError(
            f"{self.name} has no meaning at {values}. Rates and totals must be positive "
            "and finite, and shares between 0 and 1."
        )

    def no_growth(self, data: FailureData, estimator: Estimator) -> Fit:
        """This model's fit when its optimum is the constant-rate limit."""
        expected, end = best_scale(Line(), {}, data, estimator), data.observed_until
        process, parameters = PoissonProcess(Line(), expected, {}, end), {"rate": expected / end}
        log_likelihood = process.log_likelihood(data)
        return Fit(self, data, Status.NO_GROWTH, process, parameters, log_likelihood, NO_GROWTH)
