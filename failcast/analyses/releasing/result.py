"""The numbers of a release decision."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from base_models import FailureData, Fit
from base_models.arrays import Array
from base_models.core.poisson import PoissonProcess
from failcast.analyses.planning.pace import Pace
from failcast.analyses.releasing.goals import Costs, Target
from failcast.analyses.result import MEDIAN, LogResult
from failcast.engine.strategy import Strategy
from failcast.keywords import USUAL_LEVEL

SURE = 0.9  # the chance at which a target counts as met, and a curve's growth as shown
EXPECTED = 2 / 3  # the chance of a falling rate from which auto gives dates
CURVE_LEVELS = (np.arange(200) + 0.5) / 200


class Verdict(StrEnum):
    """From the safest to the riskiest."""

    MET = "met"
    UNCONFIRMED = "unconfirmed"
    NOT_YET = "not-yet"
    OUT_OF_REACH = "out-of-reach"
    NO_GROWTH = "no-growth"


def verdict_of(chance: float, median: float, grows: bool, confirmed: bool = True) -> Verdict:
    """Name the outcome of a goal.

    Parameters
    ----------
    chance : float
        The chance that it is met already.
    median : float
        The median wait until it is met.
    grows : bool
        Whether failures can be counted on to get rarer.
    confirmed : bool, default True
        False withholds the verdict met.

    Returns
    -------
    Verdict
        The verdict.
    """
    if median == 0:
        return Verdict.MET if chance >= SURE and confirmed else Verdict.UNCONFIRMED
    if not grows:
        return Verdict.NO_GROWTH
    return Verdict.NOT_YET if np.isfinite(median) else Verdict.OUT_OF_REACH


@dataclass(frozen=True)
class ModelAnswer:
    """One model's own answer.

    Attributes
    ----------
    best_fit : float
        The wait, were its fitted parameters exact.
    chance_met : float
        The posterior chance that the goal is met already.
    quantiles : ndarray
        Of the wait, at the levels 0.05, 0.1, 0.2, ..., 0.9 and 0.95.
    curve : ndarray
        The same at 200 evenly spaced levels.
    interval : ndarray
        The two ends of the wait's central interval.
    """

    best_fit: float
    chance_met: float
    quantiles: Array
    curve: Array
    interval: Array


@dataclass(frozen=True)
class Answer:
    """The testing still needed, from the end of the log: 0 for none, inf if no end is in sight.

    Attributes
    ----------
    verdict : Verdict
        Whether the goal is met.
    chance_met : float
        The chance that it is met already.
    beyond_reach : float
        The chance that it takes longer than the curves are followed.
    quantiles : ndarray
        Of the wait, at the levels 0.05, 0.1, 0.2, ..., 0.9 and 0.95.
    curve : ndarray
        The same at 200 evenly spaced levels.
    failure_quantiles : ndarray
        Of the number of failures on the way.
    members : mapping of str to ModelAnswer
        Each growth curve's own answer. Under auto they only stand beside the verdict.
    interval : ndarray
        The two ends of the wait's central interval.
    failure_interval : ndarray
        The same for the failures on the way.
    """

    verdict: Verdict
    chance_met: float
    beyond_reach: float
    quantiles: Array
    curve: Array
    failure_quantiles: Array
    members: Mapping[str, ModelAnswer]
    interval: Array
    failure_interval: Array

    @property
    def wait(self) -> float:
        """The median of the testing still needed."""
        return float(self.quantiles[MEDIAN])


@dataclass(frozen=True)
class ForecastCheck:
    """What `forecast` says of the target at the end of the log.

    Attributes
    ----------
    reliability : float or None
        The chance of no failure in the mission.
    expected : float or None
        The failures expected in one target MTBF.
    agrees : bool
        Whether the target is met by these figures.
    """

    reliability: float | None
    expected: float | None
    agrees: bool


@dataclass(frozen=True, repr=False, eq=False)
class Release(LogResult):
    """What `release` returns: whether testing can stop, and when.

    Attributes
    ----------
    data : FailureData
        The log.
    strategy : Strategy
        The combination whose forecast gives the verdict (auto) or checks it (the others).
    target : Target or None
        The reliability or MTBF that was asked for.
    costs : Costs or None
        The costs that were given.
    life : float
        The time from the end of the log until the software is retired.
    reach : float
        How far past the log the curves were followed.
    to_target : Answer or None
        The testing needed to meet the target, if there is one.
    to_cheapest : Answer or None
        The testing that makes the total cost lowest, if there are costs.
    view : ForecastCheck or None
        The forecast's own figures for the target.
    fits : tuple of Fit
        The maximum-likelihood fit of each model.
    weights : mapping of str to float
        Each growth curve's weight: under auto, its posterior probability.
    growth : float
        The chance that failures are getting rarer.
    restart : float
        The posterior chance of a change point, after which the log began anew.
    dispersion : float
        The overdispersion: the variance of the counts over that of a Poisson process.
    asked_level : float or None
        The level of the intervals, if one was asked for.
    unused : tuple of str
        The models that were named, but are no members of the strategy.
    doubt : str or None
        The rule's own warning about its weights.
    pace : Pace or None
        On a log with effort or covariates: the pace of testing at which every time here holds.
    """

    pictures = ("curve",)

    data: FailureData
    strategy: Strategy
    target: Target | None
    costs: Costs | None
    life: float
    reach: float
    to_target: Answer | None
    to_cheapest: Answer | None
    view: ForecastCheck | None
    fits: tuple[Fit, ...]
    weights: Mapping[str, float]
    growth: float
    restart: float
    dispersion: float
    asked_level: float | None
    unused: tuple[str, ...] = ()
    doubt: str | None = None
    pace: Pace | None = None

    @property
    def level(self) -> float:
        """The chance that each interval holds."""
        return self.asked_level or USUAL_LEVEL

    @property
    def length(self) -> float:
        """How long testing has gone on; with a `pace`, how long it would have taken at that."""
        return (self.data if self.pace is None else self.pace.log).observed_until

    @property
    def method(self) -> str:
        """The name of the combination that was used, without its window."""
        return self.strategy.method

    @property
    def answer(self) -> Answer:
        """The answer for the target; without one, that for the costs."""
        answer = self.to_target or self.to_cheapest
        assert answer is not None
        return answer

    @property
    def verdict(self) -> Verdict:
        """The verdict of `answer`: met, unconfirmed, not-yet, out-of-reach or no-growth."""
        return self.answer.verdict

    @property
    def grows(self) -> bool:
        """Whether the chance that failures are getting rarer is high enough to give dates."""
        return self.growth >= (EXPECTED if self.strategy.adaptive else SURE)

    @property
    def risk(self) -> float:
        """The verdict's rank; within it, the wait, or else the chance and the mean rate."""
        answer, data = self.answer, self.data
        if answer.verdict is Verdict.NOT_YET:
            within = math.atan(math.log(answer.wait))
        else:
            rate = math.atan(math.log(data.failures / data.observed_until)) / 1e3
            within = rate - answer.chance_met
        return 10 * list(Verdict).index(answer.verdict) + within

    def total_cost(self, name: str, wait: float) -> float:
        """Work out the cost of the whole life cycle by one model's best fit.

        Parameters
        ----------
        name : str
            The model.
        wait : float
            The testing that is still done after the end of the log.

        Returns
        -------
        float
            The cost; inf without `costs`, or if testing never ends.
        """
        process = next(fit.process for fit in self.fits if fit.model.name == name)
        if self.costs is None or not isinstance(process, PoissonProcess) or math.isinf(wait):
            return math.inf
        now = self.length
        return self.costs.total(process, now + wait, now + self.life).item()
