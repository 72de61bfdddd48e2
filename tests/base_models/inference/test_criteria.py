import math

import numpy as np
import pytest

import failcast
from base_models import FailureCounts, get_model
from base_models.inference.criteria import Criteria, bic, criteria, relative_error


def test_each_criterion_on_a_small_case():
    found = Criteria.of(np.array([1.0, 4, 5, 12]), np.array([0.0, 2, 6, 10]), parameters=2)
    assert vars(found) == pytest.approx(  # the errors are 1, 2, -1 and 2
        {
            "mse": 10 / 4,
            "bias": 1,
            "variation": math.sqrt(6 / 3),
            "rms_pe": math.sqrt(1 + 2),
            "meop": 6 / 3,
            "theil": 100 * math.sqrt(10 / 140),
            "bmmre": (2 / 2 + 1 / 5 + 2 / 10) / 3,
            "r_squared": 1 - 10 / 59,
        }
    )


def test_the_grouped_exercise():
    fit = get_model("go").fit(failcast.read("exercise-counts"))
    fitted = 98.9508678467 * -np.expm1(-0.281108637705 * np.arange(1, 11))
    seen = np.cumsum([27, 16, 11, 10, 11, 7, 2, 5, 3, 1])
    assert criteria(fit).mse == pytest.approx(np.mean((fitted - seen) ** 2), rel=1e-5)
    assert bic(fit) == pytest.approx(2 * 21.431518709 + 2 * math.log(10))


def test_the_tail_is_no_point_of_the_curve():
    data = failcast.read("sys1")
    errors = 141.933134908 * -np.expm1(-3.48083867656e-5 * data.times) - np.arange(1, 137)
    assert criteria(get_model("go").fit(data)).mse == pytest.approx(np.mean(errors**2))


def test_an_interpolated_mean_value_is_close_to_the_exact_one():
    fit = get_model("jm").fit(data := failcast.read("ss3"))
    errors = fit.process.mean_value(data.times) - np.arange(1, data.failures + 1)
    assert criteria(fit).mse == pytest.approx(np.mean(errors**2), rel=1e-3)


def test_what_is_undefined_is_nan():
    one_interval = FailureCounts([2], [5])
    found = criteria(get_model("constant").fit(one_interval))
    assert found.mse == pytest.approx(0)
    assert math.isnan(found.variation) and math.isnan(found.r_squared)
    assert math.isnan(criteria(get_model("moranda").fit(one_interval)).mse)


def test_the_re_curve_ends_at_zero_under_maximum_likelihood():
    data, go = failcast.read("ntds"), get_model("go")
    early = 33.9935030182 * -math.expm1(-0.00579016131859 * 849) / 34 - 1
    assert relative_error(go.fit(data.head(26)), data) == pytest.approx(early)
    assert relative_error(go.fit(data), data) == pytest.approx(0, abs=1e-12)
