"""The survey's three findings, each as a rule that ranks can pass or fail."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from base_models import FailureData
from base_models.arrays import Array, Integers, Mask

NAMED = ("M-6", "M-9", "M-11")

_TIE = 1e-4


def levels_off(data: FailureData) -> bool:
    """Whether the last quarter of the time has at most a tenth of the failures."""
    early = np.interp(0.75 * data.observed_until, data.edges, data.seen)
    return bool(early >= 0.9 * data.failures)


def ranks(scores: Array) -> Array:
    """Within each row, from 1 for the lowest. Scores within 0.01% share their mean rank."""
    scores = np.where(np.isfinite(scores), scores, np.inf)
    own, other = scores[:, :, None], scores[:, None]
    tied = np.isclose(own, other, rtol=_TIE, atol=1e-9)
    places: Array = ((other < own) & ~tied).sum(axis=2) + (tied.sum(axis=2) + 1) / 2
    return places


def wins(places: Array) -> Integers:
    """The series on which each model is first, alone or not."""
    counts: Integers = (places == places.min(axis=1, keepdims=True)).sum(axis=0)
    return counts


def verdicts(labels: list[str], places: Mapping[str, Array], level: Mask) -> list[str]:
    """Judged by MSE, the closeness of the fit. `places` has a row for each series."""
    mse, models = places["mse"], len(labels)

    def standing(label: str, rows: Array) -> int:
        means = rows.mean(axis=0)
        return 1 + int((means < means[labels.index(label)]).sum())

    if level.any():
        last = {label: standing(label, mse[level]) for label in NAMED[:2]}
        held = sum(place >= models - 1 for place in last.values())
        worst = (
            f"{('does not hold', 'holds in part', 'holds')[held]}. By mean rank on the "
            f"{level.sum()} such series, M-6 is number {last['M-6']} of {models} and M-9 number "
            f"{last['M-9']}."
        )
    else:
        worst = "not tested, because no series levels off."
    fit, forecast, aic = (standing("M-11", places[key]) for key in ("mse", "median_re", "aic"))
    best = (
        f"{'holds' if fit <= models / 4 else 'does not hold'}. It is number {fit} of {models} by "
        f"MSE (the best quarter would count), {aic} by AIC and {forecast} by RE."
    )
    won = wins(mse)
    everywhere = (
        f"{'holds' if won.max() < len(mse) else 'does not hold'}. {labels[won.argmax()]} fits "
        f"closest most often, on {won.max()} of {len(mse)} series."
        if len(mse) > 1
        else "not tested on one series."
    )
    return [
        f"M-6 and M-9 do worst on data that levels off: {worst}",
        f"M-11 is among the best: {best}",
        f"No model wins everywhere: {everywhere}",
    ]
