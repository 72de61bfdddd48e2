import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from combiner import combine, get_rule, rule_names

TRUE_FORECASTERS = [name for name in rule_names() if not get_rule(name).in_sample]


def evidence(seed):
    rng = np.random.default_rng(seed)
    forecasts = rng.exponential(5, (11, 4)).round() + 1  # with ties
    forecasts[rng.random(forecasts.shape) < 0.1] = np.nan
    return rng.exponential(5, 10), forecasts, -rng.exponential(2, (10, 4)), rng.random((11, 4))


def weights(rule, actual, forecasts, log_scores, aic):
    return combine(actual, forecasts, rule, log_scores=log_scores, aic=aic).weights


@pytest.mark.parametrize("rule", rule_names())
@given(seed=st.integers(0, 10_000), order=st.permutations(range(4)))
def test_weights_sum_to_one_over_those_present_in_any_order(rule, seed, order):
    actual, *tables = evidence(seed)
    plain = weights(rule, actual, *tables)
    assert plain.sum(axis=1) == pytest.approx(np.isfinite(tables[0]).any(axis=1).astype(float))
    assert not plain[np.isnan(tables[0])].any()
    assert weights(rule, actual, *(t[:, order] for t in tables)) == pytest.approx(plain[:, order])


@pytest.mark.parametrize("rule", TRUE_FORECASTERS)
@given(seed=st.integers(0, 10_000), seen=st.integers(1, 9))
def test_later_outcomes_do_not_change_earlier_weights(rule, seed, seen):
    actual, forecasts, scores, aic = evidence(seed)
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
