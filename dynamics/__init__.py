"""The mathematics of Separatrix, usable from a notebook."""

from dynamics.entry.branches import compute_branches
from dynamics.entry.diagram import compute_diagram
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
    "compute_portrait",
    "load_model",
    "parse_model",
]
