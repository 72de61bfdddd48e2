import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from combiner import CombinerError, FixedShare, combine


def weights(rule, probabilities, forecasts=None):
    steps, members = np.shape(probabilities)
    forecasts = np.ones((steps + 1, members)) if forecasts is None else forecasts
    with np.errstate(divide="ignore"):
        scores = np.log(probabilities)
    return combine(np.ones(steps), forecasts, rule, log_scores=scores).weights


def over_every_path(likelihoods, share):
    """The posterior of a hidden Markov chain that redraws its member with chance `share`."""
    steps, members = likelihoods.shape
    posterior = np.zeros(members)
    for path in itertools.product(range(members), repeat=steps + 1):
        moves = [(1 - share) * (a == b) + share / members for a, b in itertools.pairwise(path)]
        posterior[path[-1]] += np.prod(moves) * likelihoods[range(steps), path[:-1]].prod()
    return posterior / posterior.sum()


@given(st.integers(0, 10_000), st.floats(0.001, 1), st.floats(0.1, 3))
def test_the_weights_are_the_posterior_over_sequences_of_members(seed, share, learning_rate):
    probabilities = np.random.default_rng(seed).uniform(0.01, 1, (3, 3))
    history = weights(FixedShare(share, learning_rate), probabilities)
    for seen in (1, 2, 3):
        expected = over_every_path(probabilities[:seen] ** learning_rate, share)
        assert history[seen] == pytest.approx(expected)


def test_two_steps_worked_in_fractions():
    # Bayes gives 3/4, and sharing 7/10. Then Bayes gives 7/19, and sharing 15/38.
    history = weights(FixedShare(0.2, 1), [[0.3, 0.1], [0.1, 0.4]])
    assert history[:, 0] == pytest.approx([1 / 2, 7 / 10, 15 / 38])


@pytest.mark.parametrize("rule", [FixedShare(), "fixed-share"])
def test_the_defaults_are_a_power_of_two_thirds_and_a_share_of_two_percent(rule):
    # Odds of 8 count as odds of 4.
    assert weights(rule, [[0.8, 0.1]])[-1] == pytest.approx([0.794, 0.206])


def test_a_member_that_ruled_an_outcome_out_keeps_its_share_and_comes_back():
    history = weights(FixedShare(0.1, 1), [[0, 0.5], [0.95, 0.05]])
    assert history[:, 0] == pytest.approx([0.5, 0.05, 0.5])


def test_a_share_of_one_is_equal_weights():
    assert weights(FixedShare(1), [[0.9, 0.1], [0.7, 0.2]]) == pytest.approx(np.full((3, 2), 0.5))


def test_an_absent_member_scores_the_mean_of_the_others():
    forecasts = [[1, 1, np.nan], [1, 1, 1]]
    history = weights(FixedShare(0.3, 1), [[0.3, 0.1, 0.9]], forecasts)
    assert history[0] == pytest.approx([0.5, 0.5, 0])
    assert history[1] == pytest.approx(0.7 * np.array([3, 1, 2]) / 6 + 0.1)


def test_tiny_probabilities_do_not_underflow():
    scores = [[-5000, -5000 - np.log(3)]]
    result = combine([1], [[1, 1]], FixedShare(0.2, 1), log_scores=scores)
    assert result.weights[-1] == pytest.approx([0.7, 0.3])


@pytest.mark.parametrize(
    ("share", "learning_rate"), [(0, 1), (1.5, 1), (np.nan, 1), (0.1, 0), (0.1, np.inf)]
)
def test_parameters_out_of_range_are_refused(share, learning_rate):
    with pytest.raises(CombinerError, match=f"share is {share} and the learning rate"):
        FixedShare(share, learning_rate)
