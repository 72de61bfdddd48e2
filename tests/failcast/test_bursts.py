"""The default forecast on logs with batches, busy counts and a working week."""

from datetime import date, datetime
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import failcast
from base_models import Clock
from failcast import FailureCounts, FailureTimes, forecast

SAMPLES = Path(__file__).with_name("bursts")
MONDAY = Clock("days", datetime(2025, 3, 3))


def said(result):
    return " ".join(repr(result).split())


def test_a_batch_at_the_end_dies_away():
    after, control = (
        forecast(SAMPLES / name, horizon="30d")
        for name in ("batch_at_end.csv", "no_batch_control.csv")
    )
    low, high = after.horizon.interval
    assert after.horizon.expected < 60 and low <= 12 <= high
    assert control.horizon.expected == pytest.approx(11, rel=0.3)
    assert "burst" in said(after) and "usual rate" in said(after)
    assert "burst" not in said(control)


@settings(max_examples=40)
@given(
    st.integers(8, 300),
    st.integers(2, 5000),
    st.sampled_from([0, 1e-7, 1e-5, 1e-3]),
    st.booleans(),
    st.integers(0, 99),
)
def test_no_batch_at_the_end_makes_the_forecast_wild(before, size, width, counted, seed):
    rng = np.random.default_rng(seed)
    times = np.append(rng.uniform(0, 1, before), 1 - width * rng.random(size))
    log = FailureTimes(np.sort(times), 1)
    coming = forecast(log.binned(1 / 30) if counted else log, horizon=0.5).horizon
    usual = before / 2
    assert coming.quantiles[5] < 3 * usual + 25
    assert coming.expected < 4 * usual + 50


def test_on_busy_counts_the_next_failure_is_about_one_mean_gap_away():
    result = forecast(SAMPLES / "busy_counts.csv")
    assert 0.3 < result.waits.points[0] * result.horizon.expected < 2


def test_a_weekend_is_quiet_where_the_log_says_so():
    log = SAMPLES / "weekdays_only.csv"
    weekend, blind = forecast(log, horizon="2d"), forecast(log, horizon="2d", calendar=False)
    assert weekend.horizon.expected < 2 and "weekends" in said(weekend)
    assert blind.horizon.expected > 4 and "weekends" not in said(blind)
    assert forecast(log, horizon="7d").horizon.expected == pytest.approx(30, rel=0.3)


def test_office_hours_put_the_next_failure_off_until_the_morning():
    rng = np.random.default_rng(0)
    days = rng.integers(0, 60, 300) + rng.uniform(9 / 24, 17 / 24, 300)
    log = FailureTimes(np.sort(days), 59 + 18 / 24, clock=MONDAY)
    assert forecast(log, horizon="12h").horizon.expected < 0.6
    assert 12 < 24 * forecast(log).waits.points[0] < 20


def test_no_calendar_is_found_in_noise():
    rng = np.random.default_rng(0)
    for _ in range(5):
        log = FailureTimes(np.sort(rng.uniform(0, 90, 150)), 90, clock=MONDAY)
        own, blind = (forecast(log, horizon=2, calendar=use) for use in (True, False))
        assert own.horizon.expected == pytest.approx(blind.horizon.expected, rel=0.15)


def test_the_calendar_is_learnt_from_the_past_alone():
    log = failcast.read(SAMPLES / "weekdays_only.csv")
    steps = failcast.backtest(log, combine="auto", start=20).to_dict()["methods"][0]["steps"]
    for step in steps[::4]:
        alone = forecast(log.head(step["index"] - 1)).to_dict()["horizon"]
        assert alone["quantiles"] == step["quantiles"]


@pytest.mark.parametrize("name", ["batch_at_end.csv", "busy_counts.csv", "weekdays_only.csv"])
def test_a_longer_horizon_never_lowers_a_quantile(name):
    log = failcast.read(SAMPLES / name)
    lengths = log.observed_until * np.geomspace(1e-6, 30, 60)[:, None]
    outlook = forecast(log).outlook
    quantiles = outlook.count_quantile(np.array([0.05, 0.5, 0.95])[:, None, None], lengths)
    assert (np.diff(quantiles, axis=1) >= 0).all() and quantiles[0, -1] > 0


def test_no_trend_runs_on_for_ever():
    far, further = forecast("sys1").outlook.mean_count(np.array([[1e8], [1e10]]))[:, 0]
    assert further / far == pytest.approx(100, rel=0.02)


def test_doubt_about_the_rate_grows_with_the_horizon():
    log = FailureCounts(np.arange(1, 41), np.random.default_rng(0).poisson(500, 40))
    near, far = (forecast(log, horizon=length).horizon.interval for length in (4, 120))
    assert far[1] / far[0] > 1.1 * near[1] / near[0]


@pytest.mark.parametrize("level", [0.8, 80])
def test_a_level_gives_the_matching_quantiles(level):
    told = forecast("ntds", horizon=100, level=level).to_dict()
    for entry in (told["next"][0], told["horizon"]):
        low, high = entry["quantiles"]["0.1"], entry["quantiles"]["0.9"]
        assert entry["interval"] == pytest.approx({"level": 0.8, "low": low, "high": high})


def test_a_level_on_a_known_law():
    result = forecast(FailureTimes(np.arange(1.0, 51)), models="constant", level=95, horizon=20)
    assert result.waits.interval[:, 0] == pytest.approx(stats.expon.interval(0.95))
    assert tuple(result.horizon.interval) == stats.poisson(20).interval(0.95)


@pytest.mark.parametrize("level", [0, 1, 100, -5, np.nan])
def test_a_bad_level_is_refused(level):
    with pytest.raises(failcast.InputError, match="level"):
        forecast("ntds", level=level)


@pytest.mark.parametrize("day", ["2025-04-30", date(2025, 4, 30)])
def test_a_date_as_the_horizon_means_the_start_of_that_day(day):
    assert forecast(SAMPLES / "weekdays_only.csv", horizon=day).horizon.length == 18
