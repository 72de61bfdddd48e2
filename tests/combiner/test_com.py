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


def test_the_default_is_com_t_with_a_window_of_five():
    actual, forecasts = matrix(5)
    expected = by_the_recursion(actual, forecasts, 12 - 5)
    assert combine(actual, forecasts).weights[-1] == pytest.approx(expected)


@pytest.mark.parametrize("training", [4, 12])
def test_the_training_outcomes_alone_give_the_error_mean_and_variance(training):
    actual, forecasts = matrix(6)
    errors = forecasts[:-1] - actual[:, None]
    density = stats.norm(errors[:training].mean(axis=0), errors[:training].std(axis=0)).pdf(errors)
    expected = density.prod(axis=0) / density.prod(axis=0).sum()
    assert combine(actual, forecasts, "com", training=training).weights[-1] == pytest.approx(
        expected
    )


def test_a_member_absent_from_the_training_outcomes_neither_gains_nor_loses():
    forecasts = [[1, np.nan], [3, 2], [9, 4], [1, 1]]
    weights = combine([2, 2, 2], forecasts, "com", training=1).weights
    assert weights[1:] == pytest.approx(np.full((3, 2), 0.5))


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
@pytest.mark.parametrize(("noise", "expected"), [(1e-12, [0.5, 0.5]), (1e-6, [16 / 17, 1 / 17])])
def test_errors_as_small_as_rounding_tie_in_any_unit(unit, noise, expected):
    actual = unit * np.array([1.0, 2, 3, 4])
    forecasts = actual[:, None] + unit * noise * np.outer([1, -1, 1, -1], [1, 2])
    assert combine(actual, forecasts, "com").weights[-1] == pytest.approx(expected, rel=1e-4)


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
        (lambda: combine([1], [[1]], aic=[1]), "^aic has shape"),
        (lambda: combine([1], [1]), "a column for each member"),
        (lambda: combine([1], [[]]), "a column for each member"),
        (lambda: combine([1], [[1]], training=0), "training is 0; give a number from 1 to 1"),
        (lambda: combine([1], [[1]], training=2), "training is 2"),
        (lambda: ComT(-1), "0 or more"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(CombinerError, match=message):
        call()


def test_the_batched_weights_judge_rounding_by_the_largest_outcome_seen():
    actual = np.array([1, 1, 1e9, 1e15])
    errors = np.outer([0.01, 0.02], [1, -1, 0, 0])  # far above rounding at 1, far below it at 1e9
    forecasts = np.repeat((actual + errors)[:, :, None], 2, axis=2)
    weights = Com().refit_weights(Refits(actual, forecasts, np.ones((2, 2)), np.array([2, 3])))
    assert weights == pytest.approx(np.array([[0.8, 0.2], [0.5, 0.5]]), abs=1e-3)
