"""A walk, however it is computed, equals a plain fit at each origin."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from base_models import NHPP, FailureCounts, FailureTimes, get_model, number, rate
from failcast import bundled

ALL_AT_ONCE = ["go", "mo", "duane", "jm", "delayed-s", "pham-dependent", "inflection-s"]
LOGS = {
    "ntds": bundled.load("ntds"),
    "ties and a tail": FailureTimes.from_gaps([0, 0, 3, 0, 5, 9, 2, 14, 0, 30], 100),
    "counts": FailureCounts([1, 2, 3, 5, 6, 9, 10, 11], [0, 0, 7, 9, 0, 4, 1, 0]),
    "one burst": FailureCounts([1, 2, 3, 4], [5, 0, 0, 1]),
}


def assert_walk_is_plain_fits(model, data, origins):
    walk, horizon = model.walk(data, origins), data.observed_until / 10
    means = walk.process.outlook(data, origins).mean_count(horizon)
    for column, origin in enumerate(origins):
        if not (data.seen[origin] and data.edges[origin]):
            assert walk.status[column] == "failed"
            continue
        fit = model.fit(data.head(origin))
        assert walk.status[column] == fit.status, origin
        assert walk.aic[column] == pytest.approx(fit.aic, abs=1e-6, nan_ok=True)
        mean = fit.outlook().mean_count(horizon) if fit.process else np.nan
        assert means[column] == pytest.approx(mean, rel=1e-4, abs=1e-6, nan_ok=True), origin


@pytest.mark.parametrize("log", LOGS)
@pytest.mark.parametrize("model", ALL_AT_ONCE)
def test_all_origins_at_once(model, log):
    assert_walk_is_plain_fits(get_model(model), LOGS[log], np.arange(LOGS[log].last_origin + 1))


@pytest.mark.parametrize("model", ALL_AT_ONCE[:4])
@given(gaps=st.lists(st.sampled_from([0, 1e-3, 1, 2, 7, 40, 1e4]), min_size=1, max_size=12))
def test_solved_walks_on_any_gaps(model, gaps):
    data = FailureTimes.from_gaps(gaps, sum(gaps) + 1)
    assert_walk_is_plain_fits(get_model(model), data, np.arange(data.last_origin + 1))


def test_a_walk_is_the_same_after_those_of_the_models_it_nests():
    origins, nesting = np.array([25, 30]), get_model("pham-nordmann-zhang")
    alone = [nesting.fit(LOGS["ntds"].head(origin)).aic for origin in origins]
    for nested in nesting.nested_models():
        nested.walk(LOGS["ntds"], origins)
    assert nesting.walk(LOGS["ntds"], origins).aic.tolist() == alone


def test_an_origin_with_no_fit_has_no_forecast():
    data, origins = FailureTimes([3, 33, 146, 227]), np.arange(2)
    outlook = get_model("delayed-s").walk(data, origins).process.outlook(data, origins)
    assert np.isnan([outlook.typical_wait(), outlook.wait_quantile(0.5)]).all()


class Own(NHPP):
    name = "own"
    shape = {"b": rate(), "k": number()}

    def curve(self, t, b, k):
        return (b * t / (1 + b * t)) ** k


@pytest.mark.parametrize("log", ["ntds", "counts"])
@pytest.mark.parametrize(
    "model", ["littlewood-verrall", "pham-zhang", "m-23", "m-24", "ahmad", Own]
)
def test_a_search_is_the_same_to_the_last_bit_among_others(model, log):
    """On a ridge, one bit of a loss can lead a search to another end."""
    model, data = get_model(model), LOGS[log]
    origins = data.last_origin - np.array([4, 1, 0] if log == "counts" else [20, 3, 2])
    alone = model.fit(data.head(origins[1])).aic
    np.testing.assert_array_equal(model.walk(data, origins).aic[1], alone)


def test_a_walk_does_not_look_ahead():
    data, origins = LOGS["ntds"], np.arange(10, 21)
    other = FailureTimes(np.append(data.times[:20], 10 * data.times[20:]))
    for model in map(get_model, ["jm", "littlewood-verrall", "inflection-s"]):
        assert model.walk(data, origins).aic.tolist() == model.walk(other, origins).aic.tolist()


def test_a_walk_keeps_to_a_subclass_that_fits_in_its_own_way():
    class Fixed(Own):
        def estimate_shape(self, data, estimator):
            return replace(super().estimate_shape(data, estimator), values={"b": 2.0, "k": 1.0})

    assert_walk_is_plain_fits(Fixed(), LOGS["ntds"], np.array([20, 30]))


def test_a_curve_that_raises_on_one_log_fails_only_there():
    class Touchy(Own):
        def event_times(self, data):
            if data.failures == 21:
                raise ValueError("not this one")
            return data.times

    walk = Touchy().walk(LOGS["ntds"], np.array([20, 21, 22]))
    assert (walk.status == "failed").tolist() == [False, True, False]
    assert walk.reasons[1] == "ValueError: not this one"


@pytest.mark.parametrize("model", ["jm", "moranda", "littlewood-verrall", "pareto"])
def test_joined_fits_forecast_as_each_does_alone(model):
    """Some of these origins have no fit, and some end in a limit."""
    model, data, origins = get_model(model), LOGS["ntds"], np.array([1, 10, 21, 22, 26, 33])
    outlook = model.walk(data, origins).process.outlook(data, origins)
    for column, origin in enumerate(origins):
        fit = model.fit(data.head(origin))
        for ask in (
            lambda one: one.wait_quantile(np.array([[0.2], [0.6]])),
            lambda one: one.wait_quantile(0.3, 2),
            lambda one: one.count_cdf(np.array([[0], [2]]), 15.0),
            lambda one: one.typical_waits(3),
        ):
            alone = np.ravel(ask(fit.outlook())) if fit.process else np.nan
            np.testing.assert_allclose(ask(outlook)[..., column], alone, rtol=1e-6)
