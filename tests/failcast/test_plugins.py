"""Users' models and rules: as objects, by entry point, and when they break."""

import sys
import textwrap

import numpy as np
import pytest

import failcast
from base_models import FitError
from combiner import CombinerError

PLUGIN = """
import numpy as np
import failcast

class Mine(failcast.NHPP):
    name = "mine"
    shape = {"b": failcast.rate()}

    def curve(self, t, b):
        return 1 - np.exp(-b * t)

class First(failcast.Rule):
    name = "first"

    def log_weights(self, record):
        return np.log(np.eye(record.forecasts.shape[1])[0]) + np.zeros_like(record.forecasts)
"""


class Broken(failcast.NHPP):
    name = "broken"
    shape = {"b": failcast.rate()}

    def curve(self, t, b):
        raise RuntimeError("no curve today")


class NoInverse(type(failcast.get_model("go"))):
    name = "no-inverse"

    def time_to_rise(self, t, amount, b):
        raise RuntimeError("no inverse")


class NoFuture(Broken):
    def curve(self, t, b):
        return np.where(t > 1.02, np.nan, b * t / (1 + b * t))


class Overflowing(failcast.NHPP):
    """Goel-Okumoto, written so that it is inf / inf at large times."""

    name = "overflowing"
    shape = {"b": failcast.rate()}

    def curve(self, t, b):
        return (np.exp(b * t) - 1) / np.exp(b * t)


class Scribbler(failcast.Rule):
    name = "scribbler"

    def log_weights(self, record):
        record.errors[:] = 0


class Late(type(failcast.get_model("constant"))):
    name = "late"

    def estimate(self, data, estimator):
        if data.failures < 25:
            raise FitError("too early")
        return super().estimate(data, estimator)


@pytest.fixture
def installed(tmp_path, monkeypatch):
    (tmp_path / "my_plugin.py").write_text(PLUGIN)
    info = tmp_path / "my_plugin-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: my-plugin\nVersion: 1\n")
    entries = """
        [failcast.models]
        mine = my_plugin:Mine
        missing = my_plugin:Missing
        duane = my_plugin:Mine
        [failcast.combiners]
        first = my_plugin:First
        lost = my_plugin:Lost
        recent = my_plugin:First
    """
    (info / "entry_points.txt").write_text(textwrap.dedent(entries))
    monkeypatch.syspath_prepend(tmp_path)


def test_installed_models_and_rules_work_in_commands(installed, cli):
    mine = cli("forecast", "sys1", "--models", "mine,mo", "--combine", "first", "--json").json
    go = cli("forecast", "sys1", "--models", "go", "--json").json
    assert mine["weights"] == {"mine": 1, "mo": 0}
    assert mine["next"][0]["quantiles"] == pytest.approx(go["next"][0]["quantiles"], rel=1e-4)
    ranking = cli("benchmark", "ntds", "sys3", "--models", "mine", "--json").json["ranking"]
    assert {"mine", "first"} <= {row["name"] for row in ranking}


def test_a_plugin_that_does_not_load_is_listed_with_its_reason(installed, cli):
    titles = {row["name"]: row["title"] for row in cli("models", "--json").json["models"]}
    assert "mine" in titles
    assert "does not load" in titles["missing"]
    assert cli("forecast", "sys1", "--models", "missing").status == 2


def test_all_goes_on_without_what_does_not_load(installed, cli):
    run = cli("fit", "exercise-counts", "--models", "all", "--json")
    assert "mine" in [model["name"] for model in run.json["models"]]
    assert run.err.count("Warning: 'missing' is left out of all") == 1
    run = cli("backtest", "ntds", "--combine", "all", "--origins", 2, "--json")
    assert "first" in [method["name"] for method in run.json["methods"]]
    assert "'lost' is left out of all" in run.err


def test_a_hidden_name_is_warned_of_where_it_is_used(installed, cli):
    assert cli("forecast", "ntds", "--models", "duane").err.count("built-in 'duane' hides") == 1
    assert "built-in 'recent' hides" in cli("forecast", "ntds", "--combine", "recent").err
    assert cli("models").err.count("hides") == 2
    assert not cli("forecast", "ntds").err
    with pytest.warns(UserWarning, match="my_plugin:Mine"):
        failcast.fit("ntds", models="duane")


@pytest.fixture
def beside(tmp_path, monkeypatch):
    (tmp_path / "own_code.py").write_text(PLUGIN)
    (tmp_path / "typo.py").write_text("def (")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])
    return tmp_path


@pytest.mark.parametrize(("place", "jobs"), [("own_code.py", 2), ("own_code", 1)])
def test_the_commands_load_a_file_or_a_module(beside, cli, place, jobs):
    options = "--models", f"{place}:Mine,go", "--combine", f"{place}:First", "--jobs", jobs
    first, mine, go = cli("backtest", "ntds", *options, "--json").json["methods"]
    assert (first["name"], mine["name"]) == ("first", "mine")
    assert first["mse"] == mine["mse"] == pytest.approx(go["mse"], rel=1e-3)


