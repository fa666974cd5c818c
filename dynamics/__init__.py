"""The mathematics of Separatrix, usable from a notebook."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dynamics.entry.branches import compute_branches
    from dynamics.entry.diagram import compute_diagram
    from dynamics.entry.formulas import compute_formulas
    from dynamics.entry.portrait import compute_portrait
    from dynamics.errors import InputError
    from dynamics.model.catalogue import load_model
    from dynamics.model.model import Model
    from dynamics.model.reading import parse_model

__all__ = [
    "InputError",
    "Model",
    "compute_branches",
    "compute_diagram",
    "compute_formulas",
    "compute_portrait",
    "load_model",
    "parse_model",
]

# Each loads when it is first used, so that the algebra's own process starts without numba.
_HOMES = {
    "InputError": "errors",
    "Model": "model.model",
    "compute_branches": "entry.branches",
    "compute_diagram": "entry.diagram",
    "compute_formulas": "entry.formulas",
    "compute_portrait": "entry.portrait",
    "load_model": "model.catalogue",
    "parse_model": "model.reading",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
