"""Results as JSON. NaN and infinities become null, a complex number [re, im], and a Dash component its data."""

import dataclasses
from typing import Any

import numpy as np
import orjson

from dynamics import InputError
from dynamics.results.diagrams import SpecialPoint

OPTIONS = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_PASSTHROUGH_DATACLASS


def fields_of(result: Any) -> dict[str, Any]:
    """A dataclass's data; fields kept out of its repr, such as functions, are not data."""
    fields = {field.name: getattr(result, field.name) for field in dataclasses.fields(result) if field.repr}
    if isinstance(result, SpecialPoint):
        return fields.pop("coefficients") | fields
    return fields


def _plain(value: Any) -> Any:
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, np.ndarray):
        return value.tolist() if value.flags.c_contiguous else np.ascontiguousarray(value)
    return _component_data(value) if hasattr(value, "to_plotly_json") else fields_of(value)


def _component_data(component: Any) -> dict[str, Any]:
    """What its to_plotly_json gives, in a fifth of the time, which a full classroom feels."""
    props = {name: value for name, value in vars(component).items() if not name.startswith(("_", "available_"))}
    return {"props": props, "type": component._type, "namespace": component._namespace}


def to_json(value: object) -> bytes:
    return orjson.dumps(value, default=_plain, option=OPTIONS)


def error_fields(error: InputError) -> dict[str, Any]:
    place = {"key": error.key, "line": error.line, "column": error.column}
    return {"error": str(error)} | {name: value for name, value in place.items() if value is not None}
