"""On logs with no ordinary optimum, a fit says so and still forecasts."""

import json
import math

import numpy as np
import pytest

import failcast
from base_models import FailureCounts, FailureTimes, get_model, model_names, number
from base_models.fitting.search import search

ALL_AT_FIRST = FailureCounts([1, 2, 3], [5, 0, 0])
GAPS = np.array([3, 1, 5, 9, 2, 14, 8, 30])
ODD = {
    "all in the first interval": ALL_AT_FIRST,
    "three failures": FailureTimes.from_gaps([1, 5, 20]),
    "equal gaps": FailureTimes.from_gaps([5] * 4),
    "worsening": FailureTimes.from_gaps([9, 5, 2, 1]),
    "ties from time 0": FailureTimes.from_gaps([0, 3, 0, 9], 20),
    "one moment": FailureTimes([4] * 8, 20),
}


@pytest.mark.parametrize("log", ODD)
def test_every_model_forecasts_or_says_why_not(log):
    data = ODD[log]
    for name in model_names():
        fit = get_model(name).fit(data)
        assert fit.status == "ok" or fit.reason, name
        assert "Error" not in fit.reason, name
        if fit.status == "failed":
            continue
        assert math.isfinite(fit.aic), name
        assert max(fit.parameters.get(total, 0) for total in "aN") < 1001 * data.failures, name
        outlook = fit.outlook()
        assert outlook.typical_wait() > 0, name
        assert 0 <= outlook.reliability(1.0) <= 1, name
        assert not 1000 * data.failures < outlook.mean_count(np.inf) < np.inf, name


@pytest.mark.parametrize("log", ["three failures", "all in the first interval"])
def test_all_models_together_give_strict_json(log):
    result = failcast.forecast(ODD[log], models="all", combine="elc", horizon=2).to_dict()
    assert len(result["weights"]) == len(model_names())
    assert json.loads(json.dumps(result, allow_nan=False))["horizon"]["expected"] >= 0


@pytest.mark.parametrize("model", ["go", "mo", "duane", "jm", "delayed-s"])
def test_failures_only_in_the_first_interval_are_a_boundary(model):
    assert get_model(model).fit(ALL_AT_FIRST).status == "boundary"


@pytest.mark.parametrize(("model", "share"), [("go", 1 / 2), ("jm", 4 / 6)])
def test_a_trace_of_growth_gives_no_huge_total(model, share):
    data = FailureTimes([1, 2, 3], observed_until=2 / share * (1 + 1e-6))
    assert get_model(model).fit(data).status == "no-growth"


@pytest.mark.parametrize("model", ["log-extreme-max", "gamma", "m-24"])
def test_a_curve_that_could_peak_on_one_moment_has_no_fit(model):
    assert "same moment" in get_model(model).fit(ODD["one moment"]).reason


@pytest.mark.parametrize("model", ["gamma", "truncated-normal", "log-normal"])
def test_a_lone_failure_draws_all_the_mass_into_its_interval(model):
    fit = get_model(model).fit(failcast.read("tomcat-tester"))
    assert fit.status in ("boundary", "not-converged")
    assert fit.log_likelihood == pytest.approx(-1, abs=1e-4)


def test_a_search_that_stalls_beside_its_bound_is_not_ok():
    (found,) = search({"k": number(1, 1000)}, lambda at, _: np.log(at["k"][..., 0] / 999) ** 2)
    assert found.values["k"] == pytest.approx(999)
    assert found.status == "boundary"


@pytest.mark.parametrize("unit", [1e-90, 1e90])
@pytest.mark.parametrize("model", ["go", "mo", "jm", "moranda", "weibull", "log-normal", "m-4"])
def test_extreme_units_change_nothing(model, unit):
    plain, scaled = (get_model(model).fit(FailureTimes.from_gaps(GAPS * u)) for u in (1, unit))
    assert scaled.status == plain.status
    assert scaled.outlook().mean_count(9 * unit) == pytest.approx(plain.outlook().mean_count(9))
    assert all(map(math.isfinite, scaled.parameters.values()))
