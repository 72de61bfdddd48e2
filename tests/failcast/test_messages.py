"""An error raised to Python names the keyword; the command names the flag."""

import pickle

import pytest

import failcast
from base_models.errors import InputError, worded


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("--until is 'soon'.", "`until` is 'soon'."),
        ("Add --kind gaps or --kind times.", 'Add `kind="gaps"` or `kind="times"`.'),
        ("Give --column one of 'a'.", "Give `column` one of 'a'."),
        ("add --since 12.5.", "add `since=12.5`."),
        ("--until 2025-09-01: a quiet spell", '`until="2025-09-01"`: a quiet spell'),
        ('add --where "Issue Type=Bug".', 'add `where="Issue Type=Bug"`.'),
        ("with --decimal . or --decimal ,", 'with `decimal="."` or `decimal=","`'),
        ("--mtbf M, or (see --group-by).", "`mtbf=M`, or (see `group_by`)."),
        ("--parameters a=100,b=0.1 --until 50.", '`parameters="a=100,b=0.1"` `until=50`.'),
        (
            "the log's end; use --no-refit, it's quick",
            "the log's end; use `refit=False`, it's quick",
        ),
        ("'it's --kind counts' needs --kind", "'it's --kind counts' needs `kind`"),
        ('add --where "note=--kind gaps"', 'add `where="note=--kind gaps"`'),
        ("a--b.csv, --c.csv, `fit --json`", "a--b.csv, --c.csv, `fit --json`"),
    ],
)
def test_flags_become_keywords_once(written, read):
    assert worded(written) == worded(read) == read


def test_each_caller_reads_its_own_names(cli):
    with pytest.raises(InputError) as raised:
        failcast.simulate("ntds", repair_time=1, new_faults=2)
    assert str(pickle.loads(pickle.dumps(raised.value))).startswith("`new_faults` is 2")
    assert "--new-faults is 2" in cli("simulate", "ntds", "--repair-time", 1, "--new-faults", 2).err


def test_users_text_is_left_alone(tmp_path):
    path = tmp_path / "run --since May.csv"
    path.write_text("--kind counts,b\n1,2\n3,4\n5,6\n")
    with pytest.raises(InputError, match=r"run --since May.csv.*`column` one of '--kind counts'"):
        failcast.read(path, column="c")


@pytest.mark.parametrize("jobs", [1, 2])
def test_errors_from_workers_follow_the_caller(cli, jobs):
    run = cli("benchmark", "ntds", "sys3", "--start", 999, "--jobs", jobs)
    assert "--start" in run.err
    with pytest.raises(InputError, match="`start`"):
        failcast.benchmark(["ntds", "sys3"], start=999, jobs=jobs)
