"""Measures of a run of forecasts against what came."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from base_models.arrays import Array, Integers, Mask
from failcast.analyses.result import LEVELS


@dataclass(frozen=True)
class Scores:
    """A method's scores on one log. Each is NaN if it made no forecast.

    Attributes
    ----------
    re : float
        The mean relative error of the point forecasts.
    mse : float
        Their mean squared error.
    rmse : float
        The COM-T paper's relative measure, which is not the root of `mse`.
    log_score : float
        The mean log predictive density, or log probability. Higher is better.
    pinball : float
        The mean pinball loss of the quantiles, on a log scale.
    coverage_50 : float
        How often the 50% interval held.
    coverage_90 : float
        How often the 90% interval held.
    u_plot : float
        Kolmogorov's distance of the PIT values from uniform: bias.
    y_plot : float
        The same for their running hazards: a bias that changes over time.
    log_plr : float
        The log prequential likelihood ratio, against the method with the best log score.
    coverage : float
        How often the interval at the chosen level held.
    """

    re: float = math.nan
    mse: float = math.nan
    rmse: float = math.nan
    log_score: float = math.nan
    pinball: float = math.nan
    coverage_50: float = math.nan
    coverage_90: float = math.nan
    u_plot: float = math.nan
    y_plot: float = math.nan
    log_plr: float = math.nan
    coverage: float = math.nan


def point_errors(points: Array, actual: Array) -> tuple[float, float, float]:
    """RE, MSE and RMSE. Outcomes of 0 are left out of the two relative ones."""
    misses = points - actual
    relative = misses[actual > 0] / actual[actual > 0]
    mse = float(misses @ misses) / len(misses)
    if not relative.size:
        return math.nan, mse, math.nan
    return float(np.abs(relative).mean()), mse, math.sqrt(relative @ relative) / len(relative)


def pinball_losses(quantiles: Array, actual: Array, offset: float, cap: float) -> Array:
    """Each step's pinball loss on the scale log(x + offset). A missing quantile counts as `cap`."""
    misses = np.log((actual + offset) / (np.minimum(quantiles, cap) + offset))
    losses: Array = (misses * (LEVELS[:, None] - (misses < 0))).mean(axis=0)
    return losses


def held(pit_low: Array, pit_high: Array, share: float) -> Mask:
    """Whether the central interval held, given each outcome's range of PIT values."""
    return (pit_high >= (1 - share) / 2) & (pit_low < (1 + share) / 2)


def coverage(pit_low: Array, pit_high: Array, share: float) -> float:
    return float(held(pit_low, pit_high, share).mean())


def u_plot_distance(pit: Array) -> float:
    """Kolmogorov's distance of the PIT values from uniform: it measures bias."""
    above = np.arange(1, len(pit) + 1) / len(pit) - np.sort(pit)
    return float(max(above.max(), 1 / len(pit) - above.min()))


def y_plot_distance(pit: Array) -> float:
    """The same for their running hazards: it measures a bias that changes over time."""
    hazards = np.cumsum(-np.log1p(-np.clip(pit, 1e-12, 1 - 1e-12)))
    return u_plot_distance(hazards[:-1] / hazards[-1]) if len(pit) > 1 else math.nan


def kolmogorov_limit(count: int) -> float:
    """The distance that chance exceeds one time in twenty (Stephens' approximation)."""
    return 1.358 / (math.sqrt(count) + 0.12 + 0.11 / math.sqrt(count))


def paired_interval(differences: Array, stretches: Integers | None = None) -> tuple[float, float]:
    """The 95% t interval of a mean difference. One difference says nothing.

    Steps that overlap count by `stretches`, and neighbouring stretches may be correlated.
    """
    if not np.isfinite(differences).all():
        return -math.inf, math.inf
    mean = differences.mean()
    sums, shared, lost = differences - mean, 0.0, 1
    if stretches is not None:
        sums = np.bincount(np.unique(stretches, return_inverse=True)[1], sums)
        shared, lost = 2 * max(float(sums[1:] @ sums[:-1]), 0), 2
    if (freedom := len(sums) - lost) < 1:
        return -math.inf, math.inf
    error = math.sqrt((sums @ sums + shared) * len(sums) / freedom) / len(differences)
    margin = special.stdtrit(freedom, 0.975) * error
    return float(mean - margin), float(mean + margin)
