"""`allocate`: which test activities to spend on in the next interval."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any, Unpack

import numpy as np

from base_models import FailureCounts, Fit, InputError, get_model
from base_models.arrays import Array, quiet
from base_models.catalogue import COVARIATE_MODELS
from base_models.covariates.model import CovariateModel
from base_models.covariates.process import CovariateProcess
from base_models.covariates.schedule import amounts_of, usual_length
from base_models.inference.uncertainty import Estimate, uncertainty
from failcast.analyses.planning.allocation import CLEAR, Activity, Allocation
from failcast.analyses.planning.novelty import Novelty
from failcast.analyses.result import LEVELS
from failcast.engine.strategy import ModelSpec
from failcast.keywords import ReadKeywords, check_reading
from failcast.reading import read

_BISECTIONS = 60


@quiet
def allocate(
    data: Any,
    *,
    budget: float | None = None,
    find: float | None = None,
    costs: str | Mapping[str, float] | Sequence[float] | None = None,
    bounds: str | Mapping[str, float | tuple[float, float]] | None = None,
    model: ModelSpec | None = None,
    **reading: Unpack[ReadKeywords],
) -> Allocation:
    """Split the next interval's testing among the activities, which are the log's `covariates`.

    Give a `budget` to find the most faults, or a number to `find` at the least cost.

    Parameters
    ----------
    data : path, str, DataFrame or FailureCounts
        Counts of failures, with the amount of each activity in each interval.
    budget : float, optional
        The most to spend.
    find : float, optional
        The number of faults to expect.
    costs : str, mapping or sequence, optional
        The cost of a unit of each activity, as ``"e=2,f=1"``, ``{"e": 2}``, or in the order of the
        covariates. By default 1.
    bounds : str or mapping, optional
        The least and the most of each, as ``"e=1:5,f=30"`` or ``{"e": (1, 5), "f": 30}``. One
        number is the most. By default from 0 to the most that the log has seen in an interval.
    model : str or Model, optional
        A covariate model. By default, the one with the lowest AIC.
    **reading
        The options of `failcast.read`, of which ``covariates`` names the activities.

    Returns
    -------
    Allocation
        The amounts, the faults to expect, and whether the log can tell the activities apart.

    Raises
    ------
    InputError
        If the log has no covariates, no model fits it, or an option is bad.

    Examples
    --------
    >>> import failcast
    >>> split = failcast.allocate("printer1", covariates="tc,cov", budget=100, costs={"cov": 1000})
    >>> split.amounts
    {'tc': 100.0, 'cov': 0.0}
    """
    check_reading(reading)
    if (budget is None) == (find is None):
        raise InputError(
            "Give one goal: --budget B to find the most faults, or --find N for the least cost."
        )
    budget = None if budget is None else _amount(budget, "--budget")
    find = None if find is None else _amount(find, "--find")
    log = read(data, **reading)
    if not isinstance(log, FailureCounts) or not log.covariates:
        raise InputError(
            "allocate needs counts of failures with the amount of each activity in each "
            "interval. Name those columns with --covariates."
        )
    names = list(log.covariates)
    prices, (low, high) = _prices(costs, names), _bounds(bounds, log)
    if budget is not None and prices @ low > budget * (1 + 1e-12):
        raise InputError(
            f"--budget is {budget:g}, but the lower bounds alone cost {prices @ low:g}. "
            "Raise it, or lower them."
        )
    fit = _best_fit(log, model)
    process = fit.process
    assert isinstance(process, CovariateProcess)
    likelihood = process.likelihood
    used = [names.index(name) for name in likelihood.names]

    # The covariates act through one sum, so each is filled in turn by its effect for its cost.
    returns = np.zeros(len(names))
    returns[used] = likelihood.coefficients(process.point) / prices[used]
    order = np.argsort(-returns, kind="stable")
    room = np.where(returns > 0, (high - low) * prices, 0)
    before = np.append(0, room[order].cumsum())[order.argsort()]

    def amounts(spent: float) -> Array:
        return np.asarray(np.minimum(low + np.clip(spent - before, 0, room) / prices, high))

    def found(spent: float) -> float:
        return process.next_count(amounts(spent)[used])

    spent = float(room.sum())
    if budget is not None:
        spent = min(spent, budget - float(prices @ low))
    elif find is not None and found(spent) >= find:
        short, spent = 0.0, 0.0 if found(0) >= find else spent
        for _ in range(_BISECTIONS):
            middle = (short + spent) / 2
            short, spent = (middle, spent) if found(middle) < find else (short, middle)

    chosen = amounts(spent)
    plan = dict(zip(names, chosen[:, None], strict=True))
    outlook = process.outlook(log.planning(plan), np.asarray(log.last_origin))
    draws = np.full((len(names), len(process.draws[0])), np.nan)
    draws[used] = likelihood.coefficients(process.draws[0]).T / prices[used, None]
    known = uncertainty(fit).parameters
    activities = {
        names[at]: Activity(
            float(chosen[at]),
            float(prices[at]),
            float(low[at]),
            float(high[at]),
            known.get(f"beta_{names[at]}", Estimate()),
            float(np.mean(draws[at] > 0)) if at in used else math.nan,
        )
        for at in order.tolist()
    }
    # The others' draws say nothing of an activity that the fit left out, so it ties with them all.
    ties = tuple(
        (names[first], names[second])
        for first, second in itertools.combinations(order.tolist(), 2)
        if np.mean(draws[first] > draws[second]) < CLEAR
    )
    return Allocation(
        data=log,
        fit=fit,
        budget=budget,
        find=find,
        activities=activities,
        expected=found(spent),
        quantiles=outlook.count_quantile(LEVELS, usual_length(log)),
        least=found(0),
        reached=find is None or found(spent) >= find,
        ties=ties,
        novelty=Novelty.of(log, plan),
    )


def _best_fit(log: FailureCounts, given: ModelSpec | None) -> Fit:
    models = COVARIATE_MODELS if given is None else (get_model(given),)
    if not isinstance(models[0], CovariateModel):
        raise InputError(
            f"{models[0].name} takes no covariates. Name a covariate model, such as cox-geometric."
        )
    fits = [model.fit(log) for model in models]
    if not (usable := [fit for fit in fits if fit.process]):
        raise InputError(
            f"{fits[0].model.name} has no fit to this log: {fits[0].reason}. "
            "Name fewer --covariates."
        )
    return min(usable, key=lambda fit: round(fit.aic, 6))


def _prices(given: Any, names: Sequence[str]) -> Array:
    listed = _by_name(given, names, "--costs")
    prices = [_amount(listed.get(name, 1), f"--costs of '{name}'") for name in names]
    if 0 in prices:
        raise InputError(f"--costs of '{names[prices.index(0)]}' is 0. Give a cost above 0.")
    return np.array(prices)


def _bounds(given: Any, log: FailureCounts) -> Array:
    """Give the lower bounds and the upper, as two rows."""
    names = list(log.covariates)
    listed, bounds = _by_name(given, names, "--bounds"), []
    for name, most in zip(names, amounts_of(log, names).max(axis=0), strict=True):
        option, value = f"--bounds of '{name}'", listed.get(name, ())
        ends = value.split(":") if isinstance(value, str) else list(np.array(value, object).flat)
        first, last = [None, None, *ends][-2:]
        low = 0.0 if first in (None, "") else _amount(first, option)
        high = max(low, most) if last in (None, "") else _amount(last, option)
        if len(ends) > 2 or low > high:
            raise InputError(f"{option} is {value}. Give the least and the most, as in 1:5.")
        bounds.append((low, high))
    return np.transpose(bounds)


def _by_name(given: Any, names: Sequence[str], option: str) -> dict[str, Any]:
    """Values that are named, in any case, or else given for every activity in order."""
    if given is None:
        return {}
    if isinstance(given, str):
        parts = given.split(",")
        named = all("=" in part for part in parts)
        given = dict(part.rsplit("=", 1) for part in parts) if named else parts
    if not isinstance(given, Mapping):
        if len(values := list(given) if np.iterable(given) else [given]) != len(names):
            raise InputError(
                f"{option} needs a value for each of the {len(names)} covariates, "
                f"or NAME=VALUE for some, as in '{names[0]}=2'."
            )
        return dict(zip(names, values, strict=True))
    spelled = {name.casefold(): name for name in names} | {name: name for name in names}
    found = {}
    for key, value in given.items():
        key = str(key).strip()
        if (name := spelled.get(key) or spelled.get(key.casefold())) is None:
            known = ", ".join(f"'{name}'" for name in names)
            raise InputError(f"{option} names '{key}', but the covariates are {known}.")
        found[name] = value
    return found


def _amount(value: Any, option: str) -> float:
    try:
        if 0 <= (amount := float(value)) < 1e100:
            return amount
    except (TypeError, ValueError):
        pass
    raise InputError(f"{option} is '{value}'. Give a number, 0 or more.")
