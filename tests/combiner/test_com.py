import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from combiner import Com, CombinerError, ComT, Elc, Refits, Rule, combine

seeds = st.integers(0, 10_000)


def matrix(seed, steps=12, members=3):
    rng = np.random.default_rng(seed)
    actual = rng.exponential(5, steps)
    return actual, np.append(actual, 5)[:, None] + rng.normal(1, 2, (steps + 1, members))


def by_the_recursion(actual, forecasts, start):
    errors = forecasts[:-1] - actual[:, None]
    weights = np.ones(errors.shape[1]) / errors.shape[1]
    for row in errors[start:]:
        weights = weights * stats.norm.pdf(row, errors.mean(axis=0), errors.std(axis=0))
        weights /= weights.sum()
    return weights


@given(seeds, st.integers(0, 15))
def test_com_t_follows_the_recursion_over_its_window(seed, window):
    actual, forecasts = matrix(seed)
    result = combine(actual, forecasts, ComT(window))
    expected = by_the_recursion(actual, forecasts, max(12 - window, 0))
    assert result.weights[-1] == pytest.approx(expected)
    assert result.points[-1] == pytest.approx(expected @ forecasts[-1])


@given(seeds)
def test_com_weights_are_sigma_to_the_minus_n(seed):
    actual, forecasts = matrix(seed)
    expected = (forecasts[:-1] - actual[:, None]).std(axis=0) ** -12
    assert combine(actual, forecasts, "com").weights[-1] == pytest.approx(expected / expected.sum())


@pytest.mark.parametrize("rule", ["elc", ComT(0)])
def test_a_window_of_zero_is_equal_weights(rule):
    assert combine(*matrix(1), rule).weights == pytest.approx(np.full((13, 3), 1 / 3))


def test_a_long_record_does_not_underflow():
    weights = combine(*matrix(2, steps=20_000), "com").weights
    assert weights.sum(axis=1) == pytest.approx(np.ones(20_001))


def test_members_with_zero_error_variance_share_the_weight():
    actual = np.array([1.0, 2, 3, 4])
    forecasts = np.column_stack([actual, actual + 1, [2, 1, 5, 3]])
    assert combine(actual, forecasts, "com").weights[-1] == pytest.approx([0.5, 0.5, 0])


def test_an_absent_member_changes_nothing_for_the_others():
    actual, forecasts = matrix(3)
    padded = combine(actual, np.column_stack([forecasts, np.full(13, np.nan)]), "com-t")
    plain = combine(actual, forecasts, "com-t")
    assert padded.weights[:, :3] == pytest.approx(plain.weights)
    assert padded.points == pytest.approx(plain.points)


def test_a_step_with_no_member_has_no_forecast_and_spoils_no_other():
    actual, forecasts = matrix(4)
    forecasts[5] = np.nan
    assert np.isnan(combine(actual, forecasts, "com").points).tolist() == [
        i == 5 for i in range(13)
    ]


@given(seeds, st.sampled_from([Elc(), Com(), ComT(1), ComT(5), ComT(30)]), st.booleans())
def test_the_batched_weights_equal_the_plain_ones(seed, rule, holes):
    rng = np.random.default_rng(seed)
    forecasts, coming = rng.exponential(5, (3, 12, 10)), rng.exponential(5, (3, 10))
    if holes:
        forecasts[0, 1, 4], forecasts[1, :, 6], coming[1, 6] = np.inf, np.nan, np.nan
    refits = Refits(rng.exponential(5, 12), forecasts, coming, np.arange(3, 13))
    assert rule.refit_weights(refits) == pytest.approx(Rule.refit_weights(rule, refits))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: combine([1, 2], [[1, 2]]), "a row for each of the 2 outcomes"),
        (lambda: combine([], [[1]]), "at least one value"),
        (lambda: combine([1], [[1]], "dlc"), "pass log_scores"),
        (lambda: combine([1], [[1]], "lowest-aic"), "pass aic"),
        (lambda: combine([1], [[1]], "dlc", log_scores=[1]), "log_scores has shape"),
        (lambda: combine([1], [[1]], "nope"), "no rule 'nope'"),
        (lambda: ComT(-1), "0 or more"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(CombinerError, match=message):
        call()
