"""The experiment on effort, cut short."""

import pytest

import failcast
from experiments import effort

LOGS = {"printer1": failcast.read("printer1", covariates="tc,cov")}


def test_the_backtests_table_compares_like_with_like():
    rows = effort.backtests({"short": LOGS["printer1"].head(12)})
    assert {row["steps"] for row in rows} == {5}
    blind, _, told = (row for row in rows if row["method"] == "auto")
    assert told["change"].startswith(f"{told['all'] / blind['all'] - 1:+.0%}")


def test_planned_intervals_hold_and_idle_weeks_meet_no_target():
    *held, blind, told = (float(row["share"].rstrip("%")) for row in effort.simulations(3))
    assert min(held) >= 80 and blind > told == 0


def test_no_likelihood_is_below_pysrats():
    pytest.importorskip("pysrat")
    (summary,) = effort.race_summary(list(effort.beside_pysrat(LOGS)))
    assert (summary["fits"], summary["our log L lower"]) == (9, 0)
