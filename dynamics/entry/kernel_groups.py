"""Calls that between them reach every kernel, in the order in which a new user needs them.

Run as a program, this is one of the helpers that compile them.
"""

from collections.abc import Callable

import numpy as np

from dynamics.compiling.helpers import work_through
from dynamics.entry.basins import compute_basins
from dynamics.entry.branches import compute_branches
from dynamics.entry.diagram import compute_diagram
from dynamics.entry.portrait import compute_portrait
from dynamics.entry.setting import family_for, system_for
from dynamics.flow.events import NO_SECTIONS, NO_TARGETS
from dynamics.flow.ordinary import integrate
from dynamics.flow.outline import Outline, extent_of
from dynamics.flow.polyline import polyline
from dynamics.flow.system import System
from dynamics.methods.drawing import strokes
from dynamics.methods.drawing.nullclines import find_nullclines
from dynamics.methods.equilibria.search import find_meetings
from dynamics.model.reading import parse_model
from dynamics.results.ledger import Ledger

# A fold, a Hopf point, a cycle and a loop lie close together here, so a few calls reach every kernel.
_PLANAR = "x' = y; y' = a + b*y + x^2 - x*y; a = -0.1; b = -0.27"
_CUSP = "x' = y; y' = x^2 - sin(x)*y"
_DELAYED = "x' = y - x(t - tau) - x^3; y' = -y; tau = 1.7"
_DOUBLED = "x' = 2*x(t - 2)/(1 + x(t - 2)^8) - x; y' = x - y"
_SEASONS = "x' = x - x^2 - a - b*sin(t); a = 0.1; b = 0.1"
_THREE = "x' = y; y' = -x - z; z' = x - z"
_HYBRIDS = ("x' = y; y' = -x - y + exp(cos(t))", "x' = y; y' = y/4 - x - sign(y - 1/2)/4")
_VIEW, _ORBITS = (-1.0, 1.0, -1.0, 1.0), [(0.0, 0.1)]
_RANGE, _WINDOW = (-0.2, -0.05), (-0.3, 0.1, -0.5, 0.2)


def _system_of(text: str) -> System:
    return system_for(parse_model(text), None, _VIEW, _VIEW, Ledger(np.inf))[0]


def _orbits() -> None:
    system = _system_of(_PLANAR)
    _, steps = integrate(system.flow, 0.0, 0.1, system.limits(time=1.0), NO_SECTIONS, NO_TARGETS, True)
    outline = Outline.of(steps, 1)
    extent_of(outline.x, outline.y)
    polyline(steps, _VIEW, 100)


def _portrait(text: str) -> object:
    return compute_portrait(parse_model(text), view=_VIEW, orbits=_ORBITS)


def _forcing_and_jumps() -> None:
    from dynamics.methods.cycles.multipliers import log_stretches

    for text in _HYBRIDS:
        _portrait(text)
    log_stretches(np.ones((2, 2, 2)), 1)


def _delay_orbits() -> None:
    from dynamics.kinds.delay.delayed import Delayed

    delayed = Delayed(_system_of(_DELAYED))
    delayed.run(delayed.constant(_ORBITS[0]), delayed.system.limits(time=1.0))


def _delay_diagram_kernels() -> None:
    """A delay diagram is slow, so its kernels are called by the shortest way."""
    from dynamics.kinds.delay.kernels import load_diagram_kernels

    load_diagram_kernels(family_for(parse_model(_DELAYED), None, ["tau"], (1.0, 2.0), _VIEW, Ledger(np.inf)))


# A helper takes a whole group, so the first five are the parts of a portrait. Each needs little of the one before it.
GROUPS: dict[str, Callable[[], object]] = {
    "orbits": _orbits,
    "equilibria": lambda: find_meetings(_system_of(_PLANAR), Ledger(np.inf)),
    "nullclines": lambda: find_nullclines(_system_of(_PLANAR), _VIEW, Ledger(np.inf)),
    "strokes": strokes.load_kernels,
    "portraits": lambda: _portrait(_PLANAR),
    "degenerate points": lambda: _portrait(_CUSP),
    "branches": lambda: compute_branches(parse_model(_PLANAR), vary="a", range=_RANGE, view=_VIEW),
    "basins": lambda: compute_basins(parse_model(_PLANAR), view=_VIEW, size=16),
    "whole orbits": lambda: _portrait(_THREE),
    "diagrams": lambda: compute_diagram(parse_model(_PLANAR), window=_WINDOW, view=_VIEW),
    "delay orbits": _delay_orbits,
    # Collocation finds the first one's cycle. Only orbits find the second's, which has doubled its period.
    "delay portraits": lambda: _portrait(_DELAYED),
    "forcing and jumps": _forcing_and_jumps,
    "forced diagrams": lambda: compute_diagram(parse_model(_SEASONS), window=(0.1, 0.3, 0.1, 0.2), view=_VIEW),
    "doubled delay cycles": lambda: compute_portrait(parse_model(_DOUBLED), view=(0.1, 2.0, 0.1, 2.0)),
    "delay diagrams": _delay_diagram_kernels,
}

if __name__ == "__main__":
    with np.errstate(all="ignore"):
        work_through(list(GROUPS.values()))
