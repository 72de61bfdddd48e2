"""Learn the constants of `auto` from simulated logs and from folders of real ones."""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

import failcast
from base_models.adaptive.network import Constants
from experiments.common import parser_for, write_table
from experiments.learning.corpus import Corpus
from experiments.learning.examples import from_simulation
from failcast.display.files import write_atomically

SIMULATED_LOGS = 50_000


def main(arguments: Sequence[str]) -> None:
    parser = parser_for("learn", __doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="each holds one kind of log, as CSV")
    parser.add_argument("--sources", type=Path, help="a CSV with each log's name and repository")
    parser.add_argument("--folds", type=int, default=0, help="also learn with sources left out")
    parser.add_argument("--effort", type=float, default=1, help="scales the logs and the steps")
    options = parser.parse_args(arguments)
    try:
        from experiments.learning import training
    except ImportError:
        raise failcast.InputError("Learning needs JAX: pip install 'failcast[learn]'") from None

    def scaled(amount: int) -> int:
        return max(round(amount * float(options.effort)), 20)

    corpus = Corpus.read(options.folders, options.sources) if options.folders else None
    folds = corpus.folds(options.folds) if corpus and options.folds else None
    simulated = from_simulation(0, scaled(SIMULATED_LOGS))
    first, second = (replace(one, steps=scaled(one.steps)) for one in training.STAGES)
    start = training.trained(training.untrained(simulated, 0), first, 0, simulated)
    if corpus is None:
        _store(start, options.out / "constants.npz")
        return
    _store(
        training.trained(start, second, 0, simulated, corpus.examples, corpus.chances()),
        options.out / "constants.npz",
    )
    if folds is not None:
        for fold in range(options.folds):
            chances = corpus.chances(folds != fold)
            constants = training.trained(start, second, 0, simulated, corpus.examples, chances)
            _store(constants, options.out / f"without-fold-{fold}.npz")
        rows = zip(corpus.paths, corpus.sources, folds.tolist(), strict=True)
        table = [{"log": path.stem, "source": source, "fold": fold} for path, source, fold in rows]
        write_table(options.out, "folds", table)


def _store(constants: Constants, path: Path) -> None:
    stream = io.BytesIO()
    arrays = {name: np.asarray(value, np.float32) for name, value in constants.items()}
    np.savez(stream, allow_pickle=False, **arrays)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, stream.getvalue())
    print(f"Wrote {path}")
