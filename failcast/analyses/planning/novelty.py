"""Where planned testing lies far outside what a log has seen."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from base_models import FailureCounts
from base_models.arrays import Array
from base_models.covariates.schedule import amounts_of, usual_length

_FAR = 1.5  # times the most, or a share of the least, that the log has seen
_UNUSUAL = 2.0  # times the distance of the log's most unusual interval from its mean


@dataclass(frozen=True)
class Novelty:
    """The ways in which a forecast under some amounts is an extrapolation.

    Attributes
    ----------
    above, below : mapping of str to tuple of float
        For each activity that goes far outside its range: the amount, and the end of that range.
    mix : bool
        Whether amounts that are in range come in a mix that the log has not seen.
    """

    above: Mapping[str, tuple[float, float]]
    below: Mapping[str, tuple[float, float]]
    mix: bool

    @classmethod
    def of(cls, data: FailureCounts, plan: Mapping[str, Array]) -> Novelty:
        """Compare a plan with a log.

        Parameters
        ----------
        data : FailureCounts
            The log.
        plan : mapping of str to ndarray
            The amounts of its activities in each coming interval.

        Returns
        -------
        Novelty
            What is new in the plan.
        """
        done = amounts_of(data, list(plan)) * (usual_length(data) / data.lengths)[:, None]
        planned = np.transpose(list(plan.values()))
        above, below = {}, {}
        for name, past, coming in zip(plan, done.T, planned.T, strict=True):
            if coming.max() > _FAR * past.max():
                above[name] = float(coming.max()), float(past.max())
            if coming.min() < past.min() / _FAR and coming.min() < past.min() - past.std() / 2:
                below[name] = float(coming.min()), float(past.min())
        mix = len(plan) > 1 and not above and not below and _unusual(done, planned)
        return cls(above, below, mix)


def _unusual(done: Array, planned: Array) -> bool:
    """By Mahalanobis' distance. Activities that have always moved together leave no room."""
    spreads = done.std(axis=0)
    varied = spreads > 1e-9 * done.max(axis=0)
    if varied.sum() < 2:
        return False
    past, coming = (
        (rows - done.mean(axis=0))[:, varied] / spreads[varied] for rows in (done, planned)
    )
    inverse = np.linalg.inv(past.T @ past / len(past) + 1e-4 * np.eye(varied.sum()))
    seen, asked = ((rows @ inverse * rows).sum(axis=1).max() for rows in (past, coming))
    return bool(asked > _UNUSUAL**2 * seen)
