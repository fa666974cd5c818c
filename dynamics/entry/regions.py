"""The regions of a diagram, each named by the equilibria and cycles that exist there."""

from collections.abc import Sequence

import numpy as np

from dynamics.arrays import Floats
from dynamics.entry.arguments import Parameters
from dynamics.entry.choice import kind_of
from dynamics.entry.logarithmic import Rescaling, in_logarithms
from dynamics.entry.setting import doubts_in, plane_for
from dynamics.methods.drawing.census import Census
from dynamics.methods.equilibria.search import find_meetings
from dynamics.methods.local.exits import exits
from dynamics.methods.local.node_focus import is_linear, node_focus_curves, with_node_or_focus
from dynamics.methods.regions import RegionSurvey
from dynamics.model.model import Model
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.diagrams import Diagram, Regions
from dynamics.results.ledger import Ledger


def compute_regions(
    model: Model,
    parameters: Parameters,
    diagram: Diagram,
    *,
    view: Sequence[float] | None = None,
    log: str = "",
    seconds: float = DEFAULT_SECONDS,
) -> Regions:
    family = plane_for(model, parameters, diagram.plane, diagram.window, view, diagram.unfolding, Ledger(seconds))
    if log:
        family, diagram = in_logarithms(family, log), Rescaling(log, inverse=True).diagram(diagram)
    kind, linear = kind_of(family.system), is_linear(family)

    def census_at(at: Floats) -> Census | None:
        system, ledger = family.at(at), family.ledger_at(at)
        census = kind.portraits().census(system, find_meetings(system, ledger), ledger)
        return with_node_or_focus(family, census, at) if census and linear else census

    curves = [curve for curve in diagram.curves if not curve.asymptotic and curve.kind != "SNIC"]
    with np.errstate(all="ignore"):
        borders = node_focus_curves(family) if linear else []
        survey = RegionSurvey(family, curves + borders, exits(family, kind.diagrams()), census_at)
        grid, legend = survey.named_grid()
    regions = Regions(survey.p1, survey.p2, grid, legend, tuple(borders), doubts=doubts_in(family))
    return Rescaling(log).regions(regions) if log else regions
