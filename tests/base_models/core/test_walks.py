"""A walk, however it is computed, equals a plain fit at each origin."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from base_models import FailureCounts, FailureTimes, get_model
from failcast import bundled

ALL_AT_ONCE = ["go", "mo", "duane", "delayed-s", "pham-dependent"]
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


@pytest.mark.parametrize("model", ALL_AT_ONCE[:3])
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
