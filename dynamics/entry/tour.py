"""A walk round a Bogdanov-Takens point, stopping in every region and on every true curve."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dynamics.entry.diagram import compute_diagram
from dynamics.entry.surroundings import crossing_beside, surroundings_of
from dynamics.errors import InputError
from dynamics.model.model import Model
from dynamics.model.values import Parameters
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.diagrams import Diagram, SpecialPoint, TourStop, Unfolding

_DISTANCES = (0.5, 0.25, 0.1)  # shares of the unfolding's reach, tried until the picture is the normal form's
_CLEAR_OF_LOOP = 1.5  # times the loop's μ1; a fold of cycles must lie beyond this
_BEFORE_FOLD = 0.4  # of the distance from the Hopf point to the fold
_BEYOND_LOOP = 0.6  # of its distance to the loop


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
    surroundings = surroundings_of(model, parameters, plane, unfolding, view=view, seconds=seconds)
    outline, stops = surroundings.outline(route.loop, route.mu2), []
    for title, mu1, sentence in _stops(route, unfolding.sign > 0):
        p1, p2 = unfolding.from_mu(mu1, route.mu2)
        stops.append(TourStop(title, sentence, (float(p1), float(p2)), (mu1, route.mu2), outline))
    return tuple(stops)


def _route(diagram: Diagram, unfolding: Unfolding) -> _Route | None:
    for share in _DISTANCES:
        mu2 = unfolding.sign * share * unfolding.reach
        crossings = (crossing_beside(diagram, unfolding, kind, mu2) for kind in ("SN", "H", "HL", "LPC"))
        fold, hopf, loop, cycle_fold = (np.nan if at is None else at[0] for at in crossings)
        if loop < hopf < fold and not cycle_fold > _CLEAR_OF_LOOP * loop:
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
        ("Beyond the loop", finish, f"The loop has broken. The focus still {after}, and its cycle is gone."),
    ]
