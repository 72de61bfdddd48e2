"""Forecasts, backtests, fits and release decisions on logs that record the testing done."""

import numpy as np
import pytest

import failcast
from combiner import rule_names
from failcast import FailureCounts, InputError

PRINTER = failcast.read("printer1", covariates="tc,cov")
EFFORT = np.array([10, 30, 5, 20, 40, 10, 25, 5, 30, 15, 35, 10, 20, 30, 10, 20.0])
WEEKS = np.arange(1, 17)
STEADY = FailureCounts(WEEKS, EFFORT, EFFORT)  # a failure for each unit of effort
METHODS = [{}, {"models": "cox-geometric"}, {"combine": "elc"}]


def planned(log, plan, **options):
    return failcast.forecast(log, plan=plan, jobs=1, **options).to_dict()


def then(log, counts, effort):
    """The log with more intervals."""
    counts, effort = np.append(log.counts, counts), np.append(log.effort, effort)
    return FailureCounts(np.arange(1, len(counts) + 1), counts, effort)


def test_the_printer_sets_carry_their_coverage():
    assert list(PRINTER.covariates["tc"]) == list(PRINTER.effort)
    assert PRINTER.covariates["cov"][:3] == pytest.approx([0.018, 0.409, 0.066])
    assert not failcast.read("printer1").covariates


def test_fit_ranks_the_subsets_and_bounds_each_coefficient(cli):
    arguments = "fit", "printer1", "--covariates", "tc,cov", "--models", "cox-geometric"
    subsets = cli(*arguments, "--json").json["subsets"]
    assert [one["covariates"] for one in subsets] == [["tc"], ["tc", "cov"], ["cov"], []]
    assert [one["aic"] for one in subsets] == sorted(one["aic"] for one in subsets)
    known = failcast.fit(PRINTER, models="cox-geometric").uncertainty["cox-geometric"].parameters
    assert known["beta_tc"].lower > 0 > known["beta_cov"].lower
    assert "Subsets of the covariates" in cli(*arguments).out


def test_many_covariates_are_dropped_in_turn():
    rng = np.random.default_rng(0)
    noise = {f"noise{i}": rng.uniform(0, 1, 16) for i in range(7)}
    log = FailureCounts(WEEKS, EFFORT, covariates={**noise, "runs": EFFORT})
    subsets = failcast.fit(log, models="cox-geometric").to_dict()["subsets"]
    assert len(subsets) < 2**6 and "runs" in subsets[0]["covariates"]


@pytest.mark.parametrize("rule", [name for name in rule_names() if name != "auto"])
def test_covariate_models_combine_under_every_rule(rule):
    models = ["cox-geometric", "covariate-probit", "go"]
    result = planned(PRINTER.head(9), {"tc": [20, 90], "cov": [0, 0]}, combine=rule, models=models)
    assert sum(result["weights"].values()) == pytest.approx(1)
    assert 0 < result["horizon"]["expected"] < 30


@pytest.mark.parametrize("method", [{}, {"combine": "elc"}])
def test_twice_the_effort_finds_twice_as_much_where_the_log_says_so(method):
    steps = planned(STEADY, [20, 40, 0], **method)["plan"]
    assert [step["expected"] for step in steps] == pytest.approx([20, 40, 0], rel=0.2, abs=0.5)
    assert steps[1]["interval"]["low"] < 40 < steps[1]["interval"]["high"]


def test_effort_that_never_mattered_changes_little():
    low, high = planned(FailureCounts(WEEKS, [20] * 16, EFFORT), [10, 40])["plan"]
    assert high["expected"] == pytest.approx(low["expected"], rel=0.25)


@pytest.mark.parametrize("method", METHODS)
def test_a_plans_intervals_add_up_to_its_horizon(method):
    plan = {"tc": [20, 100, 50], "cov": [0.01, 0.05, 0.02]}
    result = planned(PRINTER, plan, level=80, **method)
    steps, horizon = result["plan"], result["horizon"]
    assert horizon["length"] == 3 and result["testing"]["assumed"] == "plan"
    assert sum(step["expected"] for step in steps) == pytest.approx(horizon["expected"])
    assert steps[0]["expected"] < steps[1]["expected"]
    first = planned(PRINTER, plan, horizon=1, **method)["horizon"]
    assert steps[0]["quantiles"] == first["quantiles"]
    assert steps[1]["interval"]["high"] == steps[1]["quantiles"]["0.9"]


@pytest.mark.parametrize("method", METHODS[:2])
def test_no_plan_means_the_recent_level_and_says_so(method):
    result = failcast.forecast(PRINTER, horizon=2, **method)
    recent = {name: [done[-7:].mean()] * 2 for name, done in PRINTER.covariates.items()}
    same = planned(PRINTER, recent, **method)["horizon"]["expected"]
    assert result.to_dict()["horizon"]["expected"] == pytest.approx(same)
    assert "assumed to go on at its recent level" in " ".join(repr(result).split())


def test_weeks_with_no_testing_are_not_reliability():
    paused = then(STEADY, [0] * 6, [0] * 6)
    before, after = (planned(log, None)["horizon"]["expected"] for log in (STEADY, paused))
    assert after == pytest.approx(before, rel=0.05)
    assert planned(paused, None, effort="none")["horizon"]["expected"] < before / 2
    (warning,) = planned(paused, None, combine="elc")["warnings"]
    assert "6 intervals had no testing" in warning


