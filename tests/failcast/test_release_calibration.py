"""Do release's chances mean what they say? Run this file for the tables in docs/release.md."""

import math

import numpy as np
import pytest
from scipy import special

import failcast
from failcast.analyses.forecasting.forecast import latest_tracks
from failcast.analyses.releasing.ensemble import Ensemble
from failcast.analyses.releasing.release import REACH, release
from failcast.analyses.releasing.result import SURE
from failcast.bundled import sources
from failcast.engine.running import Runner
from failcast.engine.strategy import choose_models

TRUTHS = ("go", "mo", "duane", "constant")


def between(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def simulate(truth, rng):
    """A log that ends at 1, an MTBF target, the true wait, and the failures that come in it."""
    b, z, power = between(rng, 1, 5), between(rng, 5, 200), rng.uniform(0.3, 0.8)
    harder = between(rng, 0.5, 4)  # the target over the true MTBF
    curve, inverse, slope, wait = {
        "go": (
            lambda t: 1 - np.exp(-b * t),
            lambda y: -np.log1p(-y) / b,
            b * math.exp(-b),
            math.log(harder) / b,
        ),
        "mo": (
            lambda t: np.log1p(z * t),
            lambda y: np.expm1(y) / z,
            z / (1 + z),
            (harder - 1) * (1 + z) / z,
        ),
        "duane": (
            lambda t: t**power,
            lambda y: y ** (1 / power),
            power,
            harder ** (1 / (1 - power)) - 1,
        ),
        "constant": (lambda t: t, lambda y: y, 1, math.inf),
    }[truth]
    expected = between(rng, 30, 300)
    scale, wait = expected / curve(1), 0 if harder <= 1 else wait if wait <= REACH else math.inf
    times = np.sort(inverse(rng.uniform(0, curve(1), rng.poisson(expected))))
    coming = math.inf if wait == math.inf else rng.poisson(scale * (curve(1 + wait) - curve(1)))
    return failcast.FailureTimes(times, 1), harder / (scale * slope), wait, coming


def trials(truth, count, **options):
    rng, rows = np.random.default_rng(TRUTHS.index(truth)), []
    for _ in range(count):
        log, mtbf, wait, coming = simulate(truth, rng)
        result = release(log, mtbf=mtbf, jobs=1, **options)
        answer = result.answer
        (low, high), (few, many) = answer.quantiles[[0, -1]], answer.failure_quantiles[[0, -1]]
        rows.append(
            {
                "grows": result.grows,
                "early": wait < low,
                "late": wait > high,
                "bounded": high < math.inf,
                "failures": few <= coming <= many,
                "chance": answer.chance_met,
                "met": wait == 0,
                "ready": result.verdict == "met",
                "dated": result.verdict == "not-yet",
            }
        )
    return {key: np.array([row[key] for row in rows]) for key in rows[0]}


@pytest.mark.parametrize("truth", TRUTHS[:3])
def test_intervals_hold_and_chances_tell(truth):
    found = trials(truth, 30)
    assert found["grows"].mean() > 0.6
    assert (found["early"] | found["late"])[found["grows"]].mean() <= 0.2
    assert np.mean((found["chance"] - found["met"]) ** 2) < 0.15  # a blind guess scores 0.22


def test_a_constant_rate_seldom_gets_a_date():
    assert trials("constant", 30)["dated"].sum() <= 1


def _share(mask):
    return f"{mask.mean():.0%}" if mask.size else "-"


def _real_logs():
    """Cut each bundled log short. Where does the rest of its failures fall among the scenarios?"""
    places = []
    for name, row in sources().items():
        whole = failcast.read(name)
        for share in () if row["same_failures_as"] else (0.3, 0.4, 0.5, 0.6, 0.7, 0.8):
            origin = int(np.searchsorted(whole.edges, share * whole.observed_until))
            if whole.seen[origin] < 20 or origin == whole.last_origin:
                continue
            log = whole.head(origin)
            came, span = whole.failures - log.failures, whole.observed_until - log.observed_until
            (track,) = latest_tracks(log, None, None, None, Runner(1))
            ensemble = Ensemble.of(log, choose_models(None), track)
            means = np.concatenate([one.process.rise(one.now, span) for one in ensemble.batches])
            chances = special.gammaincc(came / ensemble.spread + 0.5, means / ensemble.spread)
            places.append((ensemble.weights @ chances, ensemble.growth >= SURE))
    return np.transpose(places)


if __name__ == "__main__":
    runs = {truth: trials(truth, 300) for truth in TRUTHS}
    print("truth | growth shown | held | sooner | later | has an end | failures held | dated")
    for truth, run in runs.items():
        shown = {key: values[run["grows"]] for key, values in run.items()}
        held = ~(shown["early"] | shown["late"])
        columns = [held, *(shown[key] for key in ("early", "late", "bounded", "failures"))]
        print(truth, *map(_share, [run["grows"], *columns, run["dated"]]), sep=" | ")
    pooled = {key: np.concatenate([run[key] for run in runs.values()]) for key in runs["go"]}
    print("chance said | logs | mean chance | really met")
    bands = np.digitize(pooled["chance"], edges := [0.1, 0.3, 0.5, 0.7, 0.9])
    for band, low in enumerate([0, *edges]):
        own = bands == band
        print(f"from {low}", own.sum(), _share(pooled["chance"][own]), _share(pooled["met"][own]))
    print("verdict met:", pooled["ready"].sum(), "right:", pooled["met"][pooled["ready"]].sum())
    places, grows = _real_logs()
    for label, own in (("all", places), ("with growth", places[grows == 1])):
        print(f"real logs, {label}: {len(own)} cuts, fewer {_share(own < 0.05)}", end=", ")
        print(f"more {_share(own > 0.95)}")
