"""Counts with covariates, as values."""

import pickle

import pandas as pd
import pytest

from base_models import FailureCounts, InputError

AMOUNTS = {"hours": [4, 0, 7], "Cases": [1, 2, 3]}
LOG = FailureCounts([1, 2, 3], [5, 0, 2], covariates=AMOUNTS)


def amounts(log):
    return {name: values.tolist() for name, values in log.covariates.items()}


def test_covariates_go_wherever_the_log_goes():
    assert amounts(LOG.head(2)) == {"hours": [4, 0], "Cases": [1, 2]}
    assert amounts(LOG.rescaled(24)) == amounts(pickle.loads(pickle.dumps(LOG))) == AMOUNTS
    assert LOG.to_dict()["covariates"] == ["hours", "Cases"]


def test_covariates_are_part_of_the_value():
    assert FailureCounts([1, 2, 3], [5, 0, 2], covariates=pd.DataFrame(AMOUNTS)) == LOG
    assert FailureCounts([1, 2, 3], [5, 0, 2]) != LOG
    with pytest.raises(ValueError, match="read-only"):
        LOG.covariates["hours"][0] = 1


@pytest.mark.parametrize(
    ("covariates", "message"),
    [
        ({"Cases": [1, 2]}, "3 interval ends but 2 values of 'Cases'"),
        ({"Cases": [1, -2, 3]}, "'Cases' value 2 is -2"),
        ([1, 2, 3], "by name"),
    ],
)
def test_bad_covariates(covariates, message):
    with pytest.raises(InputError, match=message):
        FailureCounts([1, 2, 3], [5, 0, 2], covariates=covariates)
