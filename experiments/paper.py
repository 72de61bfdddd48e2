"""Run the paper's protocol: fit once, hold out the last five gaps, and forecast them in turn."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import failcast
from experiments.common import parser_for, write_table, write_text
from experiments.paper_published import DATA_SET_1, DATA_SET_2, Published
from failcast import Backtest, FailureTimes, Fits, InputError, plots
from failcast.plots import style
from failcast.views.backtest import RMSE_NOTE

HELD_OUT = 5
MEMBERS = ("go", "mo", "duane")
COMBINATIONS = ("elc", "com", "com-t3", "com-t4", "com-t5")
AGREEMENT = 0.05  # the relative difference within which a figure reproduces

Row = dict[str, Any]


@dataclass(frozen=True)
class Run:
    fits: Fits
    test: Backtest
    published: Published | None

    def parameters(self) -> Iterator[Row]:
        for fit in self.fits.fits:
            printed = self.published.parameters[fit.model.name] if self.published else ()
            for index, (name, value) in enumerate(fit.parameters.items()):
                row = {"model": fit.model.name, "status": fit.status, "parameter": name}
                comparable = len(printed) == len(fit.parameters)
                yield row | {"ours": value} | ({"published": printed[index]} if comparable else {})

    def weights(self) -> Iterator[Row]:
        for method in COMBINATIONS[1:]:
            printed = self.published.weights.get(method) if self.published else None
            for step in range(HELD_OUT):
                row: Row = {"method": method, "forecast": step + 1}
                row |= {name: float(self.test[method].weights[name][step]) for name in MEMBERS}
                yield row | (_published(MEMBERS, printed[step]) if printed else {})

    def errors(self) -> Iterator[Row]:
        for method in (*MEMBERS, *COMBINATIONS):
            scores = self.test[method].scores
            row = {"method": method, "RE": scores.re, "MSE": scores.mse, "RMSE": scores.rmse}
            printed = self.published and self.published.errors[method]
            yield row | (_published(("RE", "MSE", "RMSE"), printed) if printed else {})

    def findings(self) -> list[str]:
        errors = list(self.errors())
        found = [_winner(errors, "", "Here")]
        if self.published is None:
            return found
        pairs = [(row["ours"], row.get("published", np.nan)) for row in self.parameters()]
        found = [
            _agreement("The parameters", pairs),
            _agreement("The errors", _pairs(errors, ("RE", "MSE", "RMSE"))),
            _winner(errors, "published ", "In the paper"),
            *found,
        ]
        if self.published.weights:
            found.insert(1, self._pattern())
        actual = self.test.actual
        return [
            *found,
            f"The held-out gaps have mean {actual.mean():.3g} and variance {actual.var():.2g}.",
        ]

    def _pattern(self) -> str:
        com, com_t = (self.test[method].weights["duane"].mean() for method in ("com", "com-t5"))
        verdict = "reproduces" if com < 0.01 and com_t > 1 / 3 else "does not reproduce"
        return (
            f"The pattern of the weights, that COM drops Duane and COM-T revives it, {verdict}: "
            f"its mean weight is {com:.2g} under COM and {com_t:.2g} under COM-T 5."
        )


def run(data: failcast.FailureData, published: Published | None = None) -> Run:
    if not isinstance(data, FailureTimes) or data.failures < HELD_OUT + 3:
        raise InputError(f"The protocol needs the times of at least {HELD_OUT + 3} failures.")
    if published is not None and data.failures != published.gaps:
        raise InputError(f"That data set has {published.gaps} gaps, not {data.failures}.")
    seen = data.failures - HELD_OUT
    test = failcast.backtest(data, start=seen, combine="elc,com,com-t", refit=False)
    return Run(failcast.fit(data.head(seen), models=MEMBERS), test, published)


def write(done: Run, title: str, folder: Path) -> str:
    """Write one run's tables and figures, and return its page."""
    sections = {
        "Parameters": write_table(folder, "parameters", list(done.parameters())),
        "Weights": write_table(folder, "weights", list(done.weights()), digits=3),
        "Errors": write_table(folder, "errors", list(done.errors())) + f"\n{RMSE_NOTE}\n",
    }
    plots.save("curves", done.fits, folder / "fitted-curves.png")
    _draw_forecasts(done.test, folder / "forecasts.png")
    page = f"# {title}\n\n" + "".join(f"- {finding}\n" for finding in done.findings())
    page += "".join(f"\n## {name}\n\n{table}" for name, table in sections.items())
    write_text(folder, "README.md", page)
    return page


def main(argv: list[str]) -> None:
    parser = parser_for("paper", __doc__)
    parser.add_argument("data", nargs="*", help="files; by default ln(sys40), sys1 and sys40")
    parser.add_argument("--data-set-1", metavar="FILE", help="your copy of the paper's first set")
    options = parser.parse_args(argv)
    runs = {name: run(failcast.read(name)) for name in options.data}
    if options.data_set_1:
        runs["data-set-1"] = run(failcast.read(options.data_set_1), DATA_SET_1)
    if not runs:
        logarithms = FailureTimes.from_gaps(np.log(failcast.read("sys40").outcomes))
        runs["ln-sys40"] = run(logarithms, DATA_SET_2)
        runs |= {name: run(failcast.read(name)) for name in ("sys1", "sys40")}
    folders: list[str] = []
    for name, done in runs.items():
        folder = re.sub(r"[^\w-]+", "-", Path(name).stem)
        folders.append(f"{folder}-{len(folders) + 1}" if folder in folders else folder)
        print(write(done, folders[-1], options.out / folders[-1]))
    print(f"Tables and figures are in {options.out}.")


def _published(names: tuple[str, ...], values: tuple[float, ...]) -> Row:
    return {f"published {name}": float(value) for name, value in zip(names, values, strict=True)}


def _pairs(rows: list[Row], names: tuple[str, ...]) -> list[tuple[float, float]]:
    return [(row[name], row[f"published {name}"]) for row in rows for name in names]


def _agreement(what: str, pairs: list[tuple[float, float]]) -> str:
    worst = np.max([abs(ours / published - 1) for ours, published in pairs])
    if np.isnan(worst):
        return f"{what} do not reproduce: some have no counterpart here."
    verdict = "reproduce" if worst <= AGREEMENT else "do not reproduce"
    return f"{what} {verdict}: they differ from the published ones by up to {worst:.1%}."


def _winner(errors: list[Row], prefix: str, where: str) -> str:
    mse = {row["method"]: row[f"{prefix}MSE"] for row in errors}
    best, relation = min(mse, key=mse.__getitem__), "beats"
    if mse["com-t5"] >= mse["com"]:
        relation = "does not beat"
    return (
        f"{where}, {best} has the lowest MSE, and COM-T 5 {relation} COM "
        f"({mse['com-t5']:.3g} against {mse['com']:.3g})."
    )


def _draw_forecasts(test: Backtest, path: Path) -> None:
    with style.styled():
        figure, indices = style.figure((9, 4.2)), test.origins + 1
        axes = figure.subplots(1, 2, sharey=True)
        for ax, title, names in zip(
            axes, ("Models", "Combinations"), (MEMBERS, COMBINATIONS), strict=True
        ):
            ax.plot(indices, test.actual, "o", color=style.INK, label="what came")
            for index, name in enumerate(names):
                ax.plot(indices, test[name].points, label=name, **style.line(index))
            ax.set(title=title, xlabel="failure", xticks=indices)
            ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=3)
        axes[0].set_ylabel(f"gap ({test.data.clock.unit or 'time units'})")
    style.save(figure, path)
