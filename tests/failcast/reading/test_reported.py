"""Files shaped like real ones that are easy to misread, as reported/expected.csv lists them."""

import csv
import shlex
from pathlib import Path

import pytest

import failcast
from failcast.reading import read_groups

FOLDER = Path(__file__).parent / "reported"
EXPECTED = list(csv.DictReader((FOLDER / "expected.csv").read_text("utf-8").splitlines()))


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: f"{row['file']} {row['options']}")
def test_each_file_reads_as_expected(row):
    words = shlex.split(row["options"])
    options = {flag[2:]: value for flag, value in zip(words[::2], words[1::2], strict=True)}
    path = FOLDER / row["file"]
    if row["outcome"] == "refused":
        with pytest.raises(failcast.InputError) as error:
            failcast.read(path, **options)
        assert row["mentions"] in str(error.value).replace(str(path), "")
    elif row["outcome"] == "groups":
        logs = read_groups(path, options["group-by"])
        assert {f"{name}={log.failures}" for name, log in logs.items()} == set(
            row["failures"].split(";")
        )
    else:
        data = failcast.read(path, **options)
        assert not row["failures"] or data.failures == int(row["failures"])
        if row["outcome"] == "warns":
            assert row["mentions"] in " ".join(data.source.warnings)
        else:
            assert data.source.warnings == ()
            assert row["mentions"] in data.source.summary
