"""Moranda's and Littlewood and Verrall's models, which describe the gaps themselves."""

import numpy as np
import pytest
from scipy import linalg, optimize, stats

from base_models import FailureTimes, get_model
from failcast import bundled

NTDS = bundled.load("ntds")
NUMBERS = np.arange(1, 35)


def moranda(D, k):
    return stats.expon(scale=1 / (D * k ** (NUMBERS - 1)))


def littlewood_verrall(alpha, beta0, beta1):
    return stats.lomax(alpha, scale=beta0 + beta1 * NUMBERS)


@pytest.mark.parametrize(
    ("model", "law", "start"),
    [("moranda", moranda, [0.2, 0.9]), ("littlewood-verrall", littlewood_verrall, [2, 10, 1])],
)
def test_the_fit_is_the_maximum_of_the_gaps_density(model, law, start):
    def loss(logs):
        return -law(*np.exp(logs)).logpdf(NTDS.gaps).sum()

    best = optimize.minimize(loss, np.log(start), method="BFGS")
    fit = get_model(model).fit(NTDS)
    assert fit.log_likelihood == pytest.approx(law(**fit.parameters).logpdf(NTDS.gaps).sum())
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-6)


def test_morandas_counts_follow_its_pure_birth_chain():
    rates = 0.5 * 0.9 ** np.arange(3, 63)
    chances = linalg.expm(20 * (np.diag(rates[:-1], 1) - np.diag(rates)))[0]
    process = get_model("moranda").with_parameters(D=0.5, k=0.9)
    outlook = process.outlook(FailureTimes([1, 2, 4], 9), np.asarray(4))
    assert outlook.count_cdf(np.arange(15.0), 20) == pytest.approx(chances.cumsum()[:15], abs=1e-7)
    assert outlook.mean_count(20) == pytest.approx(chances @ np.arange(60))


def test_littlewood_verrall_remembers_the_time_already_waited():
    process = get_model("littlewood-verrall").with_parameters(alpha=2.5, beta0=4, beta1=1)
    outlook = process.outlook(FailureTimes([1, 2, 4], 9), np.asarray(4))
    fourth, fifth = stats.lomax(2.5, scale=8), stats.lomax(2.5, scale=9)
    assert outlook.reliability(6) == pytest.approx(fourth.sf(11) / fourth.sf(5))
    both = fourth.expect(lambda gap: fifth.cdf(11 - gap), lb=5, ub=11) / fourth.sf(5)
    assert outlook.wait_cdf(6, 2) == pytest.approx(both, abs=1e-5)


def test_littlewood_verrall_follows_a_worsening_log():
    fit = get_model("littlewood-verrall").fit(bundled.load("ss2"))
    assert fit.log_likelihood == pytest.approx(-2588.899286, abs=1e-5)  # surpyval's
    assert fit.parameters["beta1"] == pytest.approx(-100.007, rel=1e-3)
    assert "no growth" in fit.reason


def test_a_falling_psi_stays_positive():
    process = get_model("littlewood-verrall").with_parameters(alpha=5, beta0=21, beta1=-1)
    rng = np.random.default_rng(0)
    for until in (30, 80):  # before and after psi reaches its floor
        counts = [len(process.simulate(until, rng)) for _ in range(1000)]
        assert process.mean_value(until) == pytest.approx(np.mean(counts), rel=0.05)


def test_a_zero_first_gap_does_not_run_away_with_littlewood_verrall():
    model = get_model("littlewood-verrall")
    zero, short = (model.fit(FailureTimes.from_gaps([first, *NTDS.gaps])) for first in (0, 0.5))
    assert zero.log_likelihood == pytest.approx(short.log_likelihood, abs=1.5)
    assert zero.outlook().typical_wait() == pytest.approx(short.outlook().typical_wait(), rel=0.1)


@pytest.mark.parametrize("model", ["moranda", "littlewood-verrall"])
def test_what_has_no_meaning_fails_with_its_reason(model):
    assert "needs failure times" in get_model(model).fit(NTDS.binned(100)).reason
    assert "maximum likelihood only" in get_model(model).fit(NTDS, "lsq").reason
