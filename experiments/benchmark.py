"""Run benchmark.toml and window.toml, and add the tables that need hindsight."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import failcast
from experiments.common import Rows, parser_for, write_table, write_text
from failcast import Benchmark, plots
from failcast.analyses.backtesting.scores import Scores
from failcast.plots import style

MEMBERS = ("go", "mo", "duane")
SPECS = Path(__file__).parent
HINDSIGHT = "best single model, in hindsight"
MEASURES = {"pinball": "pinball loss", "re": "RE", "mse": "MSE"}


def duels(result: Benchmark, method: str, rivals: tuple[str, ...]) -> Rows:
    """A method's losses over each rival's. Under 1 favours the method."""
    rows = []
    for rival in rivals:
        row: dict[str, Any] = {f"{method} against": rival}
        for measure, label in MEASURES.items():
            ratio, low, high = result.ratio(method, rival, measure)
            row[label] = f"{ratio:.3f} ({low:.3f} to {high:.3f})"
        wins = result.wins(method, rival)
        rows.append(row | {"series won on pinball": f"{wins} of {len(result.scores)}"})
    return rows


def with_hindsight(result: Benchmark) -> Benchmark:
    """Add a rival that has, on each series and measure, the best member's score."""

    def best(table: Any) -> Scores:
        return Scores(**{m: min(getattr(table[name], m) for name in MEMBERS) for m in MEASURES})

    scores = {name: {**table, HINDSIGHT: best(table)} for name, table in result.scores.items()}
    return Benchmark(scores, result.skipped, result.readings, result.warned)


def by_series(result: Benchmark) -> Rows:
    """Where `auto` wins and loses, the worst series first."""
    rows = []
    for name, table in result.scores.items():
        rival = min((m for m in table if m != "auto"), key=lambda m: table[m].pinball)
        rows.append(
            {
                "series": name,
                "failures": result.readings[name]["failures"],
                "auto over elc": table["auto"].pinball / table["elc"].pinball,
                "best other": rival,
                "auto over it": table["auto"].pinball / table[rival].pinball,
                "auto in 90%": table["auto"].coverage_90,
                "elc in 90%": table["elc"].coverage_90,
            }
        )
    return sorted(rows, key=lambda row: -row["auto over it"])


def window_sweep(result: Benchmark) -> Rows:
    rows = []
    windows = (one["parameters"].get("window") for one in result.provenance["methods"])
    for window in filter(None, windows):
        ratio, low, high = result.ratio(f"com-t{window}", "com")
        mse = result.ratio(f"com-t{window}", "com", "mse")[0]
        rows.append(
            {
                "window": window,
                "pinball over com": ratio,
                "low": low,
                "high": high,
                "MSE over com": mse,
            }
        )
    return rows


def main(argv: list[str]) -> None:
    parser = parser_for("benchmark", __doc__)
    parser.add_argument("data", nargs="*", help="files or bundled sets; those bundled by default")
    parser.add_argument("--jobs", type=int, help="workers")
    options = parser.parse_args(argv)
    shared = {"series": options.data or None, "jobs": options.jobs, "progress": True}
    every = failcast.run(SPECS / "benchmark.toml", options.out, **shared)
    result, (swept,) = every.benchmarks[0], failcast.run(SPECS / "window.toml", **shared).benchmarks
    rivals, sweep = with_hindsight(result), window_sweep(swept)
    tables = {
        "com-t": duels(rivals, "com-t5", ("com", "elc", *MEMBERS, HINDSIGHT)),
        "auto": duels(rivals, "auto", ("com-t5", "recalibrated", "last-ten", HINDSIGHT)),
        "series": by_series(result),
        "window": sweep,
    }
    page = f"# One step ahead\n\n{result.verdict()} summary.md has every horizon.\n"
    for name, rows in tables.items():
        page += f"\n## {name}\n\n{write_table(options.out, name, rows)}"
    write_text(options.out, "README.md", page)
    plots.save("ranking", result, options.out / "ranking.png")
    _draw_sweep(sweep, swept.ratio("elc", "com")[0], options.out / "window.png")
    print(f"{page}\nTables and figures are in {options.out}.")


def _draw_sweep(sweep: Rows, elc: float, path: Path) -> None:
    keys = "window", "pinball over com", "low", "high"
    windows, ratio, low, high = ([row[key] for row in sweep] for key in keys)
    with style.styled():
        figure = style.figure()
        ax = figure.add_subplot(xscale="log")
        ax.fill_between(windows, low, high, alpha=0.15, linewidth=0, label="paired 95% interval")
        ax.plot(windows, ratio, "o-", label="COM-T")
        ax.axhline(1, label="COM", **style.line(0))
        ax.axhline(elc, label="ELC", **style.line(1))
        ax.set_xticks(windows, [str(window) for window in windows])
        ax.minorticks_off()
        ax.set(title="COM-T's window", xlabel="errors remembered", ylabel="pinball loss over COM's")
        figure.legend(loc="outside lower center", ncols=4)
    style.save(figure, path)
