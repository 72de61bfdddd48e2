"""EWA, BOA and stacking, against their formulas and a general optimiser."""

import numpy as np
import pytest
from scipy import optimize, stats

from combiner import Boa, CombinerError, Ewa, Record, Stacking, combine
from combiner.losses import loss_on

LOSSES = ["pinball", "log", "squared"]


def exponentials(means, actual):
    """Members that forecast exponential laws with fixed means."""
    law = stats.expon(scale=np.tile(means, (len(actual) + 1, 1)))
    scores = stats.expon(scale=means).logpdf(actual[:, None])
    quantiles = law.ppf(Record.levels[:, None, None]).transpose(1, 2, 0)
    return Record(actual, law.mean(), scores, quantiles=quantiles)


def mixed(steps, seed=0):
    """A truth that is 70% of the first member and 30% of the second."""
    rng = np.random.default_rng(seed)
    actual = rng.exponential(np.where(rng.random(steps) < 0.7, 1, 30))
    return exponentials(np.array([1.0, 30, 900]), actual)


def test_pinball_is_the_ranked_loss_with_nothing_taken_from_later_outcomes():
    record = exponentials(np.array([2.0, 1e9]), np.array([4.0, 0, 1, 3]))
    capped = np.minimum(record.quantiles[:-1], 100 * np.array([4, 4, 5, 8])[:, None, None])
    offset = np.array([4, 4, 1, 1])[:, None, None]
    miss = np.log(record.actual[:, None, None] + offset) - np.log(capped + offset)
    expected = np.maximum(Record.levels * miss, (Record.levels - 1) * miss).mean(axis=2)
    assert record.pinball == pytest.approx(expected)


def test_the_quadratic_form_is_the_pinball_loss_of_the_mixed_distribution():
    record, weights = mixed(3), np.array([0.5, 0.3, 0.2])
    masses = np.outer(weights, [0.075, 0.075, *[0.1] * 7, 0.075, 0.075]).ravel()
    values, levels = -record.quantile_misses[2].ravel(), (np.arange(4000) + 0.5) / 4000
    miss = -np.quantile(values, levels, weights=masses, method="inverted_cdf")
    expected = np.maximum(levels * miss, (levels - 1) * miss).mean()
    assert weights @ loss_on(record, "pinball").forms[2] @ weights == pytest.approx(expected, 1e-3)


def test_quantiles_are_worked_out_once_and_only_if_read():
    calls, plain = [], mixed(5)

    def quantiles():
        calls.append(1)
        return plain.quantiles

    record = Record(plain.actual, plain.forecasts, plain.log_scores, quantiles=quantiles)
    Ewa("log").weights(record.head(3))
    assert not calls
    assert Ewa().weights(record) == pytest.approx(Ewa().weights(plain))
    assert record.head(3).pinball.shape == (3, 3) and calls == [1]


def test_ewa_on_the_log_loss_at_rate_one_is_bayes_rule():
    record = exponentials(np.array([1.0, 2, 4]), np.array([1.0, 3, 2, 0.5]))
    priors = np.tile([1.0, 2, 5], (5, 1))
    posterior = priors[0] * np.exp(record.log_scores.sum(axis=0))
    record = Record(record.actual, record.forecasts, record.log_scores, priors=priors)
    assert Ewa("log", 1).weights(record)[-1] == pytest.approx(posterior / posterior.sum())


def test_ewa_tunes_its_rate_as_adahedge_does():
    # Losses of 1 and 4, then 4 and 1. The first gap is 1.5, so that 2 ** (3 / 1.5) = 4.
    weights = combine([0, 0, 0], [[1, 2], [2, 1], [1, 2]], Ewa("squared")).weights
    assert weights[1:3] == pytest.approx(np.array([[0.8, 0.2], [0.5, 0.5]]))
    rate = np.log(2) / 1.5
    gaps = 1.5 + 3.4 + np.log(0.8 * np.exp(-4 * rate) + 0.2 * np.exp(-rate)) / rate
    rate = np.log(2) / gaps
    gaps += 2.5 + np.log(0.5 * np.exp(-rate) + 0.5 * np.exp(-4 * rate)) / rate
    assert weights[3, 0] / weights[3, 1] == pytest.approx(2 ** (3 / gaps))


def test_the_first_step_of_boa_by_hand():
    # The mixture's error is 1, so the slopes are -2 and 6, the regrets 4 and -4, the rate 1/8.
    weights = combine([5], [[4, 8]], Boa("squared")).weights[-1]
    assert np.log(weights[0] / weights[1]) == pytest.approx(((4 - 2) - (-4 - 2)) / 8)


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("seen", [1, 7, 150])
def test_stacking_finds_what_a_general_optimiser_finds(loss, seen):
    record = mixed(160)
    forms = loss_on(record, "pinball").forms[:seen].sum(axis=0)
    total = {
        "pinball": lambda w: w @ forms @ w,
        "log": lambda w: -np.log(np.exp(record.log_scores[:seen]) @ w).sum(),
        "squared": lambda w: ((record.errors[:seen] @ w) ** 2).sum(),
    }[loss]
    size = 1 if loss == "log" else min(map(total, np.eye(3))) / seen

    def objective(logits):
        weights = np.exp(np.append(logits, 0)) / (1 + np.exp(logits).sum())
        return total(weights) / size - 0.1 * np.log(weights).sum()

    options = {"xatol": 1e-7, "fatol": 1e-12}
    best = optimize.minimize(objective, [2, 1], method="Nelder-Mead", options=options).x
    found = Stacking(loss).weights(record)[seen]
    assert np.log(found[:2] / found[2]) == pytest.approx(best, abs=1e-4)


@pytest.mark.parametrize("loss", ["pinball", "log"])
@pytest.mark.parametrize("rule", [Boa, Stacking])
def test_a_true_mixture_is_found(rule, loss):
    assert rule(loss).weights(mixed(1500))[-500:].mean(axis=0) == pytest.approx(
        [0.7, 0.3, 0], abs=0.05
    )


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("rule", [Ewa, Boa, Stacking])
def test_twins_share_and_a_wild_member_is_dropped(rule, loss):
    actual = np.random.default_rng(1).exponential(2, 300)
    twins = rule(loss).weights(exponentials(np.array([2, 2 + 1e-13]), actual))
    assert twins == pytest.approx(np.full((301, 2), 0.5))
    wild = rule(loss).weights(exponentials(np.array([2, 3, 1e200]), actual))[-1]
    assert wild[2] < 0.01 and wild.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Ewa("hinge"), "no loss 'hinge'. The losses are pinball, log, squared"),
        (lambda: Ewa(learning_rate=0), "learning rate is 0"),
        (lambda: Stacking(shrinkage="x"), "shrinkage is x"),
        (lambda: combine([1], [[1, 2]], Boa("pinball")), "pass quantiles"),
        (lambda: combine([1], [[1, 2]], "boa", quantiles=[[1, 2]]), r"give \(1, 2, 11\)"),
        (lambda: combine([-1], [[1]], "boa", quantiles=np.ones((1, 1, 11))), "negative"),
    ],
)
def test_bad_input_is_refused(make, message):
    with pytest.raises(CombinerError, match=message):
        make()
