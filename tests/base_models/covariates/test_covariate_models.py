"""The covariate models against their published formulas, reference values and simulated truth."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats

import failcast
from base_models import FailureCounts, get_model
from base_models.inference.uncertainty import uncertainty

PRINTER = failcast.read("printer1", covariates="tc,cov")
BASELINES = {
    "cox-geometric": lambda i, b: b,
    "cox-negative-binomial": lambda i, b: i * b**2 / (1 + b * (i - 1)),
    "cox-discrete-weibull-2": lambda i, b: 1 - b ** (2 * i - 1),
    "cox-discrete-weibull-3": lambda i, c, b: 1 - np.exp(-c * i**b),
    "cox-s-distribution": lambda i, p, b: p * (1 - b**i),
    "cox-truncated-logistic": lambda i, c, d: (1 - np.exp(-1 / d)) / (1 + np.exp(-(i - c) / d)),
    "cox-salvia-bollinger": lambda i, c: 1 - c / i,
    "cox-gen-salvia-bollinger": lambda i, c, b: 1 - c / ((i - 1) * b + 1),
}
LINKS = {"covariate-logit": special.expit, "covariate-probit": special.ndtr}
NAMES = [*BASELINES, *LINKS]
GEOMETRIC = get_model("cox-geometric")


def means(name, values, covariates):
    """Each interval's expected count, as the papers write it."""
    omega, *own = values[: -len(covariates)]
    effect = np.dot(values[-len(covariates) :], list(covariates.values()))
    if name in LINKS:
        q = LINKS[name](own[0] + effect)
    else:
        q = 1 - (1 - BASELINES[name](np.arange(1.0, len(effect) + 1), *own)) ** np.exp(effect)
    return omega * q * np.append(1, np.cumprod(1 - q)[:-1])


def log_likelihood(name, values, log):
    return stats.poisson.logpmf(log.counts, means(name, values, log.covariates)).sum()


def simulated(seed, intervals=25, faults=400):
    rng = np.random.default_rng(seed)
    done = {"runs": rng.uniform(0, 20, intervals), "chat": rng.uniform(0, 5, intervals)}
    counts = rng.poisson(means("cox-geometric", [faults, 0.03, 0.08, 0], done))
    return FailureCounts(np.arange(1, intervals + 1), counts, covariates=done)


def with_covariates(log, **covariates):
    return FailureCounts(log.ends, log.counts, covariates=covariates)


def test_the_reference_fit_of_the_first_printer_set():
    fit = GEOMETRIC.fit(PRINTER)
    assert fit.log_likelihood == pytest.approx(-41.03898, abs=1e-5)
    assert fit.parameters["omega"] == pytest.approx(1356, rel=0.02)
    assert fit.parameters["beta_tc"] == pytest.approx(0.00904, abs=1e-5)
    assert fit.parameters["beta_cov"] == pytest.approx(1.617, abs=1e-3)
    assert fit.status == "boundary" and "flat ridge" in fit.reason


@pytest.mark.parametrize("name", NAMES)
def test_a_fit_is_a_maximum_of_the_published_likelihood(name):
    fit = get_model(name).fit(PRINTER)
    values = np.array(list(fit.parameters.values()))
    assert log_likelihood(name, values, PRINTER) == pytest.approx(fit.log_likelihood, abs=1e-5)
    assert fit.aic == pytest.approx(2 * len(values) - 2 * fit.log_likelihood)
    with np.errstate(all="ignore"):
        rival = optimize.minimize(
            lambda x: -np.nan_to_num(log_likelihood(name, x * values, PRINTER), nan=-1e9),
            np.ones(len(values)),
            method="Nelder-Mead",
            bounds=[(0, None)] * len(values),  # a chance must not turn negative
            options={"maxfev": 300},
        )
    assert -rival.fun < fit.log_likelihood + 1e-5


def test_without_covariates_the_geometric_model_is_goel_okumoto():
    log = failcast.read("exercise-counts")
    fit, go = GEOMETRIC.fit(log), get_model("go").fit(log)
    assert fit.log_likelihood == pytest.approx(go.log_likelihood, abs=1e-6)
    assert fit.parameters["omega"] == pytest.approx(go.parameters["a"], rel=1e-4)


@given(st.sampled_from(NAMES), st.integers(-6, 6))
def test_a_covariates_unit_changes_only_its_coefficient(name, power):
    log = simulated(0)
    other = with_covariates(
        log, chat=log.covariates["chat"], runs=log.covariates["runs"] * 10.0**power
    )
    fit, twin = get_model(name).fit(log), get_model(name).fit(other)
    assert twin.log_likelihood == pytest.approx(fit.log_likelihood, abs=1e-5)
    scaled = twin.parameters["beta_runs"] * 10.0**power
    assert scaled == pytest.approx(fit.parameters["beta_runs"], rel=1e-3)


def test_a_coefficients_interval_ends_where_the_profile_likelihood_says():
    log = simulated(1)
    fit = GEOMETRIC.fit(log)
    known, start = uncertainty(fit).parameters["beta_runs"], list(fit.parameters.values())
    assert known.lower < 0.08 < known.upper
    for beta in (known.lower, known.upper):
        profile = optimize.minimize(
            lambda x, beta=beta: -log_likelihood("cox-geometric", [*x[:2], beta, x[2]], log),
            [*start[:2], 0.01],
            method="Nelder-Mead",
        )
        deviance = 2 * (fit.log_likelihood + profile.fun)
        assert deviance == pytest.approx(stats.chi2.ppf(0.9, 1), abs=0.05)


def test_a_forecast_is_wider_than_the_estimates_own_poisson_law():
    log = simulated(2, intervals=10)
    outlook = GEOMETRIC.fit(log.planning({"runs": [20] * 5, "chat": [0] * 5})).outlook()
    low, high = outlook.count_quantile(np.array([0.05, 0.95]), 5.0)
    assert high - low > 1.5 * np.ptp(stats.poisson.interval(0.9, outlook.mean_count(5.0)))


@pytest.mark.parametrize(
    ("extra", "reason"),
    [
        (lambda runs: 0 * runs + 3, "'extra' is constant"),
        (lambda runs: 2 * runs + 1, "'extra' is collinear with 'runs'"),
    ],
)
def test_a_covariate_that_adds_nothing_is_named_and_left_out(extra, reason):
    log = simulated(0)
    fit = GEOMETRIC.fit(with_covariates(log, **log.covariates, extra=extra(log.covariates["runs"])))
    assert fit.status == "boundary" and reason in fit.reason
    assert fit.parameters == GEOMETRIC.fit(log).parameters


def test_nearly_collinear_covariates_are_named():
    log = simulated(0)
    runs = log.covariates["runs"]
    fit = GEOMETRIC.fit(with_covariates(log, runs=runs, hours=np.round(runs / 3, 1)))
    assert fit.status == "boundary" and "'hours' is nearly collinear with 'runs'" in fit.reason


def test_a_log_with_no_growth_gets_no_fault_total_and_still_a_forecast():
    log = FailureCounts(range(1, 9), [2, 5, 3, 7, 4, 9, 5, 11], covariates={"runs": [1, 2] * 4})
    fit = GEOMETRIC.fit(log)
    assert fit.parameters["omega"] == math.inf and "ridge" in fit.reason
    assert 3 < fit.outlook().mean_count(1.0) < 11


def test_too_few_intervals_fail_with_a_reason():
    fit = GEOMETRIC.fit(PRINTER.head(3))
    assert fit.status == "failed" and "4 parameters need" in fit.reason
