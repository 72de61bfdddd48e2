"""The two histories of `combine`, and its warning."""

import numpy as np
import pytest

from combiner import combine, rule_names

RNG = np.random.default_rng(2)
ACTUAL = RNG.normal(20, 3, 30)
FORECASTS = ACTUAL[:, None] + RNG.normal(0, [1, 1.5, 2], (30, 3))
EXTRAS = {"log_scores": -((FORECASTS - ACTUAL[:, None]) ** 2), "aic": FORECASTS}


@pytest.mark.parametrize("rule", rule_names())
def test_only_the_causal_history_is_always_deaf_to_later_outcomes(rule):
    other = np.append(ACTUAL[:20], ACTUAL[20:] + RNG.normal(0, 2, 10))

    def deaf(causal):
        both = [combine(a, FORECASTS, rule, causal=causal, **EXTRAS) for a in (ACTUAL, other)]
        return np.allclose(both[0].weights[:21], both[1].weights[:21])

    assert deaf(causal=True)
    assert deaf(causal=False) == (rule not in ("com", "com-t"))


def test_causal_com_goes_as_the_earlier_errors_spread_to_the_minus_n():
    weights = combine(ACTUAL, FORECASTS, "com", causal=True).weights
    expected = (FORECASTS - ACTUAL[:, None])[:8].std(axis=0) ** -8
    assert weights[8] == pytest.approx(expected / expected.sum())
    assert weights[0] == pytest.approx([1 / 3] * 3)
    assert weights[-1] == pytest.approx(combine(ACTUAL, FORECASTS, "com").weights[-1])


@pytest.mark.parametrize("rule", ["com", "com-t"])
def test_a_biased_favourite_is_warned_of(rule):
    steady = np.column_stack([FORECASTS[:, 1], ACTUAL + 50 + RNG.normal(0, 0.01, 30)])
    with pytest.warns(UserWarning, match="100% of its weight on column 1, .* 50 too high"):
        combine(ACTUAL, steady, rule)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("rule", "shifts"), [("com", [0, 0, 50]), ("com", [5, 50, 50]), ("elc", [50, 50, 0])]
)
def test_no_warning_where_the_bias_did_not_mislead_it(rule, shifts):
    assert combine(ACTUAL, FORECASTS + shifts, rule).weights[-1].argmax() == 0
