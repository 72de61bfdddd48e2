"""`release`: whether we can ship, and if not, how much more testing it will take."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, Unpack, overload

import numpy as np

from base_models import FailureData, InputError, Outlook
from base_models.arrays import Array, quiet
from failcast.analyses.fleet import Fleet
from failcast.analyses.forecasting.forecast import latest_forecasts
from failcast.analyses.grouping import per_group
from failcast.analyses.planning.pace import Pace
from failcast.analyses.releasing.ensemble import Ensemble
from failcast.analyses.releasing.goals import Costs, Target
from failcast.analyses.releasing.paths import Paths, waits_to_target
from failcast.analyses.releasing.result import ForecastCheck, Release
from failcast.analyses.result import with_interval
from failcast.engine.running import Runner
from failcast.engine.strategy import MethodKeywords, Models, RuleSpec, choose_models, unused_models
from failcast.engine.walk import StrategyForecasts
from failcast.keywords import ReadKeywords, interval_level
from failcast.reading import parse_duration
from failcast.reading.options import Duration

REACH = 10  # no curve is followed further than this many lengths of the log


class _Keywords(MethodKeywords, total=False):
    reliability: float | None
    mission: Duration | None
    mtbf: Duration | None
    costs: str | Sequence[float] | None
    life: Duration | None


@overload
def release(data: Any, *, group_by: None = None, **options: Unpack[_Keywords]) -> Release: ...
@overload
def release(data: Any, *, group_by: str, **options: Unpack[_Keywords]) -> Fleet[Release]: ...
def release(
    data: Any,
    *,
    reliability: float | None = None,
    mission: Duration | None = None,
    mtbf: Duration | None = None,
    costs: str | Sequence[float] | None = None,
    life: Duration | None = None,
    combine: RuleSpec | None = None,
    window: int | None = None,
    models: Models | None = None,
    level: float | None = None,
    calendar: bool = True,
    group_by: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **reading: Unpack[ReadKeywords],
) -> Release | Fleet[Release]:
    """Decide whether testing can stop, and if not, how much more it will take.

    Give a target (`reliability` with `mission`, `mtbf`, or both), `costs`, or a target and costs.

    Parameters
    ----------
    data : path, str, DataFrame, array-like or FailureData
        The failure log: anything that `failcast.read` takes, such as a bundled set's name.
    reliability : float, optional
        A target: the chance of no failure in a `mission`, above 0 and below 1.
    mission : float, str or timedelta, optional
        The length of that mission: a number in the log's unit, or text such as ``"8h"``.
    mtbf : float, str or timedelta, optional
        A target: the mean time between failures.
    costs : str or sequence of float, optional
        The cost of a failure in test, of a failure in the field, and of a unit of test time.
    life : float, str or timedelta, optional
        How long after the end of the log the software is retired. By default, never.
    combine : str, Rule or Strategy, optional
        How members are weighed. The default, ``"auto"``, brings its own members. With `models`
        or `window` the default is ``"com-t"``. `failcast.models` lists the others.
    window : int, optional
        The number of recent errors that COM-T remembers: 5 by default.
    models : str, Model or sequence of them, optional
        Growth models by name, class or object, or ``"all"``. By default go, mo and duane.
        With ``"auto"`` among them, the others join the members of auto.
    level : float, optional
        The chance that the intervals hold, such as 0.95 or 95: 90% by default.
    calendar : bool, default True
        Whether ``"auto"`` uses the pattern of weekdays and hours in a dated log.
    group_by : str, optional
        A column of the table. Each of its values is then a log of its own.
    jobs : int, optional
        The number of workers, or -1 for one a core. By default they start only if they pay off.
    scheduler : str, optional
        The address of a Dask cluster to run on.
    progress : bool, default False
        Whether long work reports its progress on standard error.
    **reading
        The options of `failcast.read`, such as ``where`` or ``until``.

    Returns
    -------
    Release or Fleet
        The verdict, the chance that it is right, and the testing still needed.
        With `group_by`, a `Fleet` of them.

    Raises
    ------
    InputError
        If there is no goal, no model can answer, or an option is bad.

    Examples
    --------
    >>> import failcast
    >>> decision = failcast.release("sys1", mtbf=5000)
    >>> print(decision.verdict)
    not-yet
    >>> decision.to_target.chance_met < 0.5
    True
    """

    def analyse(given: FailureData, runner: Runner) -> Release:
        pace = Pace.of(given)
        log = given if pace is None else pace.log
        target = Target.of(reliability, mission, mtbf, given.clock)
        prices = None if costs is None else Costs.of(costs)
        if target is None and prices is None:
            raise InputError(
                "Say what is good enough: --mtbf M, --reliability R with --mission X, "
                "or --costs TEST,FIELD,TIME."
            )
        left = math.inf if life is None else parse_duration(life, given.clock, "--life")
        reach = min(left, REACH * log.observed_until)
        levels = with_interval(interval_level(level))

        def latest(walked: FailureData) -> StrategyForecasts:
            return latest_forecasts(walked, combine, window, models, runner)[0]

        combined = latest(log if calendar else log.undated())
        curves = Ensemble.of(log, choose_models(models), combined)
        view = to_target = to_cheapest = None
        if target is not None:
            view = _check(combined.outlook, target)
            to_target = curves.answer(partial(target.wait, reach=reach), levels, view.agrees)
        if prices is not None:
            cheapest = partial(prices.wait, reach=reach)
            to_cheapest = curves.answer(
                lambda *curve: _within(cheapest(*curve), reach, left), levels
            )
        growth = curves.growth

        if combined.strategy.adaptive:  # the forecast decides, and the curves stand beside it
            # A quiet weekend must not meet a target, so an average week is judged too.
            dated = calendar and log.clock.start is not None
            outlooks = [combined.outlook, *([latest(log.undated()).outlook] if dated else [])]
            views = [Paths.of(one, log, reach, target) for one in outlooks]
            paths, growth = views[-1], views[-1].growth
            if target is not None and to_target is not None:
                waits = waits_to_target(views, target, reach)
                to_target = paths.answer(waits, levels, to_target.members)
            if prices is not None and to_cheapest is not None:
                waits = _within(paths.cheapest(prices, reach), reach, left)
                to_cheapest = paths.answer(waits, levels, to_cheapest.members)
        return Release(
            data=given,
            strategy=combined.strategy,
            target=target,
            costs=prices,
            life=left,
            reach=reach,
            to_target=to_target,
            to_cheapest=to_cheapest,
            view=view,
            fits=curves.fits,
            weights=curves.shares,
            growth=growth,
            restart=curves.restart,
            dispersion=curves.overdispersion,
            unused=unused_models(models, combined.strategy),
            doubt=combined.warning(),
            asked_level=level and interval_level(level),
            pace=pace,
        )

    return per_group(analyse, data, group_by, Runner(jobs, progress, scheduler), reading)


def _within(cheapest: Array, reach: float, life: float) -> Array:
    """Where testing still pays at the end of the reach, it has no end but the software's own."""
    return np.where((cheapest < reach) | (reach == life), cheapest, np.inf)


@quiet
def _check(outlook: Outlook, target: Target) -> ForecastCheck:
    reliability = None if target.mission is None else outlook.reliability(target.mission).item()
    expected = None if target.mtbf is None else outlook.mean_count(target.mtbf).item()
    agrees = (reliability or 0) >= (target.reliability or 0) and (expected or 0) <= 1
    return ForecastCheck(reliability, expected, agrees)