@pytest.mark.parametrize(
    ("plan", "warning"),
    [
        ({"a": [20], "b": [21]}, None),
        ({"a": [200], "b": [21]}, "200 of 'a' in an interval, where the most was 40"),
        ({"a": [40], "b": [6]}, "never came in such a mix"),
        ({"a": [20] * 17, "b": [21] * 17}, "longer than the log"),
    ],
)
def test_a_plan_far_from_the_log_gets_a_warning(plan, warning):
    log = FailureCounts(WEEKS, EFFORT, covariates={"a": EFFORT, "b": EFFORT + WEEKS % 3})
    found = planned(log, plan)["warnings"]
    assert warning in found[0] if warning else not found


def test_the_command_reads_a_plan_and_writes_its_table(cli, tmp_path):
    plan, table = tmp_path / "plan.csv", tmp_path / "table.csv"
    plan.write_text("day;Effort\n21;15,5\n22;60\n")
    run = cli("forecast", "printer1", "--plan", plan, "--output", table)
    assert "Failures in each interval of the plan" in run.out and "15.5" in run.out
    assert len(table.read_text().splitlines()) == 3
    assert cli("forecast", "printer1", "--plan", plan, "--output", plan).status == 2


@pytest.mark.parametrize(
    ("log", "plan", "message"),
    [
        ("ntds", [1], "needs counts of failures with the testing done"),
        (PRINTER, {"tc": [1]}, "no column 'cov'"),
        (STEADY, [1, -2], "negative"),
        (STEADY, [1] * 1001, "at most 1,000"),
    ],
)
def test_a_bad_plan_is_refused(log, plan, message):
    with pytest.raises(InputError, match=message):
        planned(log, plan)


@pytest.mark.parametrize("horizon", [None, 3])
@pytest.mark.parametrize("method", [{"combine": "auto"}, {"models": "cox-geometric"}])
def test_a_backtest_knows_a_steps_own_covariates_and_nothing_later(method, horizon):
    def quantiles(changed_from, counts=PRINTER.counts):
        later = np.where(np.arange(20) >= changed_from, 5, 1)
        done = {name: amounts * later for name, amounts in PRINTER.covariates.items()}
        log = FailureCounts(PRINTER.ends, counts, covariates=done)
        options = {"combine": "elc", "start": 12, "horizon": horizon, "jobs": 1} | method
        return failcast.backtest(log, **options).to_dict()["methods"][0]["steps"][0]["quantiles"]

    other_counts = np.append(PRINTER.counts[:12], PRINTER.counts[12:] + 9)
    assert quantiles(13, other_counts) == quantiles(20) != quantiles(12)


@pytest.mark.parametrize("origin", [12, 17])
def test_a_backtests_step_is_the_forecast_under_that_intervals_plan(origin):
    replay = failcast.backtest(PRINTER, start=origin, combine="auto")
    assert "told the testing in the interval to come" in repr(replay)
    plan = {name: done[origin : origin + 1] for name, done in PRINTER.covariates.items()}
    ahead = planned(PRINTER.head(origin), plan)["horizon"]
    assert replay.to_dict()["methods"][0]["steps"][0]["quantiles"] == ahead["quantiles"]


@pytest.mark.parametrize("effort", [0, 0.001])
def test_no_target_is_met_because_testing_stopped(effort):
    log = then(STEADY, [0] * 30, [effort] * 30)
    assert failcast.release(log, mtbf=1, effort="none").answer.wait == 0
    result = failcast.release(log, mtbf=1)
    assert result.answer.wait > 0 and result.to_dict()["effort"]["trend"] == "no-trend"
    assert "did not clearly become rarer" in " ".join(repr(result).split())


def test_a_target_is_met_when_the_same_testing_finds_no_more():
    result = failcast.release(then(STEADY, [0] * 30, [20] * 30), mtbf=1).to_dict()
    assert result["verdict"] == "met" and result["effort"]["trend"] == "growth"
    assert result["effort"]["failures_by_half"] == [315, 0]


def test_a_release_needs_more_than_one_tested_interval():
    with pytest.raises(InputError, match="Only one interval has any testing"):
        failcast.release(FailureCounts([1, 2, 3], [5, 4, 2], [0, 8, 0]), mtbf=1)


@pytest.mark.parametrize("plan", [None, [5, 60]])
def test_each_group_follows_its_own_effort(plan, tmp_path):
    logs = {"a": STEADY, "b": FailureCounts(WEEKS, EFFORT, EFFORT[::-1])}
    rows = [
        f"{name},{week},{count:g},{effort:g}\n"
        for name, log in logs.items()
        for week, count, effort in zip(WEEKS, log.counts, log.effort, strict=True)
    ]
    (path := tmp_path / "parts.csv").write_text("part,time,failures,effort\n" + "".join(rows))
    fleet = failcast.forecast(path, group_by="part", plan=plan, jobs=1)
    alone = {name: planned(log, plan)["horizon"]["expected"] for name, log in logs.items()}
    assert sorted(fleet.to_frame()["expected"]) == pytest.approx(sorted(alone.values()))
    for group in fleet.to_dict()["groups"]:
        assert group["result"]["horizon"]["expected"] == pytest.approx(alone[group["name"]])
