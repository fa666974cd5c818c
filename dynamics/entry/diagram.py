"""The diagram in a plane of two parameters, in one call.

Lines across the window are searched as one-parameter problems. Whatever they meet starts a curve, as does each
point of codimension 2 on those curves.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dynamics.entry.arguments import checked_order, open_ledger, plane_names
from dynamics.entry.axes import eventful_axes
from dynamics.entry.choice import kind_of
from dynamics.entry.rescaling import PLAIN, Rescaling
from dynamics.entry.setting import doubts_in, family_for, plane_for
from dynamics.entry.wrapping import with_exact_zeros, wrapped_point
from dynamics.methods.continuation.copies import without_copies
from dynamics.methods.continuation.family import Family
from dynamics.methods.local.analytic_curves import analytic_curves
from dynamics.methods.local.curves import follow_local_curves
from dynamics.methods.local.scan_lines import search_lines
from dynamics.methods.local.settling import report_lost_ends, settle_on_curves
from dynamics.model.model import Model
from dynamics.model.values import Parameters, parameter_values
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.diagrams import Diagram, SpecialPoint, Unfolding
from dynamics.results.drawable import Request

_AT_ORIGIN = 1e-4  # of the window


def compute_diagram(
    model: Model,
    parameters: Parameters = None,
    *,
    plane: Sequence[str] | None = None,
    window: Sequence[float] | None = None,
    view: Sequence[float] | None = None,
    quick: bool = False,
    unfolding: Unfolding | None = None,
    order: int = 1,
    seconds: float = DEFAULT_SECONDS,
) -> Diagram:
    """Every bifurcation curve in a window (min1, max1, min2, max2) of two parameters, with its special points.

    No starting point is needed. `quick` leaves out the curves that need orbits: loops and folds of cycles.
    With the `unfolding` of a BT point, the window and the results are in its (μ1, μ2). `order` is that of the
    analytic curves at each BT point. Typed equations are searched in `view`, if one is given. The other
    arguments are those of compute_portrait.
    """
    where: dict[str, Any] = {"plane": plane, "window": window, "view": view, "unfolding": unfolding}
    return diagram_on_axes(model, parameters, quick=quick, order=order, seconds=seconds, **where)


def diagram_on_axes(
    model: Model,
    parameters: Parameters,
    *,
    plane: Sequence[str] | None,
    window: Sequence[float] | None,
    view: Sequence[float] | None,
    quick: bool = False,
    unfolding: Unfolding | None = None,
    axes: Rescaling = PLAIN,
    order: int = 1,
    seconds: float = DEFAULT_SECONDS,
) -> Diagram:
    """Resolved for the axes on which it will be drawn."""
    names, ledger, order = plane_names(model, plane), open_ledger(model, seconds), checked_order(order)
    if plane is None and window is None and unfolding is None and model.plane is None:
        spans = eventful_axes(model, parameter_values(model, parameters), view, len(names), ledger)
        names, window = plane_names(model, list(spans)), [end for span in spans.values() for end in span]
    family = axes.family(plane_for(model, parameters, names, window, view, unfolding, ledger))
    kind = kind_of(family.system).diagrams()
    with np.errstate(all="ignore"):
        lines = search_lines(family, kind)
        local = follow_local_curves(family, kind, [seed for line in lines for seed in line.seeds()])
        more_curves, more_points = ([], []) if quick else kind.global_curves(family, lines, local)
        curves, points = without_copies(local.curves + more_curves, family.span), local.points + more_points
    points = [with_exact_zeros(family, wrapped_point(family.domain, point)) for point in points]
    settle_on_curves(family, curves)
    report_lost_ends(family, curves)
    if unfolding is None:
        unfoldings, own = [point.unfolding for point in points if point.unfolding], family
    else:
        unfoldings, points = [unfolding], [_in_own_unfolding(family, point, unfolding) for point in points]
        own = family
        if order > 1:  # the series is in the model's own parameters
            own = replace(family_for(model, parameters, names, None, view, ledger.draft()), ledger=ledger)
    for one in unfoldings:
        with np.errstate(all="ignore"):
            series = kind.bt_series(own, one, order) if order > 1 else None
        curves += analytic_curves(family, one, series, in_mu=unfolding is not None)
    (left, bottom), (right, top) = family.low.tolist(), family.high.tolist()
    box, request = (left, right, bottom, top), Request(model, parameters, view)
    diagram = Diagram(names, box, tuple(curves), tuple(points), unfolding, doubts=doubts_in(family), request=request)
    return axes.diagram(diagram) if axes else diagram


def _in_own_unfolding(family: Family, point: SpecialPoint, unfolding: Unfolding) -> SpecialPoint:
    """In (μ1, μ2) only the BT point at the origin has an unfolding, which is the one of the axes."""
    is_origin = point.kind == "BT" and family.apart(point.p, (0.0, 0.0)) < _AT_ORIGIN
    return replace(point, unfolding=unfolding if is_origin else None)
