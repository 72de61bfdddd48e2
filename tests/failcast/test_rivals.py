"""The rules of thumb, against their recipes worked with NumPy and SciPy."""

import numpy as np
import pytest
from scipy import stats

import failcast

LEVELS = failcast.Record.levels


def test_the_next_gap():
    gaps = failcast.read("sys1").gaps
    result = failcast.backtest("sys1", combine="recent,resample", origins=5)
    for step, seen in enumerate(result.origins):
        drawn = np.quantile(gaps[:seen][-60:], LEVELS, method="median_unbiased")
        carried = stats.expon(scale=gaps[seen - 10 : seen].mean()).ppf(LEVELS)
        assert result["resample"].quantiles[:, step] == pytest.approx(drawn)
        assert result["recent"].quantiles[:, step] == pytest.approx(carried)


@pytest.mark.parametrize("name", ["ss3", "sys1-daily"])
def test_a_coming_count(name):
    data, rng = failcast.read(name), np.random.default_rng(1)
    result = failcast.backtest(data, combine="recent,resample", horizon="33%", start=30, origins=4)

    def seen(moments):
        if data.kind == "counts":
            return np.interp(moments, data.edges, data.seen)
        return np.searchsorted(data.times, moments, "right")

    for step, length in enumerate(result.steps.lengths):
        now = data.edges[result.origins[step]]
        lately = seen(now) - seen(0.85 * now) + 0.5
        mean, size = lately * length / (0.15 * now), 1 / (1 / lately + 0.3)
        carried = stats.nbinom.ppf(LEVELS, size, size / (size + mean))
        assert result["recent"].quantiles[:, step].tolist() == carried.tolist()
        parts, fitting = -np.diff(seen(now - now / 24 * np.arange(9))), 24 * length / now
        totals = rng.choice(parts, (20_000, round(fitting))).mean(axis=1) * fitting
        drawn = np.quantile(totals, LEVELS)
        assert result["resample"].quantiles[:, step] == pytest.approx(drawn, abs=1.5, rel=0.05)
