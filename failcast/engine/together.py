"""The end of auto's walk through many logs, which share their array calls.

The logs' origins stand in one run. The tests hold the result to that of `walk`, a log at a time.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from base_models import FailureCounts, FailureData, FailureTimes, Outlook
from base_models.adaptive.scenarios import shipped_panel
from base_models.arrays import Array, quiet
from combiner import Record, SoftBayes
from failcast.engine.mixed import Mixture
from failcast.engine.scoring import recorded_gaps, score_gaps
from failcast.engine.walk import FEWEST_FAILURES


def is_plain(log: FailureData) -> bool:
    """Whether auto forecasts this log, and from its failures alone."""
    tested = isinstance(log, FailureCounts) and log.activities
    return log.failures >= FEWEST_FAILURES and not tested


@quiet
def latest_outlooks(logs: Sequence[FailureData], rule: SoftBayes) -> Outlook:
    """Auto's forecast from the end of each plain log, a column for each. They are of one kind."""
    scenarios = shipped_panel().foresee(logs)
    scores = _log_scores(scenarios, logs).T
    waits, priors = scenarios.typical_wait().T, scenarios.prior.T
    lasts = np.cumsum([len(log.edges) for log in logs]) - 1
    records = []
    for log, last in zip(logs, lasts, strict=True):
        rows = slice(last - log.last_origin, last + 1)
        actual = np.append(log.outcomes, np.nan)[: log.last_origin]
        records.append(Record(actual, waits[rows], scores[rows][:-1], priors=priors[rows]))
    return Mixture(tuple(scenarios.take(lasts).scenarios()), rule.latest_weights(records).T)


def _log_scores(scenarios: Outlook, logs: Sequence[FailureData]) -> Array:
    """(scenarios, origins). A log's last origin has no step after it, so the last step repeats."""
    steps: list[tuple[Any, ...]] = []
    for log in logs:
        origins = np.minimum(np.arange(len(log.edges)), log.last_origin - 1)
        if isinstance(log, FailureTimes):
            steps.append(recorded_gaps(log, origins))
        else:
            steps.append((log.outcomes[origins], log.lengths[origins]))
    joined = [np.hstack(parts)[None] for parts in zip(*steps, strict=True)]
    if isinstance(logs[0], FailureTimes):
        return score_gaps(scenarios, *joined).log_score
    return scenarios.log_count_probability(*joined)
