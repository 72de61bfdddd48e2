import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import failcast
from base_models import FailureCounts, FailureTimes
from base_models.inference.trend import laplace, running_laplace

SYS1_SUM = 3365955  # of its 136 failure times


def test_times_with_a_tail_use_every_failure():
    expected = (SYS1_SUM / 136 - 91208 / 2) / (91208 / math.sqrt(12 * 136))
    assert laplace(failcast.read("sys1")).statistic == pytest.approx(expected)


def test_a_failure_that_ends_the_log_is_left_out():
    expected = ((SYS1_SUM - 88682) / 135 - 88682 / 2) / (88682 / math.sqrt(12 * 135))
    assert laplace(failcast.read("sys1").head(136)).statistic == pytest.approx(expected)


def test_equal_intervals_match_the_textbook_formula():
    counts = np.array([27, 16, 11, 10, 11, 7, 2, 5, 3, 1])
    expected = (np.arange(10) @ counts - 9 / 2 * 93) / math.sqrt(99 / 12 * 93)
    assert laplace(FailureCounts(range(1, 11), counts)).statistic == pytest.approx(expected)


def test_two_unequal_intervals_give_the_binomial_score():
    trend = laplace(FailureCounts([1, 5], [12, 18]))
    assert trend.statistic == pytest.approx((18 - 30 * 0.8) / math.sqrt(30 * 0.8 * 0.2))
    assert trend.p_value == pytest.approx(0.00617, abs=1e-5)


@pytest.mark.parametrize("ends", [None, np.array([0.02, 0.1, 0.5, 0.6, 1])])
def test_it_is_standard_normal_under_a_constant_rate(ends):
    rng, found = np.random.default_rng(1), []
    for _ in range(1500):
        times = np.sort(rng.uniform(size=30))
        counted = ends is not None and FailureCounts(ends, np.histogram(times, [0, *ends])[0])
        found.append(laplace(counted or FailureTimes(times)).statistic)
    assert np.mean(found) == pytest.approx(0, abs=0.08)
    assert np.std(found) == pytest.approx(1, abs=0.06)


@given(st.lists(st.integers(1, 50), min_size=2, max_size=20), st.booleans())
def test_the_running_statistic_is_that_of_each_prefix_in_any_unit(values, counts):
    data = FailureTimes.from_gaps(values, sum(values) + 3)
    if counts:
        data = FailureCounts(np.cumsum(values), values[::-1])
    each = [laplace(data.head(i).rescaled(1e90)).statistic for i in range(1, len(data.edges))]
    assert running_laplace(data) == pytest.approx(each, nan_ok=True, abs=1e-9)


@pytest.mark.parametrize(
    ("data", "verdict"),
    [
        (FailureCounts([1, 2, 3], [30, 10, 2]), "growth"),
        (FailureCounts([1, 2, 3], [2, 10, 30]), "decay"),
        (FailureCounts([1, 2, 3], [9, 10, 9]), "no-trend"),
        (FailureCounts([3], [9]), "untested"),
        (FailureTimes([3]), "untested"),
    ],
)
def test_verdicts(data, verdict):
    assert laplace(data).verdict == verdict
