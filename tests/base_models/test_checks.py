"""Every model passes the public check suite, and broken ones do not."""

import math
from dataclasses import replace

import numpy as np
import pytest

from base_models import (
    NHPP,
    CheckError,
    ParametricModel,
    check_model,
    get_model,
    model_names,
    number,
    rate,
)

CHECKS = ["fits", "forecasts", "units", "pickles", "walks", "rebuilds", "slope", "recovery"]


class Sound(NHPP):
    name = "sound"
    shape = {"b": rate()}

    def curve(self, t, b):
        return b * t / (1 + b * t)


class Scalar(Sound):
    def curve(self, t, b):
        return 1 - math.exp(-b * t)


class WrongSlope(Sound):
    def log_slope(self, t, b):
        return np.log(b) - np.log1p(b * t)


class WrongRise(Sound):
    def rise(self, t, x, b):
        return self.curve(np.minimum(x, 1e9), b) + 0 * t


class Offset(Sound):
    def curve(self, t, b):
        return 0.1 + super().curve(t, b)


class WrongUnit(Sound):
    shape = {"b": number()}


class Peeking(Sound):
    def walk(self, data, origins):
        return super().walk(data, np.full_like(origins, data.last_origin))


class Lazy(Sound):
    def estimate_shape(self, data, estimator):
        return replace(super().estimate_shape(data, estimator), values={"b": 30.0})


class Unpicklable(Sound):
    def __init__(self):
        self.helper = lambda: None


@pytest.mark.parametrize("model", [*model_names(), Sound])
def test_a_model_passes_every_check(model):
    rebuilds = isinstance(get_model(model), ParametricModel)  # a covariate model needs a log
    assert check_model(model) == [check for check in CHECKS if rebuilds or check != "rebuilds"]


@pytest.mark.parametrize(
    ("model", "complaint"),
    [
        (Scalar, "fits: .*np.exp for math.exp"),
        (WrongSlope, "slope: the intensity is not the slope"),
        (WrongRise, "slope: rise is not the gain"),
        (Offset, "slope: the mean value at 0"),
        (WrongUnit, "units: .*Declare each parameter by its unit"),
        (Peeking, "walks: its walk differs"),
        (Lazy, "recovery: .*below that of the true parameters"),
        (Unpicklable, "pickles: workers cannot receive it"),
    ],
)
def test_a_broken_model_is_caught(model, complaint):
    with pytest.raises(CheckError, match=complaint):
        check_model(model)
