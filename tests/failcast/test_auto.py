"""The default forecast: coherent, sane on odd logs, and calibrated."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import failcast
from failcast import FailureCounts, FailureTimes

ODD = {
    "three failures": FailureTimes([3, 5, 12]),
    "equal gaps": FailureTimes.from_gaps([5] * 30),
    "many ties": FailureTimes([1] * 9 + [2] * 12 + [4] * 7 + [5] * 11),
    "one moment": FailureTimes([7, 7, 7, 7]),
    "zero first gap": FailureTimes.from_gaps([0, 0, 4, 9, 3, 12]),
    "all at zero": FailureTimes([0, 0, 0], 10),
    "worsening": FailureTimes.from_gaps(100 * 0.85 ** np.arange(40)),
    "outlier": FailureTimes.from_gaps([3, 5, 2, 4, 1e7, 3, 6, 2, 4, 5]),
    "outlier last": FailureTimes.from_gaps([3, 5, 2, 4, 3, 6, 2, 4, 5, 1e7]),
    "long tail": FailureTimes.from_gaps([3, 5, 2, 4, 3, 6, 2], 1e5),
    "one interval": FailureCounts([7], [12]),
    "gone quiet": FailureCounts(np.arange(1, 41), [30, 9, 2] + [0] * 37),
    "late start": FailureCounts(np.arange(1, 9), [0] * 7 + [5]),
    "unequal intervals": FailureCounts([1, 8, 9, 40, 41], [4, 19, 0, 33, 2]),
    "huge counts": FailureCounts([1, 2, 3, 4], [10**7, 9 * 10**6, 8 * 10**6, 7 * 10**6]),
}


@pytest.mark.parametrize("data", ODD.values(), ids=ODD)
def test_odd_logs_give_ordered_quantiles(data):
    result = failcast.forecast(data, next=4, horizon=data.observed_until / 5)
    waits = result.waits.quantiles
    assert (waits[0] > 0).all() and np.isfinite(waits).all()
    assert (waits[1:] >= waits[:-1]).all() and (waits[:, 1:] >= waits[:, :-1]).all()
    assert (np.diff(result.horizon.quantiles) >= 0).all()
    assert sum(result.weights.values()) == pytest.approx(1)
    assert "nan" not in repr(result).lower()


def test_regular_gaps_give_a_forecast_near_them():
    low, *_, high = failcast.forecast(ODD["equal gaps"]).waits.quantiles[:, 0]
    assert 1 < low < 5 < high < 12


def test_one_huge_gap_is_soon_forgotten():
    gaps = np.insert(np.random.default_rng(0).exponential(4, 100), 50, 1e7)
    waits = failcast.forecast(FailureTimes.from_gaps(gaps)).waits
    assert 1 < waits.points[0] < 8 and 6 < waits.quantiles[-1, 0] < 200


def test_a_worsening_system_is_followed():
    data = ODD["worsening"]
    assert failcast.forecast(data).waits.points[0] < data.gaps.mean() / 10


def test_three_failures_give_a_warning_and_a_wide_interval():
    result = failcast.forecast(ODD["three failures"])
    assert "very little data" in result.warnings[0]
    low, *_, high = result.waits.quantiles[:, 0]
    known_rate = stats.expon(scale=4)
    assert low < known_rate.ppf(0.05) and high > 2 * known_rate.ppf(0.95)


@given(st.sampled_from(["ntds", "sys1", "printer1", "tomcat-jasper"]), st.integers(0, 9))
def test_the_count_and_the_waits_agree(name, index):
    waits = failcast.forecast(name, next=3).to_dict()["next"]
    level, first = list(waits[0]["quantiles"].items())[index]
    assert failcast.forecast(name, horizon=first).horizon.reliability == pytest.approx(
        1 - float(level), abs=1e-6
    )
    median = waits[2]["quantiles"]["0.5"]
    counts = [failcast.forecast(name, horizon=median * by).to_dict() for by in (0.999, 1.001)]
    assert [one["horizon"]["quantiles"]["0.5"] for one in counts] == [2, 3]


def test_a_quiet_tail_puts_the_next_failure_off():
    times = failcast.read("ntds").times[:26]
    points = [
        failcast.forecast(FailureTimes(times, end)).waits.points[0] for end in (250, 300, 600)
    ]
    assert points == sorted(points) and points[2] > 2 * points[0]


@pytest.mark.parametrize(
    "inverse_mean",
    [lambda m: m, lambda m: -np.log1p(-m / 200), lambda m: np.expm1(0.03 * m)],
    ids=["constant", "go", "mo"],
)
def test_intervals_hold_on_simulated_logs(inverse_mean):
    rng, held = np.random.default_rng(0), []
    for _ in range(10):
        data = FailureTimes(inverse_mean(rng.exponential(size=120).cumsum()))
        held.append(failcast.backtest(data, combine="auto")["auto"].scores.coverage_90)
    assert 0.87 <= np.mean(held) <= 0.95


def test_whole_days_with_many_ties_keep_the_coming_count_calibrated():
    rng, horizons = np.random.default_rng(0), []
    for _ in range(20):
        days = np.repeat(np.arange(1, 41), rng.poisson(10, 40))
        horizons.append(failcast.forecast(FailureTimes(days, 40, resolution=1), horizon=4).horizon)
    assert np.mean([one.expected for one in horizons]) == pytest.approx(40, rel=0.15)
    held = [np.diff(stats.poisson(40).cdf(one.quantiles[[0, -1]] - [1, 0])) for one in horizons]
    assert np.mean(held) > 0.87
