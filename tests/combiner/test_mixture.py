import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from combiner import combine, invert, mix

LEVELS = np.array([0.05, 0.3, 0.5, 0.9, 0.95])


@given(st.floats(0.2, 5), st.floats(-12, 12))
def test_quantiles_are_those_of_the_mixture(shape, log_scale):
    members = [stats.expon(scale=3), stats.gamma(shape, scale=np.exp(log_scale))]
    found = combine([1], [[1, 1]], "elc").quantiles(LEVELS, [member.cdf for member in members])

    def miss(log_x, level):
        return np.mean([member.cdf(np.exp(log_x)) for member in members]) - level

    for level, quantile in zip(LEVELS, found, strict=True):
        assert miss(np.log(quantile), level) == pytest.approx(0, abs=1e-8)
    assert found[0] == pytest.approx(np.exp(optimize.brentq(miss, -60, 60, (0.05,))), rel=1e-7)


def test_a_level_that_is_never_reached_has_no_quantile():
    found = invert(lambda x: -0.6 * np.expm1(-x), LEVELS, np.ones(1))
    assert found == pytest.approx([*-np.log1p(-LEVELS[:3] / 0.6), np.inf, np.inf])


def test_a_level_that_is_reached_only_in_the_limit_has_no_quantile():
    assert invert(lambda x: -0.5 * np.expm1(-x), 0.5, np.ones(1)) == np.inf


def test_a_missing_distribution_has_missing_quantiles():
    assert np.isnan(invert(lambda x: x * np.nan, LEVELS, np.ones(1))).all()


def test_the_quantiles_use_the_last_weights():
    result = combine([1, 1], np.ones((3, 2)), "best-so-far", log_scores=[[0, -1], [-5, 0]])
    found = result.quantiles([0.5], [stats.expon().cdf, stats.expon(scale=10).cdf])
    assert found == pytest.approx([10 * np.log(2)])


@pytest.mark.parametrize(
    ("distribution", "most_calls"),
    [
        (stats.expon(), 2),  # the first guess is right
        (stats.expon(scale=50), 3),  # so is the first slope
        (stats.weibull_min(0.5, scale=3), 4),  # a straight line on the search's axes
        (stats.lognorm(1, scale=2), 12),
        (stats.uniform(1e9, 1e9), 25),
        (stats.uniform(1e-9, 1e-9), 25),
    ],
)
def test_few_calls_of_the_distribution_function_are_needed(distribution, most_calls):
    calls = []
    found = invert(lambda x: calls.append(x) or distribution.cdf(x), LEVELS, np.ones(1))
    assert found == pytest.approx(distribution.ppf(LEVELS), rel=1e-7, abs=0)
    assert len(calls) <= most_calls


def test_a_quantile_inside_a_jump_is_the_jump():
    calls = []
    found = invert(lambda x: calls.append(x) or np.where(x < 7, 0.01, 0.99), LEVELS, np.ones(1))
    assert found == pytest.approx(np.full(5, 7), rel=1e-5)
    assert len(calls) < 60


def test_probabilities_that_rounding_put_outside_zero_to_one_do_no_harm():
    found = invert(lambda x: (x - 100).clip(-1e-16, 1 + 1e-15), LEVELS, np.ones(1))
    assert found == pytest.approx(100 + LEVELS)


@pytest.mark.parametrize("weights", [[0.5, 0.5], [1, 0]])
def test_every_weight_needs_its_member(weights):
    with pytest.raises(ValueError, match="shorter"):
        mix(np.array(weights), np.ones((1, 3)))
