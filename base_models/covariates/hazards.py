"""How likely a fault that is still hidden is to be found in interval i.

Each law gives the log of -log(1 - q), where q is that chance, from the interval's number, the
covariates' effect beta . x, and one or two coordinates that may take any real value.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np
from scipy import special

from base_models.arrays import Array


class Hazard(ABC):
    name: str
    title: str
    parameters: tuple[str, ...] = ("b",)
    bounds: tuple[tuple[float, float], ...] = ((-30, 10),)  # of each coordinate
    shapes: tuple[float, ...] = ()  # where the search starts the second coordinate
    additive = False  # whether the first coordinate simply adds to the covariates' effect

    @abstractmethod
    def log_hazard(self, i: Array, effect: Array, *at: Array) -> Array: ...

    @abstractmethod
    def published(self, *at: Array) -> tuple[Array, ...]:
        """The parameters at these coordinates."""


class Cox(Hazard):
    """Proportional hazards in discrete time: q = 1 - (1 - h) ** exp(beta . x)."""

    def log_hazard(self, i: Array, effect: Array, *at: Array) -> Array:
        return effect + self.log_baseline(i, *at)

    @abstractmethod
    def log_baseline(self, i: Array, *at: Array) -> Array:
        """The log of -log(1 - h)."""


class Geometric(Cox):
    """h = b"""

    name, title, additive = "cox-geometric", "Cox, geometric baseline", True

    def log_baseline(self, i: Array, *at: Array) -> Array:
        return at[0] + 0 * i

    def published(self, *at: Array) -> tuple[Array, ...]:
        return (-np.expm1(-np.exp(at[0])),)


class NegativeBinomial(Cox):
    """h = i b^2 / (1 + b (i - 1))"""

    name, title = "cox-negative-binomial", "Cox, negative binomial baseline of order 2"

    def log_baseline(self, i: Array, *at: Array) -> Array:
        (b,) = self.published(*at)
        return _from_chance(i * b**2 / (1 + b * (i - 1)))

    def published(self, *at: Array) -> tuple[Array, ...]:
        return (special.expit(at[0]),)


class DiscreteWeibull2(Cox):
    """h = 1 - b^(2i - 1)"""

    name, title = "cox-discrete-weibull-2", "Cox, discrete Weibull baseline of order 2"
    additive = True

    def log_baseline(self, i: Array, *at: Array) -> Array:
        return at[0] + np.log(2 * i - 1)

    def published(self, *at: Array) -> tuple[Array, ...]:
        return (np.exp(-np.exp(at[0])),)


class DiscreteWeibull3(Cox):
    """h = 1 - exp(-c i^b). Below b = -1, some faults would never be found."""

    name, title = "cox-discrete-weibull-3", "Cox, discrete Weibull baseline of type III"
    parameters, bounds, shapes, additive = ("c", "b"), ((-60, 10), (-1, 10)), (0, 1), True

    def log_baseline(self, i: Array, *at: Array) -> Array:
        return at[0] + at[1] * np.log(i)

    def published(self, *at: Array) -> tuple[Array, ...]:
        return np.exp(at[0]), at[1]


class SDistribution(Cox):
    """h = p (1 - b^i)"""

    name, title = "cox-s-distribution", "Cox, S distribution baseline"
    parameters, bounds, shapes = ("p", "b"), ((-30, 15), (-20, 3)), (-3, -1, 1)

    def log_baseline(self, i: Array, *at: Array) -> Array:
        return _from_chance(special.expit(at[0]) * -np.expm1(-i * np.exp(at[1])))

    def published(self, *at: Array) -> tuple[Array, ...]:
        return special.expit(at[0]), np.exp(-np.exp(at[1]))


class TruncatedLogistic(Cox):
    """h = (1 - exp(-1/d)) / (1 + exp(-(i - c)/d))"""

    name, title = "cox-truncated-logistic", "Cox, truncated logistic baseline"
    parameters, bounds, shapes = ("c", "d"), ((-60, 20), (-2, 25)), (0.5, 2, 4)

    def log_baseline(self, i: Array, *at: Array) -> Array:
        pace = np.exp(-at[1])
        return _from_chance(-np.expm1(-pace) * special.expit(at[0] + i * pace))

    def published(self, *at: Array) -> tuple[Array, ...]:
        return -at[0] * np.exp(at[1]), np.exp(at[1])


class SalviaBollinger(Cox):
    """h = 1 - c / i"""

    name, title, parameters = "cox-salvia-bollinger", "Cox, Salvia-Bollinger baseline", ("c",)

    def log_baseline(self, i: Array, *at: Array) -> Array:
        return np.asarray(np.log(np.exp(at[0]) + np.log(i)))

    def published(self, *at: Array) -> tuple[Array, ...]:
        return (np.exp(-np.exp(at[0])),)


class GeneralisedSalviaBollinger(Cox):
    """h = 1 - c / ((i - 1) b + 1)"""

    name, title = "cox-gen-salvia-bollinger", "Cox, generalised Salvia-Bollinger baseline"
    parameters, bounds, shapes = ("c", "b"), ((-30, 10), (-40, 10)), (-8, -5, -2)

    def log_baseline(self, i: Array, *at: Array) -> Array:
        return np.asarray(np.log(np.exp(at[0]) + np.log1p((i - 1) * np.exp(at[1]))))

    def published(self, *at: Array) -> tuple[Array, ...]:
        return np.exp(-np.exp(at[0])), np.exp(at[1])


class Logit(Hazard):
    """q = expit(intercept + beta . x)"""

    name, title = "covariate-logit", "Logistic regression of the chance of detection"
    parameters, additive = ("intercept",), True

    def log_hazard(self, i: Array, effect: Array, *at: Array) -> Array:
        return np.log(np.logaddexp(0, at[0] + effect)) + 0 * i

    def published(self, *at: Array) -> tuple[Array, ...]:
        return at


class Probit(Logit):
    """q = Phi(intercept + beta . x)"""

    name, title = "covariate-probit", "Probit regression of the chance of detection"
    bounds = ((-8, 8),)

    def log_hazard(self, i: Array, effect: Array, *at: Array) -> Array:
        logs: Array = np.log(-special.log_ndtr(-at[0] - effect)) + 0 * i
        return logs


def _from_chance(h: Array) -> Array:
    return np.log(-np.log1p(-h))


HAZARDS = (
    Geometric(),
    NegativeBinomial(),
    DiscreteWeibull2(),
    DiscreteWeibull3(),
    SDistribution(),
    TruncatedLogistic(),
    SalviaBollinger(),
    GeneralisedSalviaBollinger(),
    Logit(),
    Probit(),
)
