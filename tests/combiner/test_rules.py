import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from combiner import CombinerError, Rule, combine, get_rule, rule_names

PREQUENTIAL = [name for name in rule_names() if not get_rule(name).in_sample]


def random_record(seed):
    rng = np.random.default_rng(seed)
    forecasts = rng.exponential(5, (11, 4)).round() + 1  # with ties
    forecasts[rng.random(forecasts.shape) < 0.1] = np.nan
    return rng.exponential(5, 10), forecasts, -rng.exponential(2, (10, 4)), rng.random((11, 4))


def weights(rule, actual, forecasts, log_scores, aic):
    return combine(actual, forecasts, rule, log_scores=log_scores, aic=aic).weights


@pytest.mark.parametrize("rule", rule_names())
@given(seed=st.integers(0, 10_000), order=st.permutations(range(4)))
def test_weights_sum_to_one_over_those_present_in_any_order(rule, seed, order):
    actual, *tables = random_record(seed)
    plain = weights(rule, actual, *tables)
    assert plain.sum(axis=1) == pytest.approx(np.isfinite(tables[0]).any(axis=1).astype(float))
    assert not plain[np.isnan(tables[0])].any()
    assert weights(rule, actual, *(t[:, order] for t in tables)) == pytest.approx(plain[:, order])


@pytest.mark.parametrize("rule", PREQUENTIAL)
@given(seed=st.integers(0, 10_000), seen=st.integers(1, 9))
def test_later_outcomes_do_not_change_earlier_weights(rule, seed, seen):
    actual, forecasts, scores, aic = random_record(seed)
    early = weights(rule, actual[:seen], forecasts[: seen + 1], scores[:seen], aic[: seen + 1])
    assert early == pytest.approx(weights(rule, actual, forecasts, scores, aic)[: seen + 1])


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("median", [0, 0, 1]),
        ("ulc", [1 / 6, 1 / 6, 4 / 6]),
        ("dlc", [0.02 / 0.15, 0.12 / 0.15, 0.01 / 0.15]),
        ("best-so-far", [0, 1, 0]),
        ("lowest-aic", [1, 0, 0]),
        ("inverse-mse", [8 / 11, 2 / 11, 1 / 11]),
    ],
)
def test_weights_worked_by_hand(rule, expected):
    forecasts = [[2, 3, 5], [1, 4, 2], [9, 1, 5]]
    scores = np.log([[0.1, 0.3, 0.1], [0.2, 0.4, 0.1]])
    assert weights(rule, [1, 2], forecasts, scores, [[1, 2, 3]] * 3)[-1] == pytest.approx(expected)


def test_dlc_forgets_an_outcome_that_a_member_ruled_out():
    scores = np.zeros((6, 2))
    scores[0, 0] = -np.inf
    history = combine(np.ones(6), np.ones((7, 2)), "dlc", log_scores=scores).weights
    assert history[:, 0].tolist() == [0.5, 0, 0, 0, 0, 0, 0.5]


def test_recalibration_is_the_smoothed_u_plot_of_earlier_outcomes():
    polygon = get_rule("recalibrated").recalibration(np.array([0.05, 0.15, np.nan, 0.95]))
    assert polygon[0] == pytest.approx(np.linspace(0, 1, 11))
    assert polygon[3] * 12 == pytest.approx([0, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12])


def test_a_pit_value_on_an_edge_counts_in_the_piece_below():
    polygon = get_rule("recalibrated").recalibration(np.array([0, 0.5]))
    assert polygon[2] * 12 == pytest.approx([0, 2, 3, 4, 5, 7, 8, 9, 10, 11, 12])


@pytest.mark.parametrize("unit", [1e-12, 1])
@pytest.mark.parametrize(
    ("rule", "forecasts", "expected"),
    [
        ("median", [5, 1, 4, 2, 3, 6], [0, 0, 1 / 2, 0, 1 / 2, 0]),
        ("median", [1, 1 + 1e-7, 1 + 2e-7], [0, 1, 0]),
        ("median", [1, 2, 2 + 1e-12], [0, 1 / 2, 1 / 2]),
        ("ulc", [1, 1, 3], [5 / 12, 5 / 12, 1 / 6]),
        ("ulc", [1, 2, np.nan, 3, 4], [1 / 6, 1 / 3, 0, 1 / 3, 1 / 6]),
    ],
)
def test_ranks_with_ties_and_even_numbers(rule, forecasts, expected, unit):
    assert combine([1], unit * np.array([forecasts]), rule).weights[0] == pytest.approx(expected)


def test_selection_passes_over_the_absent_and_the_unscored_and_shares_ties():
    result = combine([1], [[np.nan, 1, 1, 1, 1]], "lowest-aic", aic=[[0, np.nan, 5, 5 + 1e-9, 6]])
    assert result.weights[0].tolist() == [0, 0, 0.5, 0.5, 0]


def test_inverse_mse_gives_an_absent_member_the_mean_squared_error_of_the_others():
    forecasts = [[2, 4, np.nan], [np.nan] * 3, [1, 1, 1]]  # squared errors of 1, 9 and so 5
    expected = np.array([1, 1 / 9, 1 / 5])
    found = combine([1, 1], forecasts, "inverse-mse").weights[-1]
    assert found == pytest.approx(expected / expected.sum())


@pytest.mark.parametrize(
    ("log_weights", "message"),
    [
        (lambda record: 1 / 0, "'mine' raised ZeroDivisionError: division by zero"),
        (lambda record: record.errors, r"'mine' returned shape \(1, 2\).*: \(2, 2\)"),
    ],
)
def test_a_broken_rule_is_named(log_weights, message):
    rule = type("Mine", (Rule,), {"name": "mine", "log_weights": staticmethod(log_weights)})
    with pytest.raises(CombinerError, match=message):
        combine([1], [[1, 2]], rule())


def test_none_is_a_missing_value():
    result = combine([1, None], [[1, None], [2, 4]], "dlc", log_scores=[[0, None], [None, None]])
    assert result.points.tolist() == [1, 3]
    assert combine([1, None], [[2, 3], [2, 4]], "inverse-mse").weights[-1] == pytest.approx(
        [0.8, 0.2]
    )
