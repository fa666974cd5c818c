"""A walk round a Bogdanov-Takens point, stopping in every region and on every true curve."""

from collections.abc import Sequence

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.diagram import compute_diagram
from dynamics.bifurcation.local.bogdanov_takens import equilibria_beside
from dynamics.bifurcation.results import Diagram, SpecialPoint, TourStop
from dynamics.bifurcation.setting import Parameters, make_family, plane_names
from dynamics.deadline import DEFAULT_SECONDS
from dynamics.errors import InputError
from dynamics.model.model import Model
from dynamics.portrait.framing import frame_round

_DISTANCES = (0.5, 0.25, 0.1)  # shares of the unfolding's window, tried until the picture is the normal form's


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
    for share in _DISTANCES:
        mu2 = unfolding.sign * share * unfolding.reach
        fold, hopf, loop = (_crossing(diagram, kind, mu2) for kind in ("SN", "H", "HL"))
        if loop < hopf < fold and not _crossing(diagram, "LPC", mu2) > 1.5 * loop:
            break
    else:
        raise InputError("The Hopf and homoclinic curves could not be found beside this BT point.", key="tour")
    family = make_family(model, parameters, plane_names(model, plane), None, view, seconds)
    radius = (-loop) ** 0.5
    saddle, focus = equilibria_beside(family, point, np.array(unfolding.from_mu(loop, mu2)), radius)
    frame = frame_round(_loop_corners(family.at(unfolding.from_mu(loop, mu2)).jacobian_at(*focus), saddle, focus), 0.2)
    before, after = ("repels", "attracts") if unfolding.sign > 0 else ("attracts", "repels")
    cycle = "an unstable" if unfolding.sign > 0 else "a stable"
    role = (
        "Orbits inside it spiral in, and those outside it leave"
        if unfolding.sign > 0
        else "Orbits near it wind onto it"
    )
    stops = [
        (
            "No equilibria",
            fold + 0.4 * (fold - hopf),
            "The nullclines just miss each other here, so every orbit passes by.",
        ),
        ("The fold", fold, "The nullclines touch, and a saddle-node appears."),
        (
            "A saddle and a focus",
            (fold + hopf) / 2,
            f"The saddle-node has split into a saddle and a point that {before}.",
        ),
        ("The Hopf point", hopf, "The focus's eigenvalues are imaginary, and a cycle is about to be born."),
        ("The cycle", (hopf + loop) / 2, f"The focus now {after}, inside {cycle} cycle. {role}."),
        ("The homoclinic loop", loop, "The cycle has grown to meet the saddle, and its period is infinite."),
        (
            "Beyond the loop",
            loop + 0.6 * (loop - hopf),
            f"The loop has broken. The focus still {after}, and no cycle is left.",
        ),
    ]
    return tuple(
        TourStop(title, sentence, _floats(unfolding.from_mu(mu1, mu2)), (mu1, mu2), frame)
        for title, mu1, sentence in stops
    )


def _floats(pair: tuple[float, float]) -> tuple[float, float]:
    return float(pair[0]), float(pair[1])


def _crossing(diagram: Diagram, kind: str, mu2: float) -> float:
    """μ1 where the true curve of this kind nearest the BT point crosses the line, or NaN."""
    found = []
    for curve in diagram.curves:
        if curve.kind == kind and not curve.asymptotic and curve.snap is not None:
            for index in np.flatnonzero(np.diff(curve.p2 > mu2)):
                exact = curve.snap(float(curve.p1[index]), mu2, hold=1)
                found += [] if exact is None else [exact[0]]
    return min(found, key=abs, default=np.nan)


def _loop_corners(jacobian: Floats, saddle: Floats, focus: Floats) -> list[tuple[float, float]]:
    """The loop reaches half as far again beyond the focus, and is as wide as the focus's own ellipses."""
    reach = focus - saddle
    across = 0.6 * jacobian @ reach / np.sqrt(abs(np.linalg.det(jacobian)))
    corners = [saddle - 0.2 * reach, focus + 0.7 * reach, focus + across, focus - across]
    return [(float(x), float(y)) for x, y in corners]
