"""Fault curves that the literature runs on the clock of testing effort."""

import numpy as np

from base_models.arrays import Array
from base_models.bases.hazard import HazardNHPP
from base_models.bases.nhpp import NHPP, Nests
from base_models.core.parameters import Parameter, fraction, rate
from base_models.core.special import delayed_hazard, exp_cdf, inflected_hazard
from base_models.families.goel_okumoto import GoelOkumoto
from base_models.families.s_shaped import DelayedS

_H = Parameter(1e-30, 1, (0.02, 1), pole=0, most=1)


class Learning(HazardNHPP):
    """Detection with learning: m' = b (h + (1 - h) m / a) (a - m).

    It is the inflection S-shaped curve, with beta = (1 - h) / h.

    References
    ----------
    The fault curve of model M-21 in Zhang et al. (2017), Journal of Software 28(9).
    """

    name = "learning"
    shape = {"b": rate(), "h": _H}

    def cumulative_hazard(self, t: Array, b: Array, h: Array) -> Array:
        return inflected_hazard(b * t, 1 / h - 1)

    def log_slope(self, t: Array, b: Array, h: Array) -> Array:
        logs: Array = np.log(b / h) - b * t - 2 * np.log1p((1 / h - 1) * np.exp(-b * t))
        return logs

    def nests(self) -> Nests:
        return {GoelOkumoto(): lambda b: {"b": b, "h": 1}}


class _NewFaults(NHPP):
    """Each repair brings r new faults, so m(t) = a (1 - exp(-H(t))) / (1 - r)."""

    def total(self, r: Array, **_: Array) -> Array:
        return np.divide(1, 1 - r)


class ImperfectDelayedS(_NewFaults):
    """Delayed detection with new faults: m' = b^2 t / (1 + b t) (a + r m - m).

    References
    ----------
    The fault curve of model M-22 in Zhang et al. (2017), Journal of Software 28(9).
    """

    name = "imperfect-delayed-s"
    shape = {"b": rate(), "r": fraction()}

    def curve(self, t: Array, b: Array, r: Array) -> Array:
        return exp_cdf((1 - r) * delayed_hazard(b * t)) / (1 - r)

    def log_slope(self, t: Array, b: Array, r: Array) -> Array:
        return np.log(b * b * t / (1 + b * t)) - (1 - r) * delayed_hazard(b * t)

    def nests(self) -> Nests:
        return {DelayedS(): lambda b: {"b": b, "r": 0}}


class ImperfectLearning(_NewFaults):
    """Learning with new faults: m' = b (h + (1 - h) m / (a + r m)) (a + r m - m).

    The solution is implicit, and is found by Halley's method.

    References
    ----------
    Ahmad.
    """

    name = "imperfect-learning"
    shape = {"b": rate(), "h": _H, "r": fraction()}

    def curve(self, t: Array, b: Array, h: Array, r: Array) -> Array:
        return exp_cdf(_hazard(b * t, h, r)) / (1 - r)

    def log_slope(self, t: Array, b: Array, h: Array, r: Array) -> Array:
        hazard = _hazard(b * t, h, r)
        m = exp_cdf(hazard) / (1 - r)
        return np.log(b * (h + (1 - h) * m / (1 + r * m))) - hazard

    def nests(self) -> Nests:
        return {Learning(): lambda b, h: {"b": b, "h": h, "r": 0}}


def _hazard(x: Array, h: Array, r: Array) -> Array:
    """Solve (1 - r) x = w H + (1 - w) L, where H = log(1 + g (exp(L) - 1)) and g = h (1 - r).

    The right side is convex in L, and Halley's method starts above the root, at the least of
    three bounds: from the tangent at 0, from the asymptote, and from H alone.
    """
    target, g = (1 - r) * np.minimum(x, 1e300), h * (1 - r)
    w = r / np.maximum(1 - g, np.maximum(r, 1e-300))
    root = np.minimum(target / (1 - w + w * g), target - w * np.log(g))
    root = np.fmin(root, np.log1p(np.expm1(target / w) / g))
    close = 2e-5 * np.minimum(root, 1 + 1e-9 * root)
    for _ in range(60):
        near = np.minimum(root, 600)
        gain = g * np.expm1(near)
        hazard, slope = np.log1p(gain) + (root - near), (g + gain) / (1 + gain)
        half_curvature, derivative = slope * (1 - slope) / 2, w * slope + (1 - w)
        step = (w * hazard + (1 - w) * root - target) / derivative
        step = step / np.maximum(1 - step * w * half_curvature / derivative, 0.5)
        if not (np.abs(step) > close).any():  # the error left is the step's cube
            break
        root = root - step
    solved: Array = hazard - step * (slope - half_curvature * step)
    return solved
