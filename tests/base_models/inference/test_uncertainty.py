"""Intervals are checked against likelihoods that are written out here and profiled by SciPy."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import failcast
from base_models import FailureCounts, FailureTimes, get_model
from base_models.inference.uncertainty import uncertainty

SYS1, NTDS = failcast.read("sys1"), failcast.read("ntds")
LIMIT = stats.chi2.ppf(0.9, 1)


def known(name, data, confidence=0.9):
    return uncertainty(get_model(name).fit(data), confidence)


def lost(name, data, log_likelihood, start):
    """The deviance of `log_likelihood` at its best over the logs of its arguments."""
    best = optimize.minimize(
        lambda x: -log_likelihood(*np.exp(x)), np.log(start), method="Nelder-Mead", tol=1e-7
    )
    return 2 * (get_model(name).fit(data).log_likelihood + best.fun)


def go(a, b, data=SYS1):
    return np.sum(np.log(a * b) - b * data.times) + a * math.expm1(-b * data.observed_until)


def ends(estimate):
    return estimate.lower, estimate.upper


def test_go_standard_errors_invert_the_observed_information():
    a, b, end = 141.933134908, 3.48083867656e-5, 91208
    mixed = end * math.exp(-b * end)
    covariance = np.linalg.inv([[136 / a**2, mixed], [mixed, 136 / b**2 - a * end * mixed]])
    slope = math.exp(-b * end) * np.array([1, -a * end])
    found = known("go", SYS1)
    errors = [found.parameters[name].standard_error for name in "ab"]
    assert errors == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)
    assert found.remaining_faults.estimate == pytest.approx(a - 136)
    assert found.remaining_faults.standard_error**2 == pytest.approx(
        slope @ covariance @ slope, 1e-4
    )


def test_go_intervals_end_where_the_profile_crosses_the_limit():
    found = known("go", SYS1)
    for a in ends(found.parameters["a"]):
        assert lost("go", SYS1, lambda b, a=a: go(a, b), [3e-5]) == pytest.approx(LIMIT, rel=0.01)
    for b in ends(found.parameters["b"]):
        assert lost("go", SYS1, lambda a, b=b: go(a, b), [140]) == pytest.approx(LIMIT, rel=0.01)
    for rate in ends(found.intensity):
        at = lost("go", SYS1, lambda b, x=rate: go(x * math.exp(b * 91208) / b, b), [3e-5])
        assert at == pytest.approx(LIMIT, rel=0.01)


def test_a_parameter_that_falls_as_the_scale_rises():
    def mo(lambda0, theta):
        z = lambda0 * theta
        return np.log(lambda0 / (1 + z * SYS1.times)).sum() - math.log1p(z * 91208) / theta

    for theta in ends(known("mo", SYS1).parameters["theta"]):
        at = lost("mo", SYS1, lambda lambda0, x=theta: mo(lambda0, x), [0.01])
        assert at == pytest.approx(LIMIT, rel=0.01)


@pytest.mark.parametrize("size", [1e3, 1e5, 1e9])
def test_a_large_log_gets_the_normal_interval(size):
    # With two intervals a = n1^2 / (n1 - n2), and the counts are independent and Poisson.
    a = known("go", FailureCounts([1, 2], [4 * size, size])).parameters["a"]
    error = math.sqrt((8 / 9) ** 2 * 4 * size + (16 / 9) ** 2 * size)
    assert a.standard_error == pytest.approx(error, rel=1e-3)
    assert a.upper - a.lower == pytest.approx(2 * math.sqrt(LIMIT) * error, rel=0.01)


def test_three_parameters():
    def gamma(a, b, k):
        law = stats.gamma(k, scale=1 / b)
        return np.sum(np.log(a) + law.logpdf(NTDS.times)) - a * law.cdf(849)

    for k in ends(known("gamma", NTDS).parameters["k"]):
        at = lost("gamma", NTDS, lambda a, b, k=k: gamma(a, b, k), [35, 0.004])
        assert at == pytest.approx(LIMIT, rel=0.03)


def test_jm_counts_the_faults_left_and_never_fewer_than_were_found():
    def jm(faults, phi, data):
        rates = phi * (faults - np.arange(data.failures))
        return np.log(rates).sum() - rates @ data.gaps

    data = NTDS.head(26)
    found = known("jm", data)
    assert found.remaining_faults.estimate == pytest.approx(31.2158715735 - 26)
    at = lost("jm", data, lambda phi: jm(found.parameters["N"].upper, phi, data), [0.003])
    assert at == pytest.approx(LIMIT, rel=0.02)
    whole = known("jm", NTDS)
    assert whole.remaining_faults.estimate == pytest.approx(0.0029727895, rel=1e-5)
    assert whole.remaining_faults.lower == 0
    assert whole.parameters["N"].lower >= 34


def test_a_boundary_fit_has_a_one_sided_interval_and_no_standard_error():
    left = known("jm", NTDS.head(32)).remaining_faults
    assert (left.estimate, left.lower, left.upper) == (0, 0, 1)
    assert math.isnan(left.standard_error)


def test_weak_growth_puts_no_upper_bound_on_the_total():
    found = known("go", NTDS.head(22))
    assert found.parameters["a"].estimate == pytest.approx(133.909325586)
    assert found.parameters["a"].upper == found.remaining_faults.upper == math.inf
    assert found.parameters["b"].lower == 0


def test_no_growth_still_bounds_the_faults_from_below():
    found = known("go", FailureTimes.from_gaps(range(10, 0, -1)))
    assert found.remaining_faults.estimate == found.remaining_faults.upper == math.inf
    assert 1 < found.remaining_faults.lower < 100
    assert found.intensity.lower < 10 / 55 < found.intensity.upper
    assert math.isnan(found.intensity.standard_error)


def test_a_limit_borrows_no_interval_from_the_simpler_model():
    assert math.isnan(known("pareto", SYS1).intensity.lower)


def test_a_parameter_that_makes_the_total_infinite_can_still_be_bounded():
    assert known("xie", SYS1).parameters["r"].upper < 1e-5


@pytest.mark.parametrize("name", ["go", "duane", "jm", "gamma"])
def test_units_do_not_matter_and_more_confidence_is_wider(name):
    days, hours = known(name, SYS1), known(name, SYS1.rescaled(24))
    assert ends(days.intensity) == pytest.approx(24 * np.array(ends(hours.intensity)), rel=0.01)
    wide = known(name, SYS1, 0.99).intensity
    assert wide.lower < days.intensity.lower < days.intensity.upper < wide.upper
