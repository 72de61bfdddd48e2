"""Users' models and rules: as objects, by entry point, and when they break."""

import textwrap

import numpy as np
import pytest

import failcast
from base_models import FitError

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
        [failcast.combiners]
        first = my_plugin:First
    """
    (info / "entry_points.txt").write_text(textwrap.dedent(entries))
    monkeypatch.syspath_prepend(tmp_path)


def test_installed_models_and_rules_work_in_commands(installed, cli):
    mine = cli("forecast", "sys1", "--models", "mine,mo", "--combine", "first", "--json").json
    go = cli("forecast", "sys1", "--models", "go", "--json").json
    assert mine["weights"] == {"mine": 1, "mo": 0}
    assert mine["next"][0]["quantiles"] == pytest.approx(go["next"][0]["quantiles"], rel=1e-5)
    ranking = cli("benchmark", "ntds", "sys3", "--models", "mine", "--json").json["ranking"]
    assert {"mine", "first"} <= {row["name"] for row in ranking}


def test_a_plugin_that_does_not_load_is_listed_with_its_reason(installed, cli):
    titles = {row["name"]: row["title"] for row in cli("models", "--json").json["models"]}
    assert "mine" in titles
    assert "does not load" in titles["missing"]
    assert cli("forecast", "sys1", "--models", "missing").status == 2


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
