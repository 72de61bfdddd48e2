"""Mean values and intensities against 34-digit integrations of the differential equations."""

import csv
import json
import math
from pathlib import Path

import pytest

from base_models import EFFORT_CURVES, Unified, aliases, get_model

with Path(__file__).with_name("mean_values.csv").open(newline="") as file:
    ROWS = list(csv.DictReader(file))

CURVES = {
    "expweibull": "exp-weibull",
    "genlogistic": "gen-logistic",
    "loglogistic": "log-logistic",
    "weibullcp": "weibull-change-point",
}
MODELS = {"Ex4": "m-13", "Ex5": "m-9", "Ex7": "m-10", "Huang": "effort-log-logistic"}


def without_new_faults(a, b, r, **rest):
    return {"a": a / (1 - r), "b": b * (1 - r), **rest}


def m11(a, b, c, alpha, p, beta):
    return {"a": a / (p - beta), "b": b, "c": c * (p - beta), "alpha": alpha}


def m24(b1, b2, **rest):
    return {"b": b1, "ratio": b2 / b1, **rest}


def m25(b1, b2, k, Wmax, alpha, **rest):
    power = k + 1
    effort = {"Wmax": Wmax**power / power, "alpha": alpha * power, "kappa": 1 / power}
    return m24(b1, b2, **effort, **rest)


# From the parameters in print to those that data can identify.
REDUCED = {
    "M-11": m11,
    "M-14": lambda a, b, r, sigma: {"a": a, "b": b * (1 + sigma), "alpha": r, "beta": sigma},
    "M-15": without_new_faults,
    "M-20": without_new_faults,
    "M-24": m24,
    "M-25": m25,
    "Huang": without_new_faults,
    "MO": lambda lam0, theta: {"lambda0": lam0, "theta": theta},
}


def ex7_as_printed(a, b, c, alpha, beta):
    return Unified(
        lambda t: c + a * (1 + math.exp(-alpha * t)), lambda t: b / (1 + beta * math.exp(-b * t))
    )


def unified(a, b, p, r, Wmax, alpha, u, v):
    def effort(t):
        return Wmax * (1 - v * math.exp(-alpha * t)) / (1 + u * math.exp(-alpha * t))

    return Unified(a, b, effort, p, r)


def corrections(a, b, mu):
    """Repairs take faults from those detected so far, as detection does from the content."""
    return Unified(lambda t: -a * math.expm1(-b * t), mu)


SOLVED = {"Ex7plus": ex7_as_printed, "Unified": unified, "ISQ": corrections}


def process_of(label, values):
    effort = values.pop("effort", None)
    if label in SOLVED:
        return SOLVED[label](**values).with_parameters(scale=1)
    if label.startswith("TEF"):
        if effort == "deformable":
            values["Wmax"] *= (values["u"] + values.pop("v")) / (1 + values["u"])
        return EFFORT_CURVES[CURVES.get(effort, effort)].with_parameters(**values)
    values = REDUCED.get(label, dict)(**values)
    if effort:
        values["bW"] = values.pop("b") * values.pop("Wmax")
    return get_model(MODELS.get(label, label)).with_parameters(**values)


def lowest_point(a, b, d):
    """Where M-12 as printed stops falling, and its value there."""
    t = (d - b + math.hypot(b - d, 2 * d)) / (2 * b * d)
    return t, a * (1 - (1 + b * t) * (1 + d * t) * math.exp(-b * t))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['model']}-at-{row['t']}")
def test_reference_row(row):
    label, values = row["model"], json.loads(row["parameters"])
    start, level = lowest_point(**values) if label == "M-12" else (0, 0)
    process, t = process_of(label, values), float(row["t"]) - start
    tolerance = 1e-7 if label in SOLVED else 1e-11
    assert process.mean_value(t) + level == pytest.approx(float(row["m"]), rel=tolerance)
    assert process.intensity(t) == pytest.approx(float(row["intensity"]), rel=tolerance)


def test_every_label_of_the_survey_has_rows_and_a_model():
    labels = {f"m-{number}" for number in range(26)}
    assert labels <= {row["model"].lower() for row in ROWS} & set(aliases())
