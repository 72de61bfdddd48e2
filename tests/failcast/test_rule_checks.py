"""`check_rule`, and the refusal to rank a rule that looks ahead."""

import numpy as np
import pytest

import failcast
from combiner import Com, rule_names, running_total


class Honest(failcast.Rule):
    name = "honest"

    def log_weights(self, record):
        return -np.log(running_total(np.nan_to_num(np.abs(record.errors))))


class Peeker(Honest):
    def log_weights(self, record):
        return -np.log(np.abs(np.vstack([record.errors, record.errors[-1:]])))


class ScaledByAll(Honest):
    def log_weights(self, record):
        return running_total(record.scores) / record.scores.std()


class QuantilePeeker(Honest):
    def log_weights(self, record):
        return np.roll(record.quantiles[..., 5], -1, axis=0) / record.forecasts


class OnLongLogs(Peeker):
    def log_weights(self, record):
        return (Peeker if len(record.actual) > 60 else Honest).log_weights(self, record)


class Bender(Honest):
    def recalibration(self, places):
        return np.tile([0, np.nanmean(places), 1], (len(places) + 1, 1))


class Refitter(Com):
    name = "honest"

    def refit_weights(self, refits):
        return super().refit_weights(refits)[[-1] * len(refits.seen)]


class FirstIsBest(Honest):
    def log_weights(self, record):
        return super().log_weights(record) - np.arange(record.forecasts.shape[1])


class InSeconds(Honest):
    def log_weights(self, record):
        return -running_total(np.nan_to_num(np.abs(record.errors)))


class NoHoles(Honest):
    def log_weights(self, record):
        return -np.log(running_total(np.abs(record.errors)))


class Unpicklable(Honest):
    def __init__(self):
        self.size = lambda errors: abs(errors)


@pytest.mark.parametrize("rule", [*rule_names(), Honest])
def test_sound_rules_pass(rule):
    assert failcast.check_rule(rule) == ["look-ahead", "order", "units", "absent", "pickles"]


@pytest.mark.parametrize(
    ("rule", "check"),
    [
        (ScaledByAll, "look-ahead"),
        (Bender, "look-ahead"),
        (Refitter, "look-ahead"),
        (FirstIsBest, "order"),
        (InSeconds, "units"),
        (NoHoles, "absent"),
        (Unpicklable, "pickles"),
    ],
)
def test_each_flaw_fails_its_own_check(rule, check):
    with pytest.raises(failcast.CheckError) as raised:
        failcast.check_rule(rule)
    assert [line.split(":")[0] for line in str(raised.value).splitlines()[1:]] == [f"- {check}"]


@pytest.mark.parametrize("rule", [Peeker, ScaledByAll, QuantilePeeker, Refitter, OnLongLogs])
@pytest.mark.parametrize("call", [failcast.backtest, failcast.benchmark])
def test_a_rule_that_looks_ahead_is_not_ranked(call, rule):
    with pytest.raises(failcast.InputError, match="'honest' looks ahead"):
        call("sys1", combine=["elc", rule])


@pytest.mark.parametrize("refit", [True, False])
def test_other_flaws_do_not_keep_a_rule_out(refit):
    rules = [InSeconds, type("Mine", (Com,), {"name": "mine"}), "com"]
    result = failcast.backtest("ntds", combine=rules, refit=refit)
    assert result["mine"].scores == result["com"].scores != result["honest"].scores
