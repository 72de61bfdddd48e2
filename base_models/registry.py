"""Models by name: the built-in ones, and those installed under `failcast.models`."""

import difflib
from collections.abc import Mapping
from importlib import metadata

from base_models.bases.nhpp import NHPP
from base_models.catalogue import ALIASES, BUILT_IN
from base_models.core.model import Model
from base_models.core.parameters import Parameter
from base_models.errors import InputError

ENTRY_POINTS = "failcast.models"


def model_names() -> list[str]:
    """List the models that can be asked for by name.

    Returns
    -------
    list[str]
        Every name, the built-in ones first. Aliases are left out.

    Examples
    --------
    >>> model_names()[:3]
    ['go', 'mo', 'duane']
    """
    installed = sorted(metadata.entry_points(group=ENTRY_POINTS).names)
    return list(dict.fromkeys([*BUILT_IN, *installed]))


def aliases() -> dict[str, tuple[str, str]]:
    """List the other names that the models answer to.

    Returns
    -------
    dict[str, tuple[str, str]]
        Each alias with its model's name, and a note if it is that model in disguise.

    Examples
    --------
    >>> aliases()["m-1"]
    ('delayed-s', '')
    """
    return dict(ALIASES)


def get_model(model: str | Model | type[Model]) -> Model:
    """Look up a model.

    Parameters
    ----------
    model
        A name, an alias, a model class or a model.

    Returns
    -------
    Model
        The model that it stands for.

    Raises
    ------
    InputError
        If there is no such model, or it does not load.

    Examples
    --------
    >>> get_model("m-0")
    <Model go>
    """
    if isinstance(model, str):
        name = model.strip().lower()
        name, _ = ALIASES.get(name, (name, ""))
        return BUILT_IN.get(name) or _installed(model.strip())
    if isinstance(model, type) and issubclass(model, Model):
        model = model()
    if not isinstance(model, Model) or not isinstance(getattr(model, "name", None), str):
        raise InputError(f"{type(model).__name__} is no model. Subclass NHPP and give it a `name`.")
    if isinstance(model, NHPP) and not _is_shape(getattr(model, "shape", None)):
        raise InputError(
            f"{model.name} must declare its curve's parameters, as in shape = {{'b': rate()}}."
        )
    return model


def _is_shape(shape: object) -> bool:
    return isinstance(shape, Mapping) and all(isinstance(p, Parameter) for p in shape.values())


def _installed(name: str) -> Model:
    for entry in metadata.entry_points(group=ENTRY_POINTS, name=name):
        try:
            return get_model(entry.load())
        except (Exception, SystemExit) as error:
            raise InputError(
                f"The installed model '{name}' ({entry.value}) does not load: "
                f"{str(error).rstrip('.')}. Mend or uninstall its package."
            ) from error
    close = difflib.get_close_matches(name.lower(), [*model_names(), *ALIASES], n=1)
    hint = f" Did you mean '{close[0]}'?" if close else ""
    raise InputError(f"There is no model '{name}'.{hint} `failcast models` lists them.")
