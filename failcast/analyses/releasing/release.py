"""Can we ship? If not, how much more testing will it take?"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from base_models import FailureData, InputError, Outlook
from base_models.arrays import Array, quiet
from base_models.core.poisson import PoissonProcess
from failcast.analyses.forecasting.forecast import latest_tracks
from failcast.analyses.grouping import per_group
from failcast.analyses.releasing.ensemble import Ensemble
from failcast.analyses.releasing.goals import Costs, Target
from failcast.analyses.releasing.result import Release, View
from failcast.engine.running import Runner
from failcast.engine.strategy import Models, RuleSpec, choose_models
from failcast.reading import parse_duration
from failcast.reading.options import Duration

REACH = 10  # no curve is followed further than this many lengths of the log


@per_group
def release(
    data: FailureData,
    *,
    reliability: float | None = None,
    mission: Duration | None = None,
    mtbf: Duration | None = None,
    costs: str | Sequence[float] | None = None,
    life: Duration | None = None,
    combine: RuleSpec | None = None,
    window: int | None = None,
    models: Models | None = None,
    runner: Runner,
) -> Release:
    """How much more testing until a target is met, or until the total cost is lowest.

    The target is a `reliability` over a `mission`, an `mtbf`, or both. `costs` are those of a
    failure in test, a failure in the field and a unit of test time. `life` is how long after the
    end of the log the software is retired. `combine`, `window` and `models` are as in `forecast`.
    """
    target = Target.of(reliability, mission, mtbf, data.clock)
    prices = None if costs is None else Costs.of(costs)
    if target is None and prices is None:
        raise InputError(
            "Say what is good enough: --mtbf M, --reliability R with --mission X, "
            "or --costs TEST,FIELD,TIME."
        )
    left = math.inf if life is None else parse_duration(life, data.clock, "--life")
    reach = min(left, REACH * data.observed_until)
    (track,) = latest_tracks(data, combine, window, models, runner)
    ensemble = Ensemble.of(data, choose_models(models), track)
    view = to_target = to_cheapest = None
    if target is not None:
        view = _view(track.outlook, target)
        to_target = ensemble.answer(partial(target.wait, reach=reach), view.agrees)
    if prices is not None:

        def cheapest(process: PoissonProcess, now: float) -> Array:
            wait = prices.wait(process, now, reach)
            return np.where((wait < reach) | (reach == left), wait, np.inf)

        to_cheapest = ensemble.answer(cheapest)
    return Release(
        data=data,
        strategy=track.strategy,
        target=target,
        costs=prices,
        life=left,
        reach=reach,
        to_target=to_target,
        to_cheapest=to_cheapest,
        view=view,
        fits=ensemble.fits,
        weights=ensemble.shares,
        growth=ensemble.growth,
        restart=ensemble.restart,
        dispersion=ensemble.spread,
    )


@quiet
def _view(outlook: Outlook, target: Target) -> View:
    reliability = None if target.mission is None else outlook.reliability(target.mission).item()
    expected = None if target.mtbf is None else outlook.mean_count(target.mtbf).item()
    agrees = (reliability or 0) >= (target.reliability or 0) and (expected or 0) <= 1
    return View(reliability, expected, agrees)
