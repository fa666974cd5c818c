"""Which of a portrait's equilibria a closed form gives."""

from collections.abc import Mapping

import numpy as np

from dynamics.algebra.messages import Graph, value_of
from dynamics.model.model import Model
from dynamics.results.formulas import EquilibriumFormula
from dynamics.results.portrait import Portrait

_STEP = 1e-8  # of the view: a formula's zero must lie so near


def members_of(formula: EquilibriumFormula, model: Model, values: Mapping[str, float], portrait: Portrait) -> list[int]:
    """Their places in the portrait, which is for these values."""
    if not formula.defining or None in formula.defining:
        return []
    steps = dict(zip(model.variables, _STEP * np.diff(portrait.view)[::2], strict=False))

    def vanishes(graph: Graph, at: dict[str, float]) -> bool:
        here = value_of(graph, at)
        beside = (value_of(graph, at | {name: at[name] + step}) for name, step in steps.items())
        return abs(here) <= sum(abs(other - here) for other in beside)

    states = (dict(zip(model.variables, (point.x, point.y), strict=False)) for point in portrait.equilibria)
    return [
        place
        for place, state in enumerate(states)
        if all(vanishes(graph, {**values, **state}) for graph in formula.defining)
    ]
