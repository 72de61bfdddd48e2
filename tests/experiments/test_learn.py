"""Learning the constants of auto."""

import numpy as np
import pytest
from scipy import stats

import failcast
from base_models.adaptive.network import learnt_constants
from base_models.adaptive.scenarios import Panel
from experiments import learn
from experiments.learning.corpus import Corpus
from experiments.learning.examples import from_simulation


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    root, rng = tmp_path_factory.mktemp("logs"), np.random.default_rng(0)
    for name in ("web/a1", "web/a2", "web/b1", "lab/c1"):
        (root / name).parent.mkdir(exist_ok=True)
        gaps = "\n".join(map(str, rng.exponential(size=40).round(4)))
        (root / f"{name}.csv").write_text(f"interfailure\n{gaps}\n")
    (root / "sources.csv").write_text("name,repository\na1,a\na2,a\nb1,b\n")
    return root


def test_a_source_stays_in_one_fold_and_is_never_drawn_when_left_out(folder):
    corpus = Corpus.read([folder / "web", folder / "lab"], folder / "sources.csv")
    folds = corpus.folds(2)
    assert [path.stem for path in corpus.paths] == ["c1", "a1", "a2", "b1"]
    assert folds.tolist() == [1, 0, 0, 1]
    shares = np.add.reduceat(corpus.chances(folds != 0), corpus.sizes.cumsum() - corpus.sizes)
    assert shares == pytest.approx([0.5, 0, 0, 0.5])
    with pytest.raises(failcast.InputError, match="4 folds of 3 sources"):
        corpus.folds(4)


def test_simulated_examples_are_seeded_and_fit_the_shipped_constants():
    once, again = from_simulation(1, 60), from_simulation(1, 60)
    assert np.array_equal(once.features, again.features) and np.isfinite(once.features).all()
    assert once.features.shape[1] == len(learnt_constants()["centre"])


def test_the_trained_law_is_the_negative_binomial():
    pytest.importorskip("optax")
    from experiments.learning.training import _log_mass

    counts, size, odds = np.array([1.0, 7, 300]), 2.5, 40.0
    expected = stats.nbinom.logpmf(counts, size, 1 / (1 + odds))
    assert np.asarray(_log_mass(counts, size, odds)) == pytest.approx(expected, abs=1e-3)


def test_the_script_writes_constants_that_forecast(folder, tmp_path):
    pytest.importorskip("optax")
    learn.main([str(folder / "web"), "--effort", "0.004", "--out", str(tmp_path)])
    with np.load(tmp_path / "constants.npz", allow_pickle=False) as stored:
        members = Panel(dict(stored)).members()
    log = failcast.FailureTimes.from_gaps(np.random.default_rng(1).exponential(size=80))
    coming = failcast.forecast(log, horizon=20, models=members, combine="soft-bayes").horizon
    assert 10 < coming.quantiles[5] < 40
