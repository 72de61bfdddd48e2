import pytest

import failcast
from failcast import bundled


@pytest.mark.parametrize(
    ("name", "failures", "until"),
    [("sys1", 136, 91208), ("ntds", 34, 849), ("sys1-daily", 136, 96)],
)
def test_published_totals(name, failures, until):
    data = failcast.read(name)
    assert (data.failures, data.observed_until) == (failures, until)


def test_every_set_loads_and_has_its_credit():
    rows = {row["name"]: row for row in failcast.datasets().rows()}
    assert len(rows) == 44
    for name, row in rows.items():
        assert row["credit"] and row["licence"] and bundled.load(name).kind == row["kind"]
        assert row["failures"] == rows[name.removesuffix("-daily")]["failures"]


def test_the_printer_sets_carry_effort():
    assert all(failcast.read(f"printer{number}").effort.sum() > 0 for number in (1, 2, 3))
