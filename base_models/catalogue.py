"""The built-in models, and the other names that they answer to."""

from base_models.core.model import Model
from base_models.core.nhpp import NHPP, ConstantRate
from base_models.families import distributions, imperfect, location_scale, s_shaped
from base_models.families.duane import Duane
from base_models.families.effort_faults import ImperfectDelayedS, ImperfectLearning, Learning
from base_models.families.effort_models import EffortModel
from base_models.families.goel_okumoto import GoelOkumoto
from base_models.families.jelinski_moranda import JelinskiMoranda
from base_models.families.littlewood_verrall import LittlewoodVerrall
from base_models.families.moranda import Moranda
from base_models.families.musa_okumoto import MusaOkumoto


def _on_effort(curve: str, title: str, faults: NHPP | None = None, name: str = "") -> EffortModel:
    return EffortModel(faults or GoelOkumoto(), curve, name=name, title=title)


# A model comes after those it nests, so that fitting them in order searches each one once.
_MODELS: list[Model] = [
    GoelOkumoto(),
    MusaOkumoto(),
    Duane(),
    ConstantRate(),
    JelinskiMoranda(),
    Moranda(),
    LittlewoodVerrall(),
    s_shaped.DelayedS(),
    s_shaped.InflectionS(),
    s_shaped.ZhangTengPham(),
    s_shaped.ImperfectDetection(),
    imperfect.YamadaExponential(),
    imperfect.YamadaLinear(),
    imperfect.PhamNordmannZhang(),
    imperfect.PhamDependent(),
    imperfect.PhamZhang(),
    imperfect.PhamZhangCoverage(),
    imperfect.Xie(),
    distributions.Gamma(),
    distributions.Pareto(),
    distributions.Weibull(),
    location_scale.LogNormal(),
    location_scale.LogLogistic(),
    location_scale.LogExtremeMax(),
    location_scale.TruncatedNormal(),
    distributions.TruncatedExtremeMax(),
    distributions.TruncatedExtremeMin(),
    _on_effort("exponential", "Exponential testing effort (Yamada)"),
    _on_effort("rayleigh", "Rayleigh testing effort (Yamada)"),
    _on_effort("weibull", "Weibull testing effort (Yamada)"),
    _on_effort("burr10", "Burr type X testing effort"),
    _on_effort("exp-weibull", "Exponentiated Weibull testing effort"),
    _on_effort("logistic", "Logistic testing effort (Huang)"),
    _on_effort("gen-logistic", "Generalised logistic testing effort"),
    _on_effort("deformable", "Deformable S-shaped testing effort"),
    _on_effort("log-logistic", "Log-logistic testing effort"),
    _on_effort(
        "exp-weibull",
        "Inflection S on exponentiated Weibull effort",
        Learning(),
        "effort-inflection-s",
    ),
    _on_effort(
        "logistic",
        "Delayed S with new faults, on logistic effort",
        ImperfectDelayedS(),
        "effort-delayed-s",
    ),
    _on_effort(
        "exp-weibull",
        "Ahmad (learning and new faults, on effort)",
        ImperfectLearning(),
        "ahmad",
    ),
    _on_effort("weibull-change-point", "Weibull testing effort with a change point"),
    EffortModel(
        GoelOkumoto(),
        "gen-logistic",
        changes=True,
        name="effort-change-point",
        title="Detection-rate change point, on generalised logistic effort",
    ),
]

BUILT_IN = {model.name: model for model in _MODELS}

# Each alias has a note if the model that it labels looks different in print.
ALIAS_NOTES = {
    "m-0": ("go", ""),
    "m-1": ("delayed-s", ""),
    "m-2": ("inflection-s", ""),
    "m-3": ("effort-exponential", ""),
    "m-4": ("effort-rayleigh", ""),
    "m-5": ("effort-weibull", ""),
    "m-6": ("yamada-exponential", ""),
    "m-7": ("yamada-linear", ""),
    "m-8": ("pham-nordmann-zhang", ""),
    "m-9": ("pham-dependent", ""),
    "m-10": ("pham-zhang", ""),
    "m-11": ("zhang-teng-pham", ""),
    "m-12": ("imperfect-detection", "as printed it first falls, so it starts at its lowest point"),
    "m-13": ("pham-zhang-coverage", ""),
    "m-14": ("pham-nordmann-zhang", "the same curve, with b (1 + sigma) for b"),
    "m-15": ("go", "new faults only turn a into a / (1 - r) and b into b (1 - r)"),
    "m-16": ("xie", ""),
    "m-17": ("effort-logistic", ""),
    "m-18": ("effort-weibull", "the same equation and effort curve as m-5"),
    "m-19": ("effort-burr10", ""),
    "m-20": ("effort-logistic", "new faults only rescale a and b, as in m-15"),
    "m-21": ("effort-inflection-s", ""),
    "m-22": ("effort-delayed-s", ""),
    "m-23": ("effort-weibull-change-point", ""),
    "m-24": ("effort-change-point", ""),
    "m-25": ("effort-change-point", "a power of logistic effort is generalised logistic effort"),
    "huang": ("effort-logistic", "new faults only rescale a and b, on this effort or any other"),
    "ohba-chou": ("go", "new faults only turn a into a / (1 - r) and b into b (1 - r)"),
    "truncated-logistic": ("inflection-s", "the same curve, with beta = exp(mu / sigma)"),
    "log-extreme-min": ("weibull", "the log of a Weibull time has this law"),
    "gompertz": ("truncated-extreme-max", "Gompertz's curve is Gumbel's law of maxima"),
    "goel-okumoto": ("go", ""),
    "musa-okumoto": ("mo", ""),
    "crow-amsaa": ("duane", ""),
    "jelinski-moranda": ("jm", ""),
}
ALIASES = {alias: name for alias, (name, _) in ALIAS_NOTES.items()}
