import pytest

from experiments import intervals


@pytest.mark.parametrize("parameters", [{"a": 120, "b": 2}, {"a": 25, "b": 2}])
def test_90_percent_intervals_hold_about_that_often(parameters):
    found = intervals.coverage("go", parameters, None, runs=250)
    assert found["no interval"] == 0
    for key in ("faults left", "intensity", "parameters"):
        assert 0.84 < found[key] < 0.97
