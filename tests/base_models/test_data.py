"""Failure logs refuse bad values, and never change."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from base_models import FailureCounts, FailureTimes, InputError

TIMES = FailureTimes([9, 21, 32], observed_until=40)
COUNTS = FailureCounts([1, 2, 4], [5, 0, 2], effort=[1, 2, 3])


@pytest.mark.parametrize(
    ("make", "arguments", "message"),
    [
        (FailureTimes, [[3, 30, 113, 81]], r"time 4 \(81\) is before .*from_gaps"),
        (FailureTimes, [[]], "at least one"),
        (FailureTimes, [[[1, 2], [3, 4]]], "flat list"),
        (FailureTimes, [[1, np.nan]], "time 2 is nan"),
        (FailureTimes, [[1, np.inf]], "time 2 is inf"),
        (FailureTimes, [[1, "soon"]], "plain number"),
        (FailureTimes, [[1, 10**400]], "plain number"),
        (FailureTimes, [np.array(["2020-01-01"], "datetime64[D]")], "plain number"),
        (FailureTimes, [np.ma.array([1, 2, 3], mask=[0, 1, 0])], "time 2 is nan"),
        (FailureTimes, [[1, 5], 4], "ends at 4, before the last failure at 5"),
        (FailureTimes, [[0, 0]], "at time 0"),
        (FailureTimes, [[1e200]], "Use a unit"),
        (FailureTimes.from_gaps, [[4, -1]], "Gap 2 is -1"),
        (FailureTimes.from_gaps, [[1e308, 1e308]], "time 2 is inf"),
        (FailureCounts, [[1, 2], [3]], "2 interval ends but 1 counts"),
        (FailureCounts, [[1, 2], [3, 1], [5]], "1 effort values"),
        (FailureCounts, [[0, 1], [3, 1]], "Interval 1 ends at 0"),
        (FailureCounts, [[2, 2], [3, 1]], "Interval 2 ends at 2"),
        (FailureCounts, [[1, 2], [3, 1.5]], "Count 2 is 1.5"),
        (FailureCounts, [[1, 2], [0, 0]], "Every count is 0"),
        (FailureCounts, [[1, 2], [3, 1], [1, -2]], "Effort 2 is -2"),
        (TIMES.binned, [0], "positive number"),
    ],
)
def test_bad_values_are_refused_with_their_place(make, arguments, message):
    with pytest.raises(InputError, match=message):
        make(*arguments)


@pytest.mark.parametrize("log", [TIMES, COUNTS, pickle.loads(pickle.dumps(COUNTS))])
def test_a_log_cannot_be_changed(log):
    with pytest.raises(AttributeError):
        log.edges = None
    own = [log.times, log.gaps] if log.kind == "times" else [log.ends, log.counts, log.effort]
    for array in [log.edges, log.seen, log.lengths, *own]:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


def test_a_log_keeps_its_own_copy():
    times = np.array([1.0, 2.0])
    log = FailureTimes(times)
    times[0] = 0.5
    assert log.times.tolist() == [1, 2]


def test_logs_are_equal_by_value():
    assert len({TIMES, FailureTimes.from_gaps([9, 12, 11], 40), FailureTimes([9, 21, 32])}) == 2
    assert FailureCounts([1, 2, 4], [5, 0, 2]) != COUNTS


def test_a_head_forgets_what_came_later():
    assert TIMES.head(3) == FailureTimes([9, 21, 32])
    assert TIMES.head(4).observed_until == 40
    assert COUNTS.head(2) == FailureCounts([1, 2], [5, 0], [1, 2])


@given(st.lists(st.integers(0, 30), min_size=1, max_size=30), st.integers(1, 20))
def test_bins_hold_every_failure_up_to_their_end(gaps, width):
    log = FailureTimes.from_gaps(gaps, sum(gaps) + 1)
    binned = log.binned(width)
    assert binned.observed_until == log.observed_until
    assert binned.seen[1:].tolist() == [(log.times <= end).sum() for end in binned.ends]
