"""Is reliability growing, and which model describes the log best?"""

from __future__ import annotations

from numbers import Real

from base_models import FailureData, Fit, InputError, Model
from base_models.core.model import Estimator
from failcast.analyses.fitting.result import Fits
from failcast.analyses.grouping import per_group
from failcast.engine.running import Runner
from failcast.engine.strategy import Models, choose_models


@per_group
def fit(
    data: FailureData,
    *,
    models: Models | None = None,
    estimator: Estimator = "mle",
    confidence: float = 0.9,
    runner: Runner,
) -> Fits:
    """Test for a trend, fit the `models` (GO, MO and Duane, or "all") and rank them by AIC.

    `estimator` is "mle" for maximum likelihood, or "lsq" for least squares on cumulative counts.
    `confidence` is the level of the intervals.
    """
    if estimator not in ("mle", "lsq"):
        raise InputError(
            f"--estimator is '{estimator}'. Give mle (maximum likelihood) or lsq (least squares)."
        )
    if not isinstance(confidence, Real) or not 0.5 <= confidence <= 0.999:
        raise InputError(f"--confidence is {confidence}. Give 0.5 to 0.999, such as 0.95.")
    tasks = [(model, data, estimator) for model in choose_models(models)]
    fits = tuple(runner.map(_fit_one, tasks, "Fitting"))
    return Fits(data, fits, estimator, float(confidence), runner.progress)


def _fit_one(model: Model, data: FailureData, estimator: Estimator) -> Fit:
    return model.fit(data, estimator)
