"""A walk round a Bogdanov-Takens point, stopping in every region and on every true curve."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dynamics.entry.arguments import Parameters, plane_names
from dynamics.entry.diagram import compute_diagram
from dynamics.entry.framing import frame_round
from dynamics.entry.setting import family_for
from dynamics.errors import InputError
from dynamics.methods.continuation.family import Family
from dynamics.methods.equilibria.linear import Matrix
from dynamics.methods.local.unfolding import equilibria_beside
from dynamics.model.model import Box, Model
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.diagrams import Diagram, SpecialPoint, TourStop, Unfolding
from dynamics.results.ledger import Ledger

_DISTANCES = (0.5, 0.25, 0.1)  # shares of the unfolding's reach, tried until the picture is the normal form's
_CLEAR_OF_LOOP = 1.5  # times the loop's μ1; a fold of cycles must lie beyond this
_BEFORE_FOLD, _BEYOND_LOOP = 0.4, 0.6  # of the distance from the Hopf point

# The loop reaches half as far again beyond the focus, and is as wide as the focus's own ellipses.
_BEHIND_SADDLE, _BEYOND_FOCUS, _HALF_WIDTH, _MARGIN = 0.2, 0.7, 0.6, 0.2


class _Route(NamedTuple):
    """A line of fixed μ2, and the μ1 at which it crosses each curve."""

    mu2: float
    fold: float
    hopf: float
    loop: float


def walk_round(
    model: Model,
    parameters: Parameters,
    plane: Sequence[str],
    point: SpecialPoint,
    *,
    view: Sequence[float] | None = None,
    seconds: float = DEFAULT_SECONDS,
) -> tuple[TourStop, ...]:
    """The walk runs along a line of fixed μ2, from before the fold to beyond the loop."""
    unfolding = point.unfolding
    if unfolding is None:
        raise InputError("This BT point is degenerate, so there is no walk round it.", key="tour")
    diagram = compute_diagram(model, parameters, plane=plane, view=view, unfolding=unfolding, seconds=seconds)
    route = _route(diagram, unfolding)
    if route is None:
        cause = " ".join(diagram.warnings[len(model.warnings) :][-1:])
        raise InputError(
            f"The Hopf and homoclinic curves could not be found beside this BT point. {cause}".strip(), key="tour"
        )
    family = family_for(model, parameters, plane_names(model, plane), None, view, Ledger(seconds))
    frame, stops = _frame(family, point, unfolding, route), []
    for title, mu1, sentence in _stops(route, unfolding.sign > 0):
        p1, p2 = unfolding.from_mu(mu1, route.mu2)
        stops.append(TourStop(title, sentence, (float(p1), float(p2)), (mu1, route.mu2), frame))
    return tuple(stops)


def _route(diagram: Diagram, unfolding: Unfolding) -> _Route | None:
    for share in _DISTANCES:
        mu2 = unfolding.sign * share * unfolding.reach
        fold, hopf, loop = (_crossing(diagram, kind, mu2) for kind in ("SN", "H", "HL"))
        if loop < hopf < fold and not _crossing(diagram, "LPC", mu2) > _CLEAR_OF_LOOP * loop:
            return _Route(mu2, fold, hopf, loop)
    return None


def _stops(route: _Route, is_subcritical: bool) -> list[tuple[str, float, str]]:
    _, fold, hopf, loop = route
    before, after = ("repels", "attracts") if is_subcritical else ("attracts", "repels")
    cycle = "an unstable" if is_subcritical else "a stable"
    role = "Orbits inside it spiral in, and those outside it leave" if is_subcritical else "Orbits near it wind onto it"
    start, finish = fold + _BEFORE_FOLD * (fold - hopf), loop + _BEYOND_LOOP * (loop - hopf)
    return [
        ("No equilibria", start, "The nullclines just miss each other here, so every orbit passes by."),
        ("The fold", fold, "The nullclines touch, and a saddle-node appears."),
        (
            "A saddle and a focus",
            (fold + hopf) / 2,
            f"The saddle-node has split into a saddle and a point that {before}.",
        ),
        ("The Hopf point", hopf, "The focus's eigenvalues are imaginary, and a cycle is about to be born."),
        ("The cycle", (hopf + loop) / 2, f"The focus now {after}, inside {cycle} cycle. {role}."),
        ("The homoclinic loop", loop, "The cycle has grown to meet the saddle, and its period is infinite."),
        ("Beyond the loop", finish, f"The loop has broken. The focus still {after}, and no cycle is left."),
    ]


def _crossing(diagram: Diagram, kind: str, mu2: float) -> float:
    """μ1 where the true curve of this kind nearest the BT point crosses the line, or NaN."""
    found = []
    for curve in diagram.curves:
        if curve.kind == kind and not curve.asymptotic and curve.snap is not None:
            for index in np.flatnonzero(np.diff(curve.p2 > mu2)):
                exact = curve.snap(float(curve.p1[index]), mu2, hold=1)
                found += [] if exact is None else [exact[0]]
    return min(found, key=abs, default=np.nan)


def _frame(family: Family, point: SpecialPoint, unfolding: Unfolding, route: _Route) -> Box:
    """Round the loop, which is the largest thing on the walk."""
    parameters = np.array(unfolding.from_mu(route.loop, route.mu2))
    saddle, focus = equilibria_beside(family, point, parameters, (-route.loop) ** 0.5)
    reach, jacobian = focus - saddle, family.at(parameters).jacobian_at(focus)
    across = _HALF_WIDTH * jacobian @ reach / np.sqrt(abs(Matrix.of(jacobian).determinant))
    corners = [saddle - _BEHIND_SADDLE * reach, focus + _BEYOND_FOCUS * reach, focus + across, focus - across]
    return frame_round([(float(x), float(y)) for x, y in corners], _MARGIN)
