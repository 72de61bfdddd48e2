import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from combiner import combine, invert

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
