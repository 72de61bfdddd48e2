import numpy as np
import pytest

from combiner import CombinerError, Record, SoftBayes


def record(probabilities, priors=None):
    steps, members = np.shape(probabilities)
    forecasts = np.ones((steps + 1, members))
    priors = None if priors is None else np.tile(priors, (steps + 1, 1))
    return Record(np.ones(steps), forecasts, np.log(probabilities), priors=priors)


def test_one_step_by_hand():
    # The mixture gave 0.3, so the credits become 1 + 0.5 * (2 - 1) and 1 + 0.5 * (2/3 - 1).
    weights = SoftBayes(0.5, 0).weights(record([[0.6, 0.2]], [1, 3]))
    assert weights == pytest.approx(np.array([[0.25, 0.75], [0.375, 0.625]]))


@pytest.mark.parametrize("rule", [SoftBayes(0, 0), SoftBayes(0.5, 1)])
def test_without_learning_or_memory_the_priors_stay(rule):
    assert rule.weights(record([[0.9, 0.1]] * 9, [1, 3]))[-1] == pytest.approx([0.25, 0.75])


def test_one_outcome_cannot_ruin_a_member_and_many_can_raise_it():
    assert SoftBayes().weights(record([[1e-200, 0.5]]))[-1, 0] > 0.45
    assert SoftBayes().weights(record([[0.6, 0.2]] * 500, [1, 2]))[-1, 0] > 0.5


def test_freak_outcomes_barely_promote_an_unlikely_member():
    # The loser's credit settles where c = 0.98 * 0.95 * c + 0.02.
    weights = SoftBayes().weights(record([[0.5, 1e-200]] * 500, [1, 999]))
    assert weights[-1, 0] == pytest.approx(1.5 / (1.5 + 999 * 0.02 / 0.069))


@pytest.mark.parametrize("options", [(1, 0), (-0.1, 0), (0.1, 2)])
def test_bad_constants_are_refused(options):
    with pytest.raises(CombinerError, match="learning rate"):
        SoftBayes(*options)
