"""How often do the 90% intervals of `fit` hold the truth, on logs simulated from the model?"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

import failcast
from base_models import ParametricModel, Status
from base_models.inference.surface import current_intensity
from base_models.inference.uncertainty import Estimate
from experiments.common import parser_for, write_table

# The model, its parameters, and the length of an interval if the log holds counts. Logs end at 1.
CASES: list[tuple[str, dict[str, float], float | None]] = [
    ("go", {"a": 120, "b": 2}, None),
    ("go", {"a": 120, "b": 2}, 0.1),
    ("go", {"a": 25, "b": 2}, None),
    ("go", {"a": 100, "b": 0.3}, None),
    ("mo", {"lambda0": 400, "theta": 0.03}, None),
    ("duane", {"a": 50, "b": 0.6}, None),
    ("jm", {"N": 50, "phi": 2}, None),
    ("gamma", {"a": 120, "b": 4, "k": 2}, None),
    ("inflection-s", {"a": 120, "b": 5, "beta": 8}, 0.05),
    ("zhang-teng-pham", {"a": 120, "b": 8, "c": 4, "alpha": 10}, 0.05),
]


def main(arguments: list[str]) -> None:
    parser = parser_for("intervals", __doc__)
    parser.add_argument("--runs", type=int, default=300, help="logs for each case; default: 300")
    options = parser.parse_args(arguments)
    if options.runs < 1:
        parser.error("--runs must be 1 or more")
    rows = [coverage(*case, options.runs) for case in CASES]
    print(write_table(options.out, "coverage", rows, 2))


def coverage(
    name: str, parameters: dict[str, float], every: float | None, runs: int
) -> dict[str, Any]:
    """Shares are of the logs that got an interval; `parameters` is the lowest among them."""
    model, rng = failcast.get_model(name), np.random.default_rng(0)
    assert isinstance(model, ParametricModel)
    process = model.with_parameters(**parameters)
    finite = math.isfinite(process.mean_value(np.inf))
    held, irregular = [], 0
    for _ in range(runs):
        times = process.simulate(np.inf if finite else 1, rng)
        log = failcast.FailureTimes(times[times <= 1], 1)
        result = failcast.fit(log.binned(every) if every else log, models=model)
        known = result.uncertainty[name]
        irregular += result[name].status is not Status.OK
        held.append(
            [
                _holds(known.remaining_faults, (times > 1).sum()) if finite else math.nan,
                _holds(known.intensity, current_intensity(process, log)),
                *(
                    _holds(known.parameters.get(key, Estimate()), x)
                    for key, x in parameters.items()
                ),
            ]
        )
    given = np.isfinite(held).sum(axis=0)
    shares = np.where(given > 0, np.nansum(held, axis=0) / np.maximum(given, 1), np.nan)
    return {
        "model": f"{name}: " + ", ".join(f"{key}={x:g}" for key, x in parameters.items()),
        "log": f"{round(1 / every)} counts" if every else "times",
        "not ok": irregular / runs,
        "no interval": 1 - given[1] / runs,
        "faults left": shares[0],
        "intensity": shares[1],
        "parameters": shares[2:].min(),
    }


def _holds(known: Estimate, truth: float) -> float:
    return math.nan if math.isnan(known.lower) else float(known.lower <= truth <= known.upper)
