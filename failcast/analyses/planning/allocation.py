"""The numbers of an allocation."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from base_models import FailureCounts, Fit
from base_models.arrays import Array
from base_models.inference.uncertainty import Estimate
from failcast.analyses.planning.novelty import Novelty
from failcast.analyses.result import Result

CLEAR = 0.95  # the chance from which a difference counts as shown


@dataclass(frozen=True)
class Activity:
    """One test activity's part in an allocation.

    Attributes
    ----------
    amount : float
        How much of it to do in the next interval.
    unit_cost : float
        The cost of one unit.
    low, high : float
        Its bounds.
    coefficient : Estimate
        The effect of one unit, with its 90% interval; NaN if the fit had to leave it out.
    helps : float
        The posterior chance that more of it finds more faults.
    """

    amount: float
    unit_cost: float
    low: float
    high: float
    coefficient: Estimate
    helps: float

    @property
    def cost(self) -> float:
        """The cost of its amount."""
        return self.amount * self.unit_cost


@dataclass(frozen=True, repr=False, eq=False)
class Allocation(Result):
    """What `allocate` returns: how much of each activity to do in the next interval.

    Attributes
    ----------
    data : FailureCounts
        The log.
    fit : Fit
        The covariate model that was used.
    budget, find : float or None
        The goal that was given.
    activities : mapping of str to Activity
        From the one that pays best.
    expected : float
        The faults that the fitted model expects these amounts to find.
    quantiles : ndarray
        Of that number, at the levels 0.05, 0.1, 0.2, ..., 0.9 and 0.95. They include the
        uncertainty of the parameters.
    least : float
        The faults expected with every activity at its lower bound.
    reached : bool
        False if `find` is more than the bounds allow. The amounts then find the most.
    ties : tuple of tuple of str
        The pairs of activities of which the log cannot say which pays better.
    novelty : Novelty
        Where the amounts lie far outside what the log has seen.
    """

    data: FailureCounts
    fit: Fit
    budget: float | None
    find: float | None
    activities: Mapping[str, Activity]
    expected: float
    quantiles: Array
    least: float
    reached: bool
    ties: tuple[tuple[str, str], ...]
    novelty: Novelty

    @property
    def amounts(self) -> dict[str, float]:
        """The amount of each activity."""
        return {name: activity.amount for name, activity in self.activities.items()}

    @property
    def cost(self) -> float:
        """The cost of them all."""
        return sum(activity.cost for activity in self.activities.values())
