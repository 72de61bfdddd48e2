"""Release decisions on simulated logs, whose truth is known."""

import pandas as pd

from experiments import release


def test_intervals_hold_and_chances_tell():
    found = pd.concat(release.trials(truth, 30) for truth in release.TRUTHS[:3])
    assert found["growth shown"].mean() > 0.6
    assert found["90% interval held"][found["growth shown"]].mean() >= 0.8
    assert ((found["chance"] - found["kept"]) ** 2).mean() < 0.19  # a blind guess scores 0.25


def test_a_constant_rate_seldom_gets_a_date():
    assert (release.trials("constant rate", 30)["verdict"] == "not-yet").sum() <= 1
