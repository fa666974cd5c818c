"""Parameter values: from numbers and constant expressions to floats."""

import math
from collections.abc import Mapping
from functools import lru_cache

from dynamics.errors import InputError
from dynamics.model.model import Model
from dynamics.model.names import name_key
from dynamics.model.text.constants import constant_value

__all__ = ["constant_value", "parameter_name", "parameter_values"]

Parameters = Mapping[str, float | str] | None


def parameter_name(model: Model, name: str, *, key: str | None = None) -> str:
    """The model's own spelling of a parameter that a user named. `key` is the link key to blame."""
    exact, loose = _spellings(model)
    found = exact.get(name) or loose.get(_loose_key(model, name.strip()))
    if found is None:
        known = ", ".join(model.names[:20]) + (", …" if len(model.names) > 20 else "")
        hint = f"Its parameters are {known}." if known else "It has no parameters."
        raise InputError(f"The model has no parameter “{name[:64]}”. {hint}", key=key or f"p.{name}")
    return found


def parameter_values(model: Model, given: Mapping[str, float | str] | None = None) -> dict[str, float]:
    """Every parameter's value, in the model's order. Those not given keep their defaults."""
    values = dict(_defaults(model))
    for written, value in (given or {}).items():
        name = parameter_name(model, written)
        try:
            values[name] = constant_value(value) if isinstance(value, str) else _finite(value)
        except InputError as error:
            raise InputError(f"The value of {name}: {error}", key=f"p.{name}", column=error.column) from None
    if model.delay is not None and values[model.delay] < 0:
        raise InputError(f"The delay {model.delay} cannot be negative.", key=f"p.{model.delay}")
    return values


def _finite(value: float) -> float:
    try:
        if math.isfinite(value):
            return float(value)
    except (TypeError, OverflowError):
        pass
    raise InputError("Expected a finite number.")


def _loose_key(model: Model, name: str) -> str:
    return name_key(name).lower() if model.ignores_case else name_key(name)


@lru_cache(maxsize=32)
def _spellings(model: Model) -> tuple[dict[str, str], dict[str, str]]:
    return {name: name for name in model.names}, {_loose_key(model, name): name for name in model.names}


@lru_cache(maxsize=32)
def _defaults(model: Model) -> dict[str, float]:
    return {parameter.name: constant_value(parameter.default) for parameter in model.parameters}
