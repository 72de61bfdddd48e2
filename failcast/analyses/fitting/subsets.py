"""Which of a log's covariates earn their place."""

from __future__ import annotations

import itertools
import math

from base_models import FailureCounts, Fit
from base_models.core.model import Estimator
from base_models.covariates.model import CovariateModel

EVERY_SUBSET = 5  # with more covariates than this, the weakest is dropped in turn


def subset_fits(model: CovariateModel, data: FailureCounts, estimator: Estimator) -> list[Fit]:
    """One model's fits with each subset of the covariates, from all of them to none."""

    def fits(names: tuple[str, ...], size: int) -> list[Fit]:
        subsets = list(itertools.combinations(names, size))
        each = [CovariateModel(model.hazard, one).fit(data, estimator) for one in subsets]
        return [fit for fit, one in zip(each, subsets, strict=True) if used(fit) == one]

    found: list[Fit] = []
    names = tuple(data.covariates)
    for size in range(len(names), -1, -1):
        usable = [fit for fit in fits(names, size) if math.isfinite(fit.aic)]
        found += usable
        if size >= EVERY_SUBSET and len(names) > EVERY_SUBSET:
            names = used(min(usable, key=lambda fit: fit.aic)) if usable else names[:size]
    return found


def used(fit: Fit) -> tuple[str, ...]:
    """The covariates of a fit, without any that it left out."""
    assert isinstance(fit.model, CovariateModel)
    return fit.model.covariates or ()
