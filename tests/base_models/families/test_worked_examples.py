"""Maximum-likelihood estimates against values worked out in 40-digit arithmetic."""

import math

import numpy as np
import pytest

from base_models import FailureCounts, FailureTimes, get_model
from failcast import bundled

NTDS, SYS1 = bundled.load("ntds"), bundled.load("sys1")
MISPRINTED = FailureTimes.from_gaps(np.where(np.arange(34) == 27, 7, NTDS.gaps))
JM_EXERCISE = FailureTimes.from_gaps([15, 13, 9, 10, 21, 23, 18, 22, 17, 16])
REPAIRED = FailureCounts(range(1, 11), [27, 16, 11, 10, 11, 7, 2, 5, 3, 1])
PRINTED = FailureCounts(range(1, 11), [27, 16, 11, 10, 11, 7, 2, 5, 4, 1])
DIFFERENCED = FailureCounts(range(1, 11), [27, 15, 12, 10, 11, 7, 2, 5, 3, 1])
TWO_PEAKS = FailureTimes([0.001, 80, 90, 100])


@pytest.mark.parametrize(
    ("model", "data", "parameters", "log_likelihood"),
    [
        ("go", NTDS.head(26), [33.9935030182, 0.00579016131859], -82.690150402),
        ("go", NTDS.head(28), [30.0356324238, 0.00700931739673], -94.1485917481),
        ("go", MISPRINTED.head(28), [31.4589720459, 0.00641776969117], -93.1635944196),
        ("go", NTDS, [34.8267794737, 0.00440589386764], -128.637812586),
        ("jm", NTDS.head(26), [31.2158715735, 0.00684937300061], -81.8957924448),
        ("jm", NTDS.head(31), [31.424922958, 0.00648066679485], -107.524987916),
        ("jm", NTDS, [34.0029727895, 0.00484501378161], -126.620313447),
        ("jm", MISPRINTED, [34.0313326072, 0.0050293268337], -125.234869911),
        ("mo", NTDS.head(26), [0.190745739091, 0.0427398367513], -83.0873783565),
        ("mo", NTDS, [0.242126658144, 0.0861469515533], -128.404816324),
        ("duane", NTDS.head(26), [0.256448011273, 0.836540532794], -84.4075789774),
        ("jm", JM_EXERCISE, [25.9429834244, 0.0028963266131], -37.8803240895),
        ("go", SYS1.head(136), [142.880914316, 3.42037840642e-5], -974.806533155),
        ("go", SYS1, [141.933134908, 3.48083867656e-5], -975.363737894),
        ("jm", SYS1.head(136), [141.902891867, 3.49665159665e-5], -973.26706584),
        ("jm", SYS1, [141.007065828, 3.55775116701e-5], -973.751871829),
        ("mo", SYS1.head(136), [0.0109007284654, 0.0231863436199], -967.801252104),
        ("duane", SYS1.head(136), [0.568420091953, 0.480789932878], -970.029754837),
        ("mo", TWO_PEAKS, [673.127224137, 3.05878150789], -15.4472098006),
    ],
)
def test_estimates_on_times(model, data, parameters, log_likelihood):
    fit = get_model(model).fit(data)
    assert fit.status == "ok"
    assert list(fit.parameters.values()) == pytest.approx(parameters, rel=1e-9)
    assert fit.log_likelihood == pytest.approx(log_likelihood, abs=1e-8)


@pytest.mark.parametrize(
    ("model", "data", "a", "b", "log_likelihood", "quiet"),
    [
        ("go", REPAIRED, 98.9508678467, 0.281108637705, -21.431518709, 0.0773660840507),
        ("go", PRINTED, 100.702740337, 0.270965656398, -21.8446781556, 0.0605511651187),
        ("go", DIFFERENCED, 99.069990536, 0.279246952954, -21.4240137699, 0.0744571855119),
        ("delayed-s", REPAIRED, 94.0193903833, 0.65452090562, -30.7980566182, 0.498421404745),
        ("mo", REPAIRED, 37.2998051919, 1.11012724598, -22.5881948643, 0.00186728326236),
    ],
)
def test_estimates_on_counts(model, data, a, b, log_likelihood, quiet):
    fit = get_model(model).fit(data)
    expected = [a * b, 1 / a] if model == "mo" else [a, b]
    assert list(fit.parameters.values()) == pytest.approx(expected, rel=1e-7)
    assert fit.log_likelihood == pytest.approx(log_likelihood, abs=1e-8)
    assert fit.aic == pytest.approx(4 - 2 * log_likelihood)
    assert fit.outlook().reliability(2) == pytest.approx(quiet, rel=1e-6)


