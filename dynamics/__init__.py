"""The mathematics of Separatrix, usable from a notebook."""

from dynamics.bifurcation.branches import compute_branches
from dynamics.bifurcation.diagram import compute_diagram
from dynamics.errors import InputError
from dynamics.model.catalogue import load_model
from dynamics.model.model import Model
from dynamics.model.reading import parse_model
from dynamics.portrait.compute import compute_portrait

__all__ = [
    "InputError",
    "Model",
    "compute_branches",
    "compute_diagram",
    "compute_portrait",
    "load_model",
    "parse_model",
]
