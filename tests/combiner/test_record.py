import numpy as np
import pytest

from combiner import Record, running_total

nan, inf = np.nan, np.inf


def test_a_member_has_no_error_or_score_of_its_own_where_it_is_absent():
    forecasts = np.array([[2, 3, 4], [inf, 5, 6], [nan, nan, 7], [1, 1, 1]])
    scores = np.log([[0.1, 0.2, 0.4], [0.9, 0.2, 0.4], [0.9, 0.9, 0.4]])
    record = Record(np.array([1.0, 2, 3]), forecasts, scores)
    np.testing.assert_equal(record.errors, [[1, 2, 3], [nan, 3, 4], [nan, nan, 4]])
    assert np.exp(record.scores) == pytest.approx(
        np.array([[0.25, 0.5, 1], [0.75, 0.5, 1], [1, 1, 1]])
    )


def test_scores_are_finite_whatever_the_members_ruled_out():
    scores = np.array([[-inf, -1], [-inf, -inf], [nan, nan]])
    record = Record(np.ones(3), np.ones((4, 2)), scores)
    assert record.scores.tolist() == [[-1e4, 0], [0, 0], [0, 0]]


@pytest.mark.parametrize("name", ["actual", "forecasts", "available", "errors", "scores"])
def test_a_rule_cannot_write_to_the_record_but_the_caller_keeps_its_arrays(name):
    actual = np.ones(2)
    record = Record(actual, np.ones((3, 2)), np.zeros((2, 2)))
    with pytest.raises(ValueError, match="read-only"):
        getattr(record, name)[0] = 0
    assert actual.flags.writeable


def test_a_huge_value_leaves_no_trace_once_out_of_the_window():
    totals = running_total(np.array([[1e20], [1], [2], [4]]), window=2)
    assert totals.ravel().tolist() == [0, 1e20, 1e20, 3, 6]
