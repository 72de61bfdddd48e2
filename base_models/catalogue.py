"""The built-in models, and the other names that they answer to."""

from base_models.families.duane import Duane
from base_models.families.goel_okumoto import GoelOkumoto
from base_models.families.musa_okumoto import MusaOkumoto
from base_models.model import Model
from base_models.nhpp import ConstantRate

_MODELS: list[Model] = [GoelOkumoto(), MusaOkumoto(), Duane(), ConstantRate()]

BUILT_IN = {model.name: model for model in _MODELS}
ALIASES = {"m-0": "go"}
