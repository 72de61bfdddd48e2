"""Duane's power law, also known as Crow-AMSAA."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from base_models.arrays import Array, Integers
from base_models.core.model import Estimator, Status
from base_models.core.parameters import number
from base_models.core.solved import SolvedNHPP
from base_models.data import FailureData
from base_models.fitting.estimation import Shape


class Duane(SolvedNHPP):
    """m(t) = a t^b. With b > 1 it describes a worsening system, and needs no limit for that."""

    name = "duane"
    title = "Duane (power law, Crow-AMSAA)"
    shape = {"b": number()}

    def curve(self, t: Array, b: Array) -> Array:
        return np.power(t, b)

    def log_slope(self, t: Array, b: Array) -> Array:
        return np.log(b) + (b - 1) * np.log(np.maximum(t, 1e-300))

    def time_to_rise(self, t: Array, amount: Array, b: Array) -> Array:
        return np.power(t**b + amount, 1 / b) - t

    def estimate_shape(self, data: FailureData, estimator: Estimator) -> Shape:
        shape = super().estimate_shape(data, estimator)
        if shape.status is Status.OK and shape.values["b"] > 1:
            return replace(shape, reason="b > 1, so no growth: failures are coming faster")
        return shape

    def solve(self, times: Array, seen: Integers, ends: Array) -> tuple[Array, Array]:
        lag = np.log(ends / times[0]) - np.cumsum(np.log(times / times[0]))[seen - 1] / seen
        b = np.where(lag > 1e-12, 1 / lag, np.nan)
        return b, seen * (np.log(b) - (b - 1) * lag)
