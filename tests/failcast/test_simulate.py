import csv
import io
import math

import pytest

import failcast
from base_models import model_names

GIVEN = ("--model", "go", "--parameters", "a=100,b=0.1", "--until", 30)


def go(**options):
    return failcast.simulate(model="go", parameters={"a": 100, "b": 0.1}, until=30, **options)


def test_a_seed_repeats_a_log_and_a_new_one_is_reported():
    first = go()
    assert go(seed=first.seed).data == first.data != go(seed=first.seed + 1).data


def test_a_fit_recovers_the_parameters():
    log = failcast.simulate(model="go", parameters="a=5000, b=0.1", until=30, seed=0).data
    assert failcast.fit(log)["go"].parameters == pytest.approx({"a": 5000, "b": 0.1}, rel=0.05)


@pytest.mark.parametrize("every", [None, 7])
def test_a_file_reads_back_with_its_tail(cli, tmp_path, every):
    path, binned = tmp_path / "log.csv", ["--every", every] if every else []
    assert cli("simulate", *GIVEN, "--seed", 3, "-o", path, *binned).status == 0
    read, drawn = failcast.read(path), go(seed=3, every=every).data
    assert read.edges == pytest.approx(drawn.edges, rel=1e-12)
    assert list(read.seen) == list(drawn.seen)
    assert read.observed_until == pytest.approx(30)


def test_standard_output_pipes_into_forecast(cli, monkeypatch):
    run = cli("simulate", *GIVEN, "--seed", 3)
    assert "with seed 3" in run.err
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(run.out.encode())))
    data = cli("forecast", "-", "--json").json["data"]
    assert data["failures"] == go(seed=3).data.failures
    assert data["observed_until"] == pytest.approx(30)


@pytest.mark.parametrize("name", model_names())
def test_any_model_fitted_to_a_log_gives_one_like_it(name):
    source = "exercise-counts" if "counts" in failcast.get_model(name).kinds else "ntds"
    log = failcast.read(source)
    drawn = failcast.simulate(log, model=name, seed=0).data
    assert (drawn.kind, drawn.observed_until) == (log.kind, log.observed_until)
    assert abs(drawn.failures - log.failures) < 4 * math.sqrt(log.failures)


@pytest.mark.parametrize(
    ("model", "parameters", "expected"),
    [("jm", "N=1e30,phi=1e-29", 300), ("moranda", "D=1e300,k=1e-200", 2)],
)
def test_extreme_parameters_still_stop(model, parameters, expected):
    times = failcast.simulate(model=model, parameters=parameters, until=30, seed=0).times
    assert len(times) == pytest.approx(expected, rel=0.2)


def test_a_horizon_continues_the_intervals():
    drawn = failcast.simulate("exercise-counts", horizon=2.5, seed=0).data
    assert list(drawn.ends) == [*range(1, 13), 12.5]


def test_debugging_writes_its_events(cli, tmp_path):
    team = "--repair-time", 1, "--debuggers", 2, "--repair-success", 0.8, "--new-faults", 0.2
    path = tmp_path / "events.csv"
    found = cli("simulate", *GIVEN, *team, "--seed", 1, "--events", path, "--json").json
    events = list(csv.DictReader(path.read_text().splitlines()))
    assert [float(e["time"]) for e in events if e["event"] == "detected"] == found["times"]
    assert int(events[-1]["open"]) == found["debugging"]["open"] > 0
    assert found["debugging"]["introduced"] > 0 and found["debugging"]["failed_repairs"] > 0


def test_a_log_with_no_failure_says_so():
    empty = failcast.simulate(model="constant", parameters="rate=1e-9", until=1, seed=0)
    assert empty.rows() == [{"time": 1, "fault": 0, "indicator": 0}]
    assert "No failure came" in empty.warnings[0]
    with pytest.raises(failcast.InputError, match="No failure came"):
        _ = empty.data


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ((), "Give a log"),
        (GIVEN[2:], "--model"),
        ((*GIVEN, "--parameters", "a=1,b"), "a=NUMBER,b=NUMBER"),
        ((*GIVEN, "--parameters", "a=1,a=2,b=1"), "a=NUMBER,b=NUMBER"),
        ((*GIVEN, "--parameters", "a=-1,b=1"), "no meaning"),
        ((*GIVEN, "--parameters", "a=1e12,b=1"), "more than 1,000,000 failures"),
        ((*GIVEN, "--parameters", "time_unit=-1,expected=9,b=1"), "no meaning"),
        ((*GIVEN, "--parameters", "time_unit=1,expected=9,b=-1"), "no meaning"),
        ((*GIVEN, "--horizon", 1e300), "--horizon"),
        (("printer1", "--model", "m-17", "--repair-time", 1), "finite pool"),
        ((*GIVEN, "--every", 1e-9), "intervals"),
        ((*GIVEN, "--seed", -1), "--seed"),
        ((*GIVEN, "--column", "x"), "--column"),
        ((*GIVEN, "--debuggers", 2), "--repair-time"),
        ((*GIVEN, "--repair-time", 1, "--debuggers", 0), "--debuggers"),
        ((*GIVEN, "--repair-time", 1, "--new-faults", 1), "--new-faults"),
        ((*GIVEN, "--repair-time", 1, "--repair-success", 0), "--repair-success"),
        (("sys1", "--model", "mo", "--repair-time", 1), "finite pool"),
        (("printer1", "--model", "moranda"), "needs failure times"),
    ],
)
def test_bad_input_is_named(cli, arguments, named):
    run = cli("simulate", *arguments)
    assert (run.status, run.out) == (2, "")
    assert named in run.err
