import sys

import pytest

from combiner import CombinerError, ComT, Elc, Rule, get_rule, rule_names


class Nameless(Rule):
    def log_weights(self, record):
        return record.forecasts


@pytest.fixture
def installed(tmp_path, monkeypatch):
    (tmp_path / "broken_rules.py").write_text("raise ImportError('No licence.')")
    info = tmp_path / "rules-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: rules\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(
        "[other.group]\nforeign = combiner:Com\n"
        "[failcast.combiners]\nmine = combiner:Elc\nbroken = broken_rules:Mine\n"
        "com-t = combiner:Elc\n"
    )
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])


@pytest.mark.parametrize(
    ("given", "window"), [("com-t", 5), ("com-t3", 3), (" COM-T12 ", 12), (ComT, 5), (ComT(7), 7)]
)
def test_a_name_a_class_or_an_object_gives_the_rule(given, window):
    assert get_rule(given).window == window


@pytest.mark.parametrize(("given", "named"), [(3, "int"), (Nameless, "Nameless"), (dict, "type")])
def test_what_is_no_rule_is_refused(given, named):
    with pytest.raises(CombinerError, match=f"^{named} is no rule"):
        get_rule(given)


def test_installed_rules_come_after_the_built_in_ones(installed):
    assert rule_names()[-2:] == ["broken", "mine"]
    assert type(get_rule("mine")) is Elc
    assert type(get_rule("com-t")) is ComT


def test_an_entry_of_another_group_is_no_rule(installed):
    with pytest.raises(CombinerError, match=r"no rule 'foreign'\. The rules are elc, com, com-t"):
        get_rule("foreign")


def test_a_rule_that_does_not_load_gives_its_reason(installed):
    with pytest.raises(CombinerError, match=r"\(broken_rules:Mine\) .* load: No licence\. Mend"):
        get_rule("broken")
