"""Draws of a covariate model's parameters, so that its forecasts allow for their uncertainty."""

from __future__ import annotations

import numpy as np
from scipy import special

from base_models.arrays import Array, Integers, quiet
from base_models.covariates.averaged import evenly_spread, resampled
from base_models.covariates.likelihood import Likelihood
from base_models.fitting.newton import minimise

DRAWS = 200

# The prior is normal and weak. It matters on a ridge, where the likelihood alone has no end.
_TOTAL_SPREAD = 2.0  # of the log of the whole log's hazard, about 0
_OWN_SPREAD = 8.0  # of the hazard's coordinates, about the middle of the starts
_EFFECT_SPREAD = 2.0  # of the effect of a covariate's standard deviation, about 0
_TRIED = 1024
_ROUNDS = 2


@quiet
def posterior_draws(likelihood: Likelihood) -> tuple[Array, Array]:
    """Equally likely points, and the number of faults that goes with each.

    This is importance sampling, from Laplace's approximation with heavier tails.
    """
    failures, starts = likelihood.data.failures, likelihood.starts()
    middle, size = starts.mean(axis=0), starts.shape[1]
    spreads = np.where(np.arange(size) < likelihood.own, _OWN_SPREAD, _EFFECT_SPREAD)

    def loss(points: Array, _: Integers | None = None) -> Array:
        total = np.log(likelihood.hazards(points).sum(axis=-1)) / _TOTAL_SPREAD
        prior = (total**2 + (((points - middle) / spreads) ** 2).sum(axis=-1)) / 2
        losses: Array = likelihood.loss(points) + prior / failures
        return losses

    mode = minimise(loss, starts[None], likelihood.low, likelihood.high)
    curvatures, axes = np.linalg.eigh(failures * mode.hessians[0])
    centre, cover = mode.points[0], axes / np.maximum(curvatures, _OWN_SPREAD**-2) @ axes.T
    standard = special.logit(evenly_spread(_TRIED, size))
    density = (-standard - 2 * np.logaddexp(0, -standard)).sum(axis=1)
    for _ in range(_ROUNDS):
        points = centre + 0.65 * standard @ np.linalg.cholesky(cover).T
        allowed = ((points >= likelihood.low) & (points <= likelihood.high)).all(axis=1)
        logs = np.where(allowed, -failures * loss(points) - density, -np.inf)
        weights = special.softmax(logs)
        centre = weights @ points
        cover = 0.2 * cover + 0.8 * (points - centre).T * weights @ (points - centre)
    points = points[resampled(logs, DRAWS)]
    expected = special.gammaincinv(failures + 0.5, evenly_spread(DRAWS, 1)[:, 0])
    return points, expected / likelihood.found(points)[:, -1]
