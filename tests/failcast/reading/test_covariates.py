"""What was done in each interval, and what is planned."""

import io

import pandas as pd
import pytest

import failcast
from failcast import InputError
from failcast.reading import read_plan

LOG = "T,FC,E,F,Hours\n1,5,2,4,9\n2,3,1,0,7\n3,4,6,2,8\n4,1,3,1,2\n"


def amounts(log):
    return {name: values.tolist() for name, values in log.covariates.items()}


def test_covariates_keep_the_names_and_order_asked_for(read):
    for asked in ("f,e", " f , e,", ["f", "e"], ("f", "e", "E")):
        log = read(LOG, covariates=asked)
        assert list(amounts(log).items()) == [("f", [4, 0, 2, 1]), ("e", [2, 1, 6, 3])]
        assert (log.counts.tolist(), log.effort.tolist()) == ([5, 3, 4, 1], [2, 1, 6, 3])
    assert amounts(read(LOG, covariates="4")) == {"F": [4, 0, 2, 1]}
    assert amounts(read(LOG)) == {}


def test_a_covariate_plays_no_other_part(read):
    text = "Hours,Test cases,Person days,Bugs\n9,4,1,5\n7,0,2,3\n8,2,1,4\n"
    log = read(text, covariates="hours,test cases,person days")
    assert (log.ends.tolist(), log.effort, log.source.warnings) == ([1, 2, 3], None, ())


def test_covariates_follow_their_intervals(read):
    assert amounts(read(LOG, covariates="f", every=2)) == {"f": [4, 3]}
    assert amounts(read(LOG, covariates="f", since=1, until=6)) == {"f": [0, 2, 1, 0]}
    text = "Date,Bugs,Total runs\n2025-03-04,1,9\n2025-03-02,2,7\n2025-03-01,5,3\n"
    assert amounts(read(text, covariates="Total runs")) == {"Total runs": [3, 4, 0, 2]}


def test_a_finished_log_offers_its_covariates_and_effort(read):
    log = read(LOG, covariates="F,hours")
    assert amounts(failcast.read(log, last=2)) == {"F": [2, 1], "hours": [8, 2]}
    assert amounts(failcast.read(log, covariates="f,effort", until=1)) == {"f": [4], "effort": [2]}
    with pytest.raises(InputError, match=r"no covariate 'c'\. It has 'effort', 'F', 'hours'"):
        failcast.read(log, covariates="c")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (LOG, {"covariates": "x"}, "no column 'x'. Give --covariates one of"),
        (LOG, {"covariates": "fc", "column": "fc"}, "holds the failures"),
        (LOG.replace("2,3,1,0", "2,3,1,"), {"covariates": "f"}, "'F' at line 3 is missing"),
        ("gap,f\n3,1\n2,2\n9,1", {"covariates": "f"}, "go with counts"),
    ],
)
def test_bad_covariates(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def plan(source, *names):
    source = io.StringIO(source) if isinstance(source, str) else source
    return {name: values.tolist() for name, values in read_plan(source, names).items()}


def test_plans(workbook):
    rows = [["Week", "E", "F"], [18, 4, 1], [19, 2.5, 0]]
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    for source in ("Week;E;F\n18;4;1\n19;2,5;0", frame, io.BytesIO(workbook(Plan=rows))):
        assert plan(source, "f", "effort") == {"f": [1, 0], "effort": [4, 2.5]}
    assert plan("e,f\n4,1", "e", "f") == {"e": [4], "f": [1]}
    assert plan("e,f\n4,1\n2,5\n3,1", "e", "f") == {"e": [4, 2, 3], "f": [1, 5, 1]}
    assert plan("x,y\n4,1\n4,1", "y") == {"y": [1, 1]}
    assert plan("Test cases\n4\n2", "effort") == plan([4, 2], "effort") == {"effort": [4, 2]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("week,hours\n1,4", "no column 'effort': the plan has 'week', 'hours'"),
        ("week,cumulative effort\n1,4", "no column 'effort'"),
        ("test cases,person days\n1,4", "Several columns"),
        ("week,effort\n1,4\n2,-1", "line 3 is negative"),
        ("week,effort\n1,4\n2,", "line 3 is missing"),
        ("effort\n4\n\n2", "Write 0"),
        ("week,effort\n", "no rows"),
    ],
)
def test_bad_plans(text, message):
    with pytest.raises(InputError, match=message):
        plan(text, "effort")
