"""The rate filters against their textbook forms."""

import numpy as np
import pytest
from scipy import integrate, stats

from base_models import FailureCounts, FailureTimes
from base_models.adaptive.memory import Share, Steps
from base_models.adaptive.rate_filter import CountFilter, GapFilter

GAPS = np.array([9, 12, 11, 4, 7, 2, 5, 8, 5, 7, 1, 6.0])


def latest(process, data):
    return process.outlook(data, np.array(data.last_origin))


@pytest.mark.parametrize("shape", [0.5, 1, 3])
def test_a_gap_filter_is_the_discounted_gamma_recursion(shape):
    alpha = beta = 0
    for gap in GAPS:
        alpha, beta = 0.75 * alpha + 1, 0.75 * beta + gap**shape
    outlook = latest(GapFilter(Steps(4), 1, shape), FailureTimes.from_gaps(GAPS))
    assert outlook.reliability(6.0) == pytest.approx((1 + 6**shape / beta) ** -(alpha + 0.25))


def test_a_tail_conditions_the_gap_that_is_under_way():
    process = GapFilter(Steps(4), 1, 0.5)
    before = latest(process, FailureTimes.from_gaps(GAPS))
    after = latest(process, FailureTimes.from_gaps(GAPS, GAPS.sum() + 10))
    assert after.reliability(6.0) == pytest.approx(before.reliability(16) / before.reliability(10))


def test_the_whole_log_gives_the_gamma_poisson_forecast():
    outlook = latest(CountFilter(Share(1), 1, 0), FailureCounts([1, 3, 4], [5, 9, 2]))
    law, counts = stats.nbinom(17, 4 / (4 + 2.5)), np.arange(30.0)
    assert outlook.count_cdf(counts, 2.5) == pytest.approx(law.cdf(counts))
    assert outlook.log_count_probability(counts, 2.5) == pytest.approx(law.logpmf(counts))


@pytest.mark.parametrize("power", [1, 0, -1.5])
def test_a_share_weighs_time_by_its_power_law(power):
    data = FailureTimes.from_gaps(GAPS, 90)
    remembered = ((data.times / 90) ** 5).sum() + 0.25
    exposure = integrate.quad(lambda t: (t / 90) ** (5 + power - 1), 0, 90)[0]
    outlook = latest(GapFilter(Share(6), power, 1), data)
    assert outlook.typical_wait() == pytest.approx(exposure / remembered)


@pytest.mark.parametrize("shape", [0.5, 1, 3])
def test_the_mean_count_is_the_sum_of_the_tail_chances(shape):
    outlook = latest(GapFilter(Steps(25), 0.5, shape), FailureTimes.from_gaps(GAPS, 80))
    more = 1 - outlook.count_cdf(np.arange(500.0), 20.0)
    assert outlook.mean_count(20.0) == pytest.approx(more.sum())
