"""What must not change a forecast: units, member order, workers, and the future."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import failcast
from base_models import Model

METHODS = ["auto", "elc", "com", "com-t3", "dlc", "ulc", "inverse-mse", "recalibrated", "last-ten"]


@st.composite
def logs(draw):
    """Growing, flat or worsening logs: exact times, rounded times with ties, or counts."""
    rng = np.random.default_rng(draw(st.integers(0, 10_000)))
    size, form = draw(st.integers(10, 24)), draw(st.sampled_from(["exact", "rounded", "counts"]))
    trend = np.exp(draw(st.sampled_from([-1, 0, 1, 2])) * np.arange(size) / size)
    if form == "counts":
        counts = rng.poisson(5 / trend)
        counts[0] += 3
        return failcast.FailureCounts(np.cumsum(rng.integers(1, 4, size)), counts)
    gaps = rng.exponential(4 * trend)
    gaps[2] += 1
    return failcast.FailureTimes.from_gaps(gaps.round() if form == "rounded" else gaps)


def forecasts(result):
    return {m.name: np.vstack([m.points, m.quantiles]) for m in result.methods}


def assert_same(first, second, factor=1.0):
    assert first.keys() == second.keys()
    for name in first:
        np.testing.assert_allclose(first[name] * factor, second[name], rtol=1e-5, err_msg=name)


@settings(max_examples=12)
@given(logs(), st.sampled_from([1e-6, 1 / 3600, 86400, 1e9]))
def test_the_unit_of_time_changes_nothing(data, factor):
    plain = forecasts(failcast.backtest(data, start=5, combine=METHODS))
    scaled = forecasts(failcast.backtest(data.rescaled(factor), start=5, combine=METHODS))
    assert_same(plain, scaled, factor if data.kind == "times" else 1)


@settings(max_examples=10)
@given(logs(), st.permutations(["go", "mo", "duane"]))
def test_member_order_changes_nothing(data, order):
    assert_same(
        forecasts(failcast.backtest(data, start=5, combine="all")),
        forecasts(failcast.backtest(data, start=5, combine="all", models=order)),
    )


@settings(max_examples=4)
@given(logs())
def test_workers_change_nothing(data):
    for call in (failcast.forecast, failcast.backtest):
        assert call(data, jobs=2).to_dict() == call(data, jobs=1).to_dict()


@settings(max_examples=12)
@given(logs(), st.integers(6, 9), st.booleans())
def test_later_failures_never_change_an_earlier_forecast(data, kept, refit):
    options = {"start": 5, "combine": METHODS, "refit": refit}
    whole = forecasts(failcast.backtest(data, **options))
    early = forecasts(failcast.backtest(data.head(kept), **options))
    assert_same({name: table[:, : kept - 5] for name, table in whole.items()}, early)


@settings(max_examples=12)
@given(logs().filter(lambda data: data.kind == "times"), st.sampled_from(METHODS))
def test_a_forecast_is_the_last_step_of_a_backtest(data, method):
    step = failcast.backtest(data, start=data.failures - 1, combine=method)[method]
    waits = failcast.forecast(data.head(data.failures - 1), combine=method).waits
    assert waits.points == pytest.approx(step.points, rel=1e-6)
    assert waits.quantiles == pytest.approx(step.quantiles, rel=1e-6)


@pytest.mark.parametrize("name", ["go", "mo", "duane"])
@settings(max_examples=8)
@given(data=logs())
def test_the_fast_walk_equals_one_plain_fit_an_origin(name, data):
    fast = failcast.get_model(name)
    plain = type("Plain", (type(fast),), {"walk": Model.walk})()
    assert_same(
        forecasts(failcast.backtest(data, start=5, combine="com", models=[fast, "constant"])),
        forecasts(failcast.backtest(data, start=5, combine="com", models=[plain, "constant"])),
    )
