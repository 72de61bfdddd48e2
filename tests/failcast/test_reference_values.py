"""ELC, COM and COM-T against values computed independently from the method's definition."""

import numpy as np
import pytest

import failcast

# RE, MSE, RMSE, the first forecast and its weights, on ln(sys40) with the last five gaps held out.
PROTOCOL = {
    "go": (0.07292, 1.08726, 0.04247, 12.130516, [1]),
    "mo": (0.08024, 1.12673, 0.04194, 11.972876, [1]),
    "duane": (0.13137, 3.13869, 0.06193, 10.832120, [1]),
    "elc": (0.09484, 1.40168, 0.04410, 11.645171, [1 / 3] * 3),
    "com": (0.07604, 1.09911, 0.04220, 12.063528, [0.576402, 0.423412, 0.000186]),
    "com-t3": (0.10564, 1.91237, 0.05192, 11.041794, [0.071556, 0.102358, 0.826086]),
    "com-t4": (0.11155, 2.14787, 0.05459, 11.226167, [0.141929, 0.183884, 0.674187]),
    "com-t5": (0.10877, 1.99214, 0.05207, 11.249628, [0.149122, 0.196263, 0.654614]),
}


@pytest.fixture(scope="module")
def ln_sys40():
    return failcast.FailureTimes.from_gaps(np.log(failcast.read("sys40").gaps))


@pytest.mark.parametrize(
    ("model", "parameters", "mu", "sigma"),
    [
        ("go", [328.72499, 0.00035422377], -0.037189, 1.745174),
        ("mo", [0.11718971, 0.0035279426], -0.037577, 1.750791),
        ("duane", [0.15128783, 0.93759377], -0.037941, 1.897620),
    ],
)
def test_parameters_and_error_moments(ln_sys40, model, parameters, mu, sigma):
    training = ln_sys40.head(96)
    fit = failcast.get_model(model).fit(training)
    errors = fit.process.points(training, np.arange(96)) - training.gaps
    assert list(fit.parameters.values()) == pytest.approx(parameters, rel=1e-7)
    assert [errors.mean(), errors.std()] == pytest.approx([mu, sigma], abs=1e-6)


@pytest.mark.parametrize("name", PROTOCOL)
def test_the_papers_protocol(ln_sys40, name):
    *errors, first, weights = PROTOCOL[name]
    result = failcast.backtest(ln_sys40, start=96, refit=False).to_dict()
    (method,) = [method for method in result["methods"] if method["name"] == name]
    assert [method["re"], method["mse"], method["rmse"]] == pytest.approx(errors, abs=6e-6)
    assert [step["index"] for step in method["steps"]] == [97, 98, 99, 100, 101]
    assert method["steps"][0]["point"] == pytest.approx(first, abs=1e-6)
    assert [w[0] for w in method["weights"].values()] == pytest.approx(weights, abs=1e-6)


@pytest.mark.parametrize(
    ("options", "point", "weights"),
    [
        ({"models": "go"}, 4248.9312, [1]),
        ({"models": "mo"}, 2147.9483, [1]),
        ({"models": "duane"}, 1356.2545, [1]),
        ({"combine": "elc"}, 2584.3780, [1 / 3] * 3),
        ({"combine": "com"}, 2740.0535, [0.285408, 0.705078, 0.009514]),
        ({"combine": "com-t"}, 3419.8361, [0.611686, 0.371573, 0.016741]),
    ],
)
def test_sys1_cut_at_its_last_failure(options, point, weights):
    result = failcast.forecast(failcast.read("sys1").head(136), **options).to_dict()
    assert result["next"][0]["point"] == pytest.approx(point, abs=1e-4)
    assert list(result["weights"].values()) == pytest.approx(weights, abs=1e-6)
