"""How orbits end that reach no isolated attractor: at an edge, at infinity, or anywhere along a curve."""

from dataclasses import dataclass, field

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.events import Ending, Stop
from dynamics.flow.system import System
from dynamics.flow.tape import values_over
from dynamics.model.domain import Domain
from dynamics.model.shapes.totals import Bound
from dynamics.model.space import Space

_GONE = 3.0  # scales from the frame's middle; nearer, an orbit may only swing out of the search and back
_ALONG_EDGE = np.linspace(0.02, 0.98, 13)  # shares of the frame
_BESIDE_EDGE = 1e-12  # in scales; on the edge itself the field may be undefined
_BRISK = 1e-5  # of the pace. A rate that vanishes on the edge is far smaller beside it, and never gets there


@dataclass
class WaysOut:
    dies_out: set[int] = field(default_factory=set)  # the places of the variables that do so in a finite time
    escapes: bool = False
    leaves_search: bool = False
    grows: bool = False  # slowly, as at a resonance
    rests_on_jump: bool = False  # anywhere along a stretch of it
    rests_on_curve: bool = False  # of equilibria
    keeps_areas: bool = False
    resets_endlessly: bool = False

    def note(self, domain: Domain, ending: Ending) -> None:
        """Takes in how one orbit of the plane ended."""
        self.note_stop(domain.space, ending.stop, np.array([ending.x, ending.y][: domain.dimension]))

    def note_stop(self, space: Space, stop: Stop, state: Floats) -> None:
        """Takes in why an orbit stopped, and where."""
        self.escapes |= stop == Stop.ESCAPE
        self.resets_endlessly |= stop == Stop.ENDLESS_RESETS
        if stop in (Stop.BUDGET, Stop.TIME_UP) and not space.searches(state):
            self.leaves_search |= bool(space.gaps(state, space.frame.mean(axis=0)) > _GONE)
        if stop == Stop.EXTINCTION:
            self.dies_out.add(int(space.margins(state).argmin()))

    def note_edges(self, system: System, bounds: tuple[Bound, ...]) -> None:
        """Where the field points out through an edge, orbits die out, however thin their basin is.

        Only states within the `bounds` count.
        """
        domain = system.domain
        for place in (0, 1):
            if domain.lowest[place] == -np.inf or system.invariant_axes[place]:
                continue
            points = np.array([domain.in_frame(share, share) for share in _ALONG_EDGE]).T.copy()
            points[place] = domain.lowest[place] + _BESIDE_EDGE * domain.scale[place]
            is_possible = domain.is_interior(*points)
            for bound in bounds:
                is_possible &= bound.at(*points) >= 0
            (rates,) = values_over(system.tape([system.rates[place]]), points)
            is_leaving = rates < -_BRISK * system.pace * domain.scale[place]
            if (is_possible & is_leaving).any():
                self.dies_out.add(place)
