"""The unified framework against the cases that have a closed form."""

import math

import numpy as np
import pytest

import failcast
from base_models import FailureTimes, InputError, Unified, get_model

TIMES = np.array([0, 0.5, 2, 8, 20, 300])


@pytest.mark.parametrize(("unit", "start"), [(1e-6, 5), (1, 0), (1, 5), (1e6, 0)])
def test_constant_rates_are_go_in_effort_time(unit, start):
    a, b, p, r = 100, 0.05, 0.9, 0.2
    model = Unified(a, b, lambda t: start + 50 * (1 - math.exp(-0.1 * t / unit)), p, r)
    s, spent = p * (1 - r), 50 * -np.expm1(-0.1 * TIMES)
    detected = a / s * -np.expm1(-s * b * spent)
    course = model.course(TIMES * unit)
    assert course.detected == pytest.approx(detected, rel=1e-7)
    assert course.corrected == pytest.approx(p * detected, rel=1e-7)
    assert course.content == pytest.approx(a + r * p * detected, rel=1e-7)
    first = model.with_parameters(scale=1).intensity(0.0)
    assert first == pytest.approx(a * b * 5 / unit, rel=1e-4)
    assert model.total() == pytest.approx(a / s * -math.expm1(-s * b * 50), rel=1e-7)


def test_a_growing_content_and_failing_repairs_are_xie():
    model = Unified(a=lambda t: 100 * (1 + 0.02 * t), b=0.15, p=lambda t: 1 / (1 + 0.05 * t))
    xie = get_model("xie").with_parameters(a=100, b=0.15, r=0.02, k=0.05)
    assert model.course(TIMES).detected == pytest.approx(xie.mean_value(TIMES), rel=1e-7)
    assert model.total() == np.inf


def test_a_change_point_in_the_detection_rate():
    model = Unified(a=100, b=lambda t: 0.05 if t < 6 else 0.2)
    exposure = 0.05 * np.minimum(TIMES, 6) + 0.2 * np.maximum(TIMES - 6, 0)
    assert model.course(TIMES).detected == pytest.approx(-100 * np.expm1(-exposure), rel=1e-7)


@pytest.mark.parametrize("name", ["ntds", "exercise-counts"])
def test_it_fits_and_forecasts_like_the_model_that_it_spells_out(name):
    data = failcast.read(name)
    go = get_model("go").fit(data)
    model = Unified(a=10, b=go.parameters["b"])
    fit = model.fit(data)
    assert 10 * fit.parameters["scale"] == pytest.approx(go.parameters["a"], rel=1e-7)
    assert fit.log_likelihood == pytest.approx(go.log_likelihood, abs=1e-6)
    ours, theirs = (failcast.forecast(data, models=[m], horizon=5) for m in (model, "go"))
    assert ours.horizon.expected == pytest.approx(theirs.horizon.expected, rel=1e-6)


@pytest.mark.parametrize("bad", [{"p": 1.5}, {"r": -0.1}, {"W": lambda t: -t}])
def test_a_meaningless_function_is_named_with_its_time(bad):
    model = Unified(a=10, b=0.1, **bad)
    with pytest.raises(InputError, match="At time"):
        model.course(1)
    assert model.fit(FailureTimes([1, 2, 5])).status == "failed"
