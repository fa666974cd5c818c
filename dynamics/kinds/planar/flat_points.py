"""The direction of the flow along a centre manifold on which the Taylor series vanishes.

To leading order it is that on the curve where the strong coordinate stands still.
"""

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.system import System
from dynamics.methods.equilibria.enclosure import ROUNDING_MARGIN, enclose
from dynamics.methods.equilibria.site import Site

_DISTANCES = (1e-3, 1e-2, 0.1, 0.3)  # of the clearance; the nearest at which the flow is clear of rounding decides
_ITERATIONS = 20


def inward_sides(system: System, site: Site, basis: Floats) -> list[int] | None:
    """The sides, as ±1, from which it leads to the point. `basis` has the centre and the strong direction."""
    unit, inward = site.clearance / system.domain.distance(basis[:, 0]), []
    for side in (1, -1):
        drifts = (_drift(system, np.array(site.at), basis, side * share * unit) for share in _DISTANCES)
        if not (drift := next(filter(None, drifts), 0.0)):
            return None
        if drift * side < 0:
            inward.append(side)
    return inward


def _drift(system: System, centre: Floats, basis: Floats, place: float) -> float:
    """The rate of the centre coordinate, or 0 if its sign is uncertain."""
    (along, across), point = np.linalg.inv(basis), centre + place * basis[:, 0]
    for _ in range(_ITERATIONS):
        point = (
            point - across @ system.rates_at(point) / (across @ system.jacobian_at(point) @ basis[:, 1]) * basis[:, 1]
        )
    rates, widths = system.rates_at(point), enclose(system.tape(system.rates), point).widths
    drift = float(along @ rates)
    unsettled = system.domain.distance(across @ rates * basis[:, 1]) / system.domain.distance(basis[:, 0])
    return drift if abs(drift) > ROUNDING_MARGIN * (np.abs(along) @ widths + unsettled) else 0.0
