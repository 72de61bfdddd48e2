"""Release decisions on simulated logs, whose truth is known."""

import pytest

from experiments import release


@pytest.mark.parametrize("truth", release.TRUTHS[:3])
def test_intervals_hold_and_chances_tell(truth):
    found = release.trials(truth, 30)
    assert found["growth shown"].mean() > 0.6
    assert found["90% interval held"][found["growth shown"]].mean() >= 0.8
    assert found["kept"][found["chance"] > 0.5].mean() > 0.5
    assert found["kept"][found["chance"] < 0.5].mean() < 0.5


def test_a_constant_rate_seldom_gets_a_date():
    assert (release.trials("constant rate", 30)["verdict"] == "not-yet").sum() <= 1
