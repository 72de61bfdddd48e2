import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from base_models import InputError, get_model
from base_models.repair.debugging import Team, debug

GO = get_model("go").with_parameters(a=10, b=0.5)
JM = get_model("jm").with_parameters(N=10, phi=0.5)
EFFORT = get_model("effort-exponential").with_parameters(a=10, bW=1, beta=0.4)


def detections(process, team, until, runs):
    rng = np.random.default_rng(0)
    return np.array([len(debug(process, team, until, rng).detections) for _ in range(runs)])


@given(st.integers(0, 99), st.integers(1, 3), st.floats(0.3, 1), st.floats(0, 0.6))
def test_no_fault_is_lost(seed, debuggers, success, new):
    history = debug(GO, Team(0.5, debuggers, success, new), 8, np.random.default_rng(seed))
    at = history.totals()
    assert (at["hidden"] + at["open"] == history.faults + at["introduced"] - at["corrected"]).all()
    assert at["hidden"].min() >= 0 and at["open"].min() >= 0
    assert (np.diff(history.times, prepend=0, append=8) >= 0).all()


@pytest.mark.parametrize(
    ("process", "exposure", "runs"),
    [(GO, 0.5 * 3, 1000), (JM, 0.5 * 3, 100), (EFFORT, -math.expm1(-0.4 * 3), 150)],
)
def test_instant_repairs_follow_the_unified_framework(process, exposure, runs):
    s = 0.6 * (1 - 0.3)
    found = detections(process, Team(0, 1, 0.6, 0.3), 3, runs)
    assert found.mean() == pytest.approx(
        10 / s * -math.expm1(-s * exposure), abs=3 * stats.sem(found)
    )


@pytest.mark.parametrize("team", [Team(1, 1, 0.8, 0.25), Team(0.01, 5, 0.8, 0.25)])
def test_detections_to_extinction_are_more_spread_than_poisson(team):
    s, found = 0.6, detections(GO, team, math.inf, 1500)
    assert found.mean() == pytest.approx(10 / s, abs=3 * stats.sem(found))
    assert found.var() == pytest.approx(10 * (2 - s) / s**2, rel=0.12)


def test_perfect_repairs_leave_the_detections_goel_okumoto():
    rng = np.random.default_rng(0)
    runs = [debug(GO, Team(2, 1), 3, rng).detections for _ in range(1000)]
    counts = [len(run) for run in runs]
    assert [np.mean(counts), np.var(counts)] == pytest.approx([10 * -math.expm1(-1.5)] * 2, rel=0.1)
    assert stats.kstest(np.concatenate(runs), stats.truncexpon(1.5, scale=2).cdf).pvalue > 0.01


def test_it_stops_when_effort_runs_out_with_faults_still_hidden():
    rng = np.random.default_rng(0)
    ends = [debug(EFFORT, Team(1, 2), math.inf, rng).totals() for _ in range(150)]
    assert not any(end["open"][-1] for end in ends)
    assert np.mean([end["hidden"][-1] for end in ends]) == pytest.approx(10 / math.e, abs=0.5)


def test_the_pool_of_an_effort_model_includes_the_faults_that_it_brings_in():
    process = get_model("m-22").with_parameters(a=10, bW=4, r=0.5, A=1, alpha=1)
    assert process.unreachable() == pytest.approx(20 * math.sqrt(3 * math.exp(-2)))


def test_jm_starts_with_a_fixed_number_of_faults():
    assert set(detections(JM, Team(1, 2), math.inf, 20)) == {10}


def test_endless_work_is_refused():
    rng = np.random.default_rng(0)
    with pytest.raises(InputError, match="finite pool"):
        debug(get_model("duane").with_parameters(a=1, b=1), Team(1), 5, rng)
    with pytest.raises(InputError, match="detections"):
        debug(GO, Team(0, 1, 1e-9), 1e30, rng)
