"""The diagram along one parameter, in one call."""

import math
from collections.abc import Sequence

import numpy as np

from dynamics.entry.arguments import open_ledger, varied_name
from dynamics.entry.axes import eventful_axes
from dynamics.entry.choice import kind_of
from dynamics.entry.rescaling import Rescaling
from dynamics.entry.setting import doubts_in, family_for
from dynamics.entry.wrapping import with_exact_zeros, wrapped_cycles, wrapped_equilibria, wrapped_point
from dynamics.kinds.kind import CycleBranches, DiagramKind
from dynamics.methods.continuation.family import Family
from dynamics.methods.cycles.cycle_lines import stretches_of
from dynamics.methods.local.branch_events import Event
from dynamics.methods.local.equilibrium_branches import find_equilibrium_branches
from dynamics.methods.local.settling import settle_at_points
from dynamics.model.model import Model
from dynamics.model.values import Parameters, parameter_values
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.diagrams import Branches, SpecialPoint, special_point
from dynamics.results.drawable import Request

_ROOT_SAMPLES = 61  # of the range. A closed branch between two of them is missed
_BLUNTED = 1e30  # so large an l1 is that of a polar origin that is not smooth, where it is infinite


def compute_branches(
    model: Model,
    parameters: Parameters = None,
    *,
    vary: str | None = None,
    range: Sequence[float] | None = None,
    view: Sequence[float] | None = None,
    seconds: float = DEFAULT_SECONDS,
) -> Branches:
    """Every branch of equilibria and of cycles as one parameter runs over `range`, with its bifurcations.

    No starting point is needed. With neither `vary` nor `range`, both are chosen so that something happens. Typed
    equations are searched in `view`, if one is given. The other arguments are those of compute_portrait.
    """
    return branches_on_axis(model, parameters, vary=vary, range=range, view=view, seconds=seconds)


def branches_on_axis(
    model: Model,
    parameters: Parameters,
    *,
    vary: str | None,
    range: Sequence[float] | None,
    view: Sequence[float] | None,
    log: str = "",
    seconds: float = DEFAULT_SECONDS,
) -> Branches:
    """`log` is "x" if the parameter's axis will be drawn logarithmically."""
    name, ledger = varied_name(model, vary), open_ledger(model, seconds)
    if vary is None and range is None and model.vary is None and model.plane is None:
        ((name, range),) = eventful_axes(model, parameter_values(model, parameters), view, 1, ledger).items()
    range = model.range if range is None and name == model.vary else range
    family = Rescaling(log).family(family_for(model, parameters, [name], range, view, ledger))
    kind, domain = kind_of(family.system).diagrams(), family.domain
    with np.errstate(all="ignore"):
        equilibria = find_equilibrium_branches(family, kind, _ROOT_SAMPLES)
        cycles = kind.cycle_branches(family, equilibria)
        points = [_local_point(family, kind, event, cycles) for event in equilibria.events] + cycles.points
        stretches = tuple(wrapped_equilibria(domain, one) for one in equilibria.stretches(kind))
    settle_at_points(family, points)
    points = [with_exact_zeros(family, point) for point in points]
    branches = Branches(
        vary=name,
        range=(float(family.low[0]), float(family.high[0])),
        equilibria=stretches,
        cycles=tuple(wrapped_cycles(domain, piece) for line in cycles.lines for piece in stretches_of(line)),
        points=tuple(wrapped_point(domain, point) for point in sorted(points, key=lambda point: point.p)),
        closed_families=tuple(cycles.closed_families),
        cycle_noun=cycles.noun,
        doubts=doubts_in(family),
        request=Request(model, parameters, view),
    )
    return Rescaling(log).branches(branches) if log else branches


def _local_point(family: Family, kind: DiagramKind, event: Event, cycles: CycleBranches) -> SpecialPoint:
    point, parameters = event.point, family.parameters_of(event.point)
    if event.kind == "H":
        (omega,), (l1,), _ = kind.hopf_coefficients(family, point[None])
        l1 = math.copysign(math.inf, l1) if abs(l1) > _BLUNTED and family.domain.is_polar else l1
        return special_point("H", parameters, point, omega=omega, l1=l1)
    return special_point("SNIC" if any(point is snic for snic in cycles.snics) else event.kind, parameters, point)
