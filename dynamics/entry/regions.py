"""The regions of a diagram, each named by the equilibria and cycles that exist there."""

from collections.abc import Sequence

import numpy as np

from dynamics.arrays import Floats
from dynamics.entry.arguments import Parameters
from dynamics.entry.choice import kind_of
from dynamics.entry.setting import doubts_in, plane_for
from dynamics.methods.drawing.census import Census
from dynamics.methods.equilibria.search import find_meetings
from dynamics.methods.local.exits import exits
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
    seconds: float = DEFAULT_SECONDS,
) -> Regions:
    family = plane_for(model, parameters, diagram.plane, diagram.window, view, diagram.unfolding, Ledger(seconds))
    kind = kind_of(family.system)

    def census_at(at: Floats) -> Census | None:
        system, ledger = family.at(at), family.ledger_at(at)
        return kind.portraits().census(system, find_meetings(system, ledger), ledger)

    curves = [curve for curve in diagram.curves if not curve.asymptotic and curve.kind != "SNIC"]
    with np.errstate(all="ignore"):
        survey = RegionSurvey(family, curves, exits(family, kind.diagrams()), census_at)
        grid, legend = survey.named_grid()
    return Regions(survey.p1, survey.p2, grid, legend, doubts=doubts_in(family))
