"""Measures of a run of forecasts against what came."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from base_models.arrays import Array
from failcast.analyses.result import LEVELS


@dataclass(frozen=True)
class Scores:
    re: float = math.nan
    mse: float = math.nan
    rmse: float = math.nan  # the paper's relative measure, not the root of MSE
    log_score: float = math.nan
    pinball: float = math.nan
    coverage_50: float = math.nan
    coverage_90: float = math.nan
    u_plot: float = math.nan
    y_plot: float = math.nan
    log_plr: float = math.nan  # against the method with the best log score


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


def coverage(under: Array, up_to: Array, share: float) -> float:
    """How often the central interval held, given each outcome's range of probabilities."""
    return float(np.mean((up_to >= (1 - share) / 2) & (under < (1 + share) / 2)))


def u_plot_distance(places: Array) -> float:
    """Kolmogorov's distance of the places from uniform: it measures bias."""
    above = np.arange(1, len(places) + 1) / len(places) - np.sort(places)
    return float(max(above.max(), 1 / len(places) - above.min()))


def y_plot_distance(places: Array) -> float:
    """The same for their running hazards: it measures a bias that changes over time."""
    hazards = np.cumsum(-np.log1p(-np.clip(places, 1e-12, 1 - 1e-12)))
    return u_plot_distance(hazards[:-1] / hazards[-1]) if len(places) > 1 else math.nan


def kolmogorov_limit(count: int) -> float:
    """The distance that chance exceeds one time in twenty (Stephens' approximation)."""
    return 1.358 / (math.sqrt(count) + 0.12 + 0.11 / math.sqrt(count))


def paired_interval(differences: Array) -> tuple[float, float]:
    """The 95% t interval of a mean difference. One difference says nothing."""
    count = len(differences)
    if count < 2 or not np.isfinite(differences).all():
        return -math.inf, math.inf
    margin = special.stdtrit(count - 1, 0.975) * differences.std(ddof=1) / math.sqrt(count)
    return float(differences.mean() - margin), float(differences.mean() + margin)
