"""`allocate` against a search over every split, on logs whose truth is known."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import failcast
from failcast import FailureCounts, InputError


def simulated(effects, faults=3000):
    rng = np.random.default_rng(3)
    done = rng.uniform(0, 10, (len(effects), 20))
    hidden = faults * np.exp(-np.append(0, np.cumsum(0.02 * np.exp(np.dot(effects, done)))))
    named = dict(zip("abc", done, strict=False))
    return FailureCounts(np.arange(1, 21), rng.poisson(-np.diff(hidden)), covariates=named)


LOG = simulated([0.15, 0.05, -0.04])


def allocate(log=LOG, **options):
    return failcast.allocate(log, model="cox-geometric", **options)


def found(fit, amounts):
    """The next interval's expected count, from the published parameters."""
    omega, b, *beta = fit.parameters.values()
    past = np.exp(np.dot(beta, list(LOG.covariates.values()))).sum()
    return omega * (1 - b) ** past * (1 - (1 - b) ** np.exp(np.dot(amounts, beta)))


@given(st.floats(5, 60), st.lists(st.floats(0.2, 5), min_size=3, max_size=3))
def test_no_split_within_the_budget_finds_more(budget, costs):
    result = allocate(budget=budget, costs=costs, bounds="a=8,b=1:9,c=7")
    amounts = np.array([result.amounts[name] for name in "abc"])
    assert amounts @ costs <= budget + 1e-9
    assert (amounts >= [0, 1, 0]).all() and (amounts <= [8, 9, 7]).all()
    assert result.expected == pytest.approx(found(result.fit, amounts))
    grid = np.array(list(itertools.product(*np.linspace([0, 1, 0], [8, 9, 7], 15).T)))
    assert found(result.fit, grid[grid @ costs <= budget]).max() <= result.expected + 1e-9


def test_the_least_cost_of_a_number_is_the_budget_that_finds_it():
    most = allocate(budget=12, costs={"a": 4})
    cheapest = allocate(find=most.expected, costs={"a": 4})
    assert cheapest.reached and cheapest.cost == pytest.approx(12)
    assert cheapest.amounts == pytest.approx(most.amounts)
    assert allocate(find=0).cost == 0


def test_by_default_no_activity_goes_beyond_the_log():
    result = allocate(find=1e6)
    assert not result.reached and "out of reach" in repr(result)
    assert result.amounts == {name: LOG.covariates[name].max() for name in "ab"} | {"c": 0}
    assert not result.to_dict()["warnings"]
    assert "far outside" in allocate(budget=50, bounds={"a": 50}).to_dict()["warnings"][0]


def test_it_says_when_the_activities_cannot_be_told_apart():
    assert not allocate(budget=5).ties
    alike = allocate(simulated([0.08, 0.08], faults=150), budget=5)
    assert alike.ties and "cannot tell the activities apart" in alike.to_dict()["explanation"]
    a = LOG.covariates["a"]
    twins = FailureCounts(LOG.ends, LOG.counts, covariates={"a": a, "twice": 2 * a})
    assert allocate(twins, budget=5).ties == (("a", "twice"),)


def test_the_command_picks_the_model_by_aic(cli):
    result = cli("allocate", "printer1", "--covariates", "tc,cov", "--budget", 50, "--json").json
    best = failcast.fit("printer1", covariates="tc,cov").best
    assert result["model"]["name"] == best.model.name
    assert sum(result["allocation"].values()) == result["cost"] == pytest.approx(50)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "Give one goal"),
        ({"budget": 1, "find": 1}, "Give one goal"),
        ({"budget": -1}, "0 or more"),
        ({"find": float("nan")}, "0 or more"),
        ({"budget": 1, "costs": "a=0"}, "cost above 0"),
        ({"budget": 1, "costs": "1,2"}, "each of the 3 covariates"),
        ({"budget": 1, "costs": "d=1"}, "names 'd'"),
        ({"budget": 1, "bounds": "a=5:2"}, "the least and the most"),
        ({"budget": 1, "bounds": "a=2:5"}, "lower bounds alone cost 2"),
        ({"budget": 1, "model": "go"}, "takes no covariates"),
        ({"budget": 1, "data": "ntds"}, "Name those columns"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        failcast.allocate(**{"data": LOG} | options)