def test_jm_forecasts_an_exponential_gap():
    outlook = get_model("jm").fit(JM_EXERCISE).outlook()
    assert outlook.typical_wait() == pytest.approx(21.6562307674, rel=1e-9)
    assert outlook.reliability(10) == pytest.approx(0.630173014, rel=1e-8)
    assert outlook.wait_cdf(10) == pytest.approx(0.369826986, rel=1e-8)
    density = (outlook.wait_cdf(10.001) - outlook.wait_cdf(9.999)) / 0.002
    assert density == pytest.approx(0.0290989240, rel=1e-8)
    next_gap = get_model("jm").fit(NTDS.head(26)).outlook().typical_wait()
    assert next_gap == pytest.approx(27.9912499902, rel=1e-9)


def test_jm_with_a_whole_number_of_faults():
    process = get_model("jm").with_parameters(N=31, phi=0.00694815606627)
    assert process.log_likelihood(NTDS.head(26)) == pytest.approx(-81.8965213786, abs=1e-8)
    process = get_model("jm").with_parameters(N=26, phi=0.00288850375505)
    assert process.outlook(JM_EXERCISE, np.array(10)).typical_wait() == pytest.approx(21.6375)


@pytest.mark.parametrize("data", [REPAIRED, PRINTED, DIFFERENCED])
def test_go_has_the_lowest_aic_on_the_grouped_exercise(data):
    assert min(["mo", "delayed-s", "go"], key=lambda name: get_model(name).fit(data).aic) == "go"


def test_the_estimate_from_gaps_misread_as_times_is_far_less_likely():
    process = get_model("go").with_parameters(a=136.267, b=0.0015148)
    assert process.log_likelihood(SYS1.head(136)) == pytest.approx(-5449.6, abs=0.05)


def test_jm_with_no_faults_left_is_on_its_boundary():
    fit = get_model("jm").fit(NTDS.head(32))
    assert fit.status == "boundary"
    assert fit.parameters == pytest.approx({"N": 32, "phi": 0.00597907324365}, rel=1e-9)
    assert fit.log_likelihood == pytest.approx(-114.265710912, abs=1e-8)
    assert fit.outlook().reliability(np.inf) == 1


@pytest.mark.parametrize(
    ("model", "first", "at_22"),
    [("go", 2, [133.909325586, 0.00120452312588]), ("jm", 4, [59.7192857678, 0.00305124415629])],
)
def test_ntds_shows_no_growth_until_its_22nd_failure(model, first, at_22):
    fits = [get_model(model).fit(NTDS.head(n)) for n in range(first, 23)]
    assert {fit.status for fit in fits[:-1]} == {"no-growth"}
    assert list(fits[-1].parameters.values()) == pytest.approx(at_22, rel=1e-9)


@pytest.mark.parametrize(
    ("model", "data"),
    [
        *((model, NTDS.head(20)) for model in ("go", "mo", "jm", "moranda")),
        *(
            (model, FailureTimes.from_gaps(range(10, 0, -1)))
            for model in ("go", "mo", "jm", "moranda", "littlewood-verrall", "pareto")
        ),
        ("go", JM_EXERCISE),
        ("mo", FailureTimes([1, 60, 70, 100])),
    ],
)
def test_no_growth_forecasts_the_constant_rate(model, data):
    fit, n, end = get_model(model).fit(data), data.failures, data.observed_until
    assert fit.status == "no-growth"
    assert fit.parameters == pytest.approx({"rate": n / end})
    assert fit.log_likelihood == pytest.approx(n * math.log(n / end) - n)
    assert fit.outlook().wait_quantile(0.5) == pytest.approx(math.log(2) * end / n)


def test_a_finite_model_may_never_fail_again():
    outlook = get_model("go").with_parameters(a=10, b=0.1).after(20.0)
    left = 10 * math.exp(-2)
    assert outlook.reliability(np.inf) == pytest.approx(0.258, abs=5e-4)
    assert outlook.mean_count(np.inf) == pytest.approx(left)
    assert outlook.wait_quantile(0.5) == pytest.approx(-10 * math.log(1 - math.log(2) / left))
    assert outlook.wait_quantile(0.9) == np.inf


def test_sys1_by_the_hour():
    assert SYS1.binned(3600).counts[:10].tolist() == [27, 16, 11, 10, 11, 7, 2, 5, 2, 2]
