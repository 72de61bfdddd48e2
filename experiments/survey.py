"""M-0 to M-25 on count data: fit tables, fitted curves, RE curves, and the survey's findings."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import failcast
from base_models import FailureData, FailureTimes, GrowthProcess, InputError
from base_models.arrays import Array
from base_models.core.model import Estimator
from base_models.inference.criteria import bic, relative_error
from experiments import survey_findings as findings
from experiments.common import parser_for, write_table, write_text
from failcast.analyses.fitting.result import Fits
from failcast.display.files import as_csv
from failcast.display.markup import as_markdown
from failcast.engine.running import Runner

_NAMES = [failcast.get_model(f"m-{number}").name for number in range(26)]
LABELS = {f"M-{number}": name for number, name in enumerate(_NAMES)}
# Each distinct model, under its first label.
MODELS = {x: name for at, (x, name) in enumerate(LABELS.items()) if name not in _NAMES[:at]}
SHARES = (0.25, 0.4, 0.55, 0.7, 0.85)  # of the log's time, at which the models are refitted
HOURLY = "sys1-hourly"


@dataclass(frozen=True)
class Study:
    """One series. Arrays have a row for each of `MODELS`."""

    data: FailureData
    table: list[dict[str, Any]]
    curves: Array  # the mean value at each of the log's edges
    shares: Array  # of the time that each refit saw, ending in 1
    errors: Array  # the RE of each refit


def main(arguments: list[str]) -> None:
    parser = parser_for("survey", __doc__)
    parser.add_argument("--data", type=Path, metavar="FOLDER", help="a folder of more CSV logs")
    parser.add_argument("--sets", metavar="A,B", help="only these bundled sets, or none")
    parser.add_argument("--estimator", choices=["lsq", "mle"], default="lsq", help="default: lsq")
    parser.add_argument("--jobs", type=int, help="workers; -1 for one a core")
    options = parser.parse_args(arguments)
    logs = chosen_logs(options.sets, options.data)
    options.out.mkdir(parents=True, exist_ok=True)
    tasks = [(log, options.estimator) for log in logs.values()]
    studies = Runner(options.jobs, progress=True).map(study, tasks, "Series")
    for name, one in zip(logs, studies, strict=True):
        write_study(options.out / "series", name, one)
    print(summarise(options.out, dict(zip(logs, studies, strict=True)), options.estimator))
    print(f"Tables and figures are in {options.out}.")


def chosen_logs(sets: str | None, folder: Path | None) -> dict[str, FailureData]:
    counts = [row["name"] for row in failcast.datasets().rows() if row["kind"] == "counts"]
    names = ["ntds", HOURLY, *counts] if sets is None else sets.replace(",", " ").split()
    logs = {Path(name).stem: _bundled(name) for name in names if name != "none"}
    if folder is not None:
        if not (files := sorted(folder.glob("*.csv"))):
            raise InputError(f"There is no CSV file in {folder}. Give --data a folder of logs.")
        for file in files:
            log = failcast.read(file)
            if log not in logs.values():  # a copy would count twice in the ranks
                logs[f"{file.stem}.csv" if file.stem in logs else file.stem] = log
    if not logs:
        raise InputError("There is nothing to study. Name --sets, or give --data FOLDER.")
    return logs


def study(data: FailureData, estimator: Estimator) -> Study:
    def fitted(log: FailureData) -> Fits:
        return failcast.fit(log, models=list(MODELS.values()), estimator=estimator, jobs=1)

    origins = np.searchsorted(data.edges, np.multiply(SHARES, data.observed_until), "right") - 1
    origins = np.unique(origins[(data.seen[origins] > 0) & (data.edges[origins] > 0)])
    whole = fitted(data)
    refits = [*(fitted(data.head(origin)) for origin in origins), whole]
    errors = np.array([[relative_error(fit, data) for fit in one.fits] for one in refits]).T
    table = [
        {
            "model": label,
            "name": fit.model.name,
            "status": str(fit.status),
            "k": fit.model.parameter_count,
            **vars(whole.criteria[fit.model.name]),
            "median_re": _median_size(row[:-1]),
            "aic": fit.aic,
            "bic": bic(fit),
            "parameters": ", ".join(f"{key}={x:.5g}" for key, x in fit.parameters.items()),
        }
        for label, fit, row in zip(MODELS, whole.fits, errors, strict=True)
    ]
    curves = [
        fit.process.mean_value(data.edges)
        if isinstance(fit.process, GrowthProcess)
        else np.full(len(data.edges), np.nan)
        for fit in whole.fits
    ]
    shares = np.append(data.edges[origins] / data.observed_until, 1)
    return Study(data, table, np.array(curves), shares, errors)


def write_study(folder: Path, name: str, one: Study) -> None:
    """The table has a row for every label, so a model with several appears under each."""
    rows = {row["name"]: row for row in one.table}
    write_table(folder, f"{name}-fits", [rows[m] | {"model": label} for label, m in LABELS.items()])
    curves = {"time": one.data.edges, "seen": one.data.seen, **_by_label(one.curves)}
    write_text(folder, f"{name}-curves.csv", _as_csv(curves))
    write_text(folder, f"{name}-re.csv", _as_csv({"share": one.shares, **_by_label(one.errors)}))
    _draw(folder / f"{name}.png", name, one)


def summarise(folder: Path, studies: Mapping[str, Study], estimator: str) -> str:
    def scores(key: str) -> Array:
        return np.array([[row[key] for row in one.table] for one in studies.values()])

    labels, level = list(MODELS), np.array([findings.levels_off(s.data) for s in studies.values()])
    ranks = {key: findings.ranks(scores(key)) for key in ("mse", "median_re", "aic")}
    series = [
        {
            "series": name,
            "failures": one.data.failures,
            "levels off": "yes" if level[at] else "no",
            **{f"best by {key}": labels[rank[at].argmin()] for key, rank in ranks.items()},
            **{f"{x} rank by mse": ranks["mse"][at, labels.index(x)] for x in findings.NAMED},
        }
        for at, (name, one) in enumerate(studies.items())
    ]
    write_table(folder, "series", series)
    models = [
        {
            "model": label,
            "name": MODELS[label],
            **{f"mean rank by {key}": rank[:, at].mean() for key, rank in ranks.items()},
            "by mse, levelling off": ranks["mse"][level, at].mean() if level.any() else math.nan,
            "closest fits": int(findings.wins(ranks["mse"])[at]),
        }
        for at, label in enumerate(labels)
    ]
    models.sort(key=lambda row: row["mean rank by mse"])
    write_table(folder, "models", models, 3)
    text = (
        f"The 26 labels are {len(labels)} distinct models, fitted by {estimator} to "
        f"{len(studies)} series, of which {level.sum()} level off.\n\n"
        + "".join(f"- {line}\n" for line in findings.verdicts(labels, ranks, level))
        + f"\n{as_markdown(models, 3)}"
    )
    write_text(folder, "findings.md", text)
    return text


def _bundled(name: str) -> FailureData:
    data = failcast.read("sys1" if name == HOURLY else name)
    return data.binned(3600) if name == HOURLY and isinstance(data, FailureTimes) else data


def _median_size(errors: Array) -> float:
    """A refit that failed counts as the largest error."""
    sizes = np.where(np.isnan(errors), np.inf, np.abs(errors))
    return float(np.median(sizes)) if sizes.size else math.nan


def _by_label(rows: Array) -> dict[str, Array]:
    return dict(zip(MODELS, rows, strict=True))


def _as_csv(columns: Mapping[str, Any]) -> str:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return as_csv([dict(zip(columns, row, strict=True)) for row in rows])


def _draw(path: Path, name: str, one: Study) -> None:
    from failcast.plots import style

    labels, data = list(MODELS), one.data
    best = labels[findings.ranks(np.array([[row["mse"] for row in one.table]])).argmin()]
    looks = {x: {"label": x, **style.line(at)} for at, x in enumerate(findings.NAMED)}
    looks[best] = {"label": f"{best} (lowest MSE)", "color": style.ANSWER, "linewidth": 2}
    with style.styled():
        figure = style.figure((11, 4.6))
        fits, errors = figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2)
        for label, curve, error in zip(labels, one.curves, one.errors, strict=True):
            look = looks.get(label, {"color": "#C8C8C8", "linewidth": 0.7, "zorder": 1})
            fits.plot(data.edges, curve, **look)
            errors.plot(one.shares, np.minimum(error, 1e3), **look)
        fits.plot(data.edges, data.seen, ".", color=style.INK, markersize=3, label="Failures seen")
        fits.plot([], [], color="#C8C8C8", label="Other models")
        fits.set(xlabel=f"Time ({data.clock.unit or 'time units'})", ylabel="Failures in total")
        fits.set(title=f"{name}: fitted curves", ylim=(0, 1.3 * data.failures))
        errors.set(xlabel="Share of the time that the fit saw", ylim=(-1, 2))
        errors.set(title="RE curves", ylabel="Relative error in the final total (cut at 2)")
        fits.legend(loc="upper left", ncols=2)
    style.save(figure, path)
