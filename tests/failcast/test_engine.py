"""The walk, its scores and its mixtures, against values worked out by other means."""

import numpy as np
import pytest

import failcast
from failcast import FailureCounts, FailureTimes
from failcast.engine.running import Runner
from failcast.engine.strategy import Strategy
from failcast.engine.walk import walk

CONSTANT = failcast.get_model("constant")
GAPS = FailureTimes.from_gaps([9, 12, 11, 4, 7, 2, 5, 8, 5, 7, 1, 6])
COUNTS = FailureCounts(np.arange(1, 9), [5, 3, 4, 6, 2, 0, 3, 1])


def last(data, rule, members=(CONSTANT,)):
    origins = np.array([data.last_origin])
    return walk(data, [Strategy("it", rule, members)], origins, Runner(1))[0]


class Bent(failcast.Rule):
    """It maps a chance of 0.5 to 0.8, and so is not the same when it is turned over."""

    name = "bent"

    def log_weights(self, record):
        return np.zeros_like(record.forecasts)

    def recalibration(self, places):
        self.pit = places
        return np.tile([0, 0.8, 1], (len(places) + 1, 1))


def bent(chance):
    return np.interp(chance, [0, 0.5, 1], [0, 0.8, 1])


def test_recalibrating_gaps_bends_the_chance_of_a_shorter_wait():
    waits, outlook = np.array([[1.0], [4.0], [30.0]]), last(GAPS, Bent()).outlook
    raw = 1 - np.exp(-waits * 12 / 77)
    assert outlook.wait_cdf(waits) == pytest.approx(bent(raw))
    assert outlook.count_cdf(0, waits) == pytest.approx(1 - bent(raw))
    assert outlook.wait_quantile(0.8) == pytest.approx(np.log(2) * 77 / 12)
