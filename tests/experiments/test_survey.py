import csv

import numpy as np
import pytest

from base_models import FailureCounts, InputError
from experiments import survey, survey_findings

LABELS = ["M-0", "M-1", "M-6", "M-9", "M-11"]


def verdicts(*scores):
    places = dict.fromkeys(["mse", "median_re", "aic"], survey_findings.ranks(np.array(scores)))
    lines = survey_findings.verdicts(LABELS, places, np.ones(len(scores), dtype=bool))
    return [line.split(": ")[1].split(".")[0] for line in lines]


def test_each_finding_can_hold_or_fail():
    assert verdicts([2, 3, 8, 9, 1], [1, 4, 8, 9, 2], [3, 2, 8, 9, 1]) == ["holds"] * 3
    assert verdicts([8, 9, 1, 2, 3], [8, 9, 1, 2, 3]) == ["does not hold"] * 3
    assert verdicts([8, 1, 2, 9, 3], [8, 1, 2, 9, 3])[0] == "holds in part"


def test_ties_share_a_rank_and_failures_come_last():
    assert survey_findings.ranks(np.array([[2, np.nan, 1, 2.00001]])).tolist() == [[2.5, 4, 1, 2.5]]


def test_levelling_off():
    assert survey_findings.levels_off(FailureCounts([1, 2, 3, 4], [9, 6, 4, 1]))
    assert not survey_findings.levels_off(FailureCounts([1, 2, 3, 4], [9, 6, 4, 3]))


def test_a_folder_gives_the_same_files_twice(tmp_path, monkeypatch):
    monkeypatch.setattr(survey, "SHARES", (0.7,))
    counts = [27, 16, 11, 10, 11, 7, 2, 5, 3, 1]
    rows = "".join(f"{end},{count}\n" for end, count in enumerate(counts, 1))
    (tmp_path / "log.csv").write_text("time,count\n" + rows)
    written = []
    for out in (tmp_path / "one", tmp_path / "two"):
        options = ["--sets", "none", "--estimator", "mle", "--jobs", "1"]
        survey.main([*options, "--data", str(tmp_path), "--out", str(out)])
        written.append({path.name: path.read_bytes() for path in out.rglob("*.*")})
    assert written[0] == written[1]
    assert written[0]["log.png"].startswith(b"\x89PNG")
    fits = list(csv.DictReader(written[0]["log-fits.csv"].decode().splitlines()))
    assert [row["model"] for row in fits] == [f"M-{number}" for number in range(26)]
    assert [float(fits[at]["aic"]) for at in (0, 1, 15)] == pytest.approx(
        [46.863037, 65.596113, 46.863037]
    )
    *_, last = csv.DictReader(written[0]["log-re.csv"].decode().splitlines())
    assert float(last["M-11"]) == pytest.approx(0, abs=1e-9)


def test_an_empty_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="no CSV file"):
        survey.chosen_logs("none", tmp_path)
