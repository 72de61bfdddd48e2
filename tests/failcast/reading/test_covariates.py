"""What was done in each interval, and what is planned."""

import io

import pandas as pd
import pytest

from failcast import InputError
from failcast.reading import read_plan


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