def test_a_report_shows_the_command_with_the_reference(beside, cli):
    assert cli("report", "ntds", "--models", "auto,own_code.py:Mine").status == 0
    assert "auto,own_code.py:Mine" in (beside / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("reference", "message"),
    [
        ("absent.py:Mine", "no file 'absent.py'"),
        ("absent:Mine", "does not load: ModuleNotFoundError"),
        ("typo.py:Mine", "does not load: SyntaxError"),
        ("own_code.py:First", "no Model called 'First'. It has Mine."),
        ("own_code.py:", "names no class"),
    ],
)
def test_a_bad_reference_is_one_clear_error(beside, cli, reference, message):
    run = cli("forecast", "ntds", "--models", reference)
    assert run.status == 2 and message in run.err


@pytest.mark.parametrize("option", ["models", "combine"])
@pytest.mark.parametrize("place", ["own_code.py", "own_code"])
def test_the_python_calls_run_no_code_that_a_name_points_to(beside, option, place):
    (beside / "own_code.py").write_text("open('was-run', 'w').close()")
    with pytest.raises(failcast.InputError, match="There is no"):
        failcast.forecast("ntds", **{option: f"{place}:Mine"})
    assert not (beside / "was-run").exists()


def test_objects_defined_on_the_spot_work_on_workers():
    space = {"__name__": "__main__"}
    exec(PLUGIN, space)
    options = {"models": [space["Mine"](), "go"], "combine": space["First"](), "start": 28}
    result = failcast.backtest("ntds", jobs=2, **options)
    assert result["first"].points == pytest.approx(result["go"].points, rel=1e-5)


@pytest.mark.parametrize("method", ["elc", "com", "dlc", "median"])
def test_a_broken_member_is_visible_and_harmless(method):
    result = failcast.forecast("sys1", models=["go", Broken(), "mo"], combine=method, horizon=9000)
    plain = failcast.forecast("sys1", models=["go", "mo"], combine=method, horizon=9000)
    assert result.weights["broken"] == 0
    assert result.waits.quantiles == pytest.approx(plain.waits.quantiles)
    assert result.horizon.expected == pytest.approx(plain.horizon.expected)
    assert result.to_dict()["members"][1]["status"] == "failed"
    assert "no curve today" in result.warnings[0]


@pytest.mark.parametrize(("model", "reason"), [(NoInverse, "no inverse"), (NoFuture, "no number")])
@pytest.mark.parametrize("series", ["ntds", "exercise-counts"])
def test_a_member_that_fits_but_cannot_forecast_is_harmless(model, reason, series):
    result = failcast.forecast(series, models=["mo", model], combine="elc", horizon=9)
    assert result.weights == {"mo": 1, model.name: 0}
    assert reason in result.warnings[0]


def test_a_curve_written_with_cancellation_still_finds_weak_growth():
    data = failcast.read("sys40").head(60)
    result = failcast.backtest(data, start=5, models=[Overflowing(), "go"], combine="elc")
    assert result["overflowing"].points == pytest.approx(result["go"].points, rel=0.01)


def test_a_curve_that_overflows_keeps_its_finite_total():
    outlook, left = Overflowing().fit(failcast.read("ntds")).outlook(), 0.8267794737
    assert outlook.mean_count(np.array([1e9, np.inf])) == pytest.approx([left, left], rel=1e-5)
    assert outlook.wait_quantile(0.9) == np.inf


@pytest.mark.parametrize("shape", [None, {"b": (0, 1)}])
def test_a_model_without_a_proper_shape_is_refused(shape):
    with pytest.raises(failcast.InputError, match="must declare"):
        failcast.fit("ntds", models=type("Shapeless", (Broken,), {"shape": shape}))


def test_a_rule_cannot_change_the_record_and_its_error_names_it():
    with pytest.raises(CombinerError, match=r"'scribbler' raised ValueError: .*read-only"):
        failcast.backtest("ntds", combine=[Scribbler(), "inverse-mse"])


def test_with_no_working_member_the_reasons_are_given():
    with pytest.raises(failcast.InputError, match=r"broken: .*no curve today"):
        failcast.forecast("sys1", models=Broken())


def test_methods_are_scored_on_the_same_steps():
    result = failcast.backtest("ntds", start=20, models=["mo", Late(), Broken()], combine="elc")
    later = failcast.backtest("ntds", start=25, models="mo", combine="elc")
    assert result.scored.tolist() == [False] * 5 + [True] * 9
    assert result["mo"].scores.mse == pytest.approx(later["mo"].scores.mse)
    assert np.isnan(result["broken"].scores.mse)
    assert any("late made no forecast at 5 of 14 steps (too early)" in w for w in result.warnings)


def test_two_models_cannot_share_a_name():
    with pytest.raises(failcast.InputError, match="Two models are called 'go'"):
        failcast.forecast("sys1", models=["go", type("Other", (Broken,), {"name": "go"})])
