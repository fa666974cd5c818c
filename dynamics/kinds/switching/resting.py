"""Where orbits can rest: the equilibria of each piece, and the pseudo-equilibria on the jumps between them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.events import Stop
from dynamics.flow.general.motion import Itinerary
from dynamics.flow.jumps import points_on
from dynamics.flow.system import System
from dynamics.flow.tape import values_at, values_over
from dynamics.methods.equilibria.pair_search import pair_roots, quick_roots
from dynamics.methods.equilibria.roots import Root, distinct, wrapped_roots
from dynamics.methods.equilibria.search import Meetings, find_meetings, most_central
from dynamics.methods.pieces.borders import Border, borders_of, margins, pieces_of, rates_of, values_of_guards
from dynamics.model.derivative import with_jacobian
from dynamics.model.expression import Expr
from dynamics.model.factors import meeting_pairs
from dynamics.model.model import Point
from dynamics.model.switches import Piece
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import PseudoEquilibrium

END_OF_REST = "end of a stretch at rest"  # no kind that is listed: such a point only serves the search for cycles

_ON_BORDER = 1e-9  # in scales
_TANGENT = 1e-8  # of the typical speed: a field that crosses a border more slowly runs along it
_PARALLEL = 1e-11  # the sine of an angle between two fields that is only rounding
_ROUND = np.exp(2j * np.pi * (np.arange(16) + 0.37) / 16)
_BESIDE_CORNER = 1e-7  # in scales

# Orbits from a small circle show whether a point attracts.
_RADIUS = 1e-3  # in scales
_STEPS = 400  # for each
_TOLERANCE = 1e-10  # of integration
_SHRUNK = 1 - 1e-4


def meetings_of(system: System, ledger: Ledger) -> Meetings:
    pieces = pieces_of(system, system.jumps) if system.jumps else []
    if pieces is None:
        ledger.report(Trouble.TOO_MANY_JUMPS)
    found = _piece_by_piece(system, pieces, ledger) if pieces else find_meetings(system, ledger)
    walls = [-reset.condition for reset in system.resets if reset.is_wall]

    def before_walls(roots: list[Root]) -> list[Root]:
        return [root for root in roots if _margin(system, walls, root.at) > -_ON_BORDER]

    return replace(found, equilibria=before_walls(found.equilibria), singular=before_walls(found.singular))


def is_at_rest(system: System, border: Border) -> bool:
    """Whether the two fields are parallel all along it, as with dry friction."""
    points, _ = points_on(system.tape(with_jacobian((border.value,))), system.domain)
    p, q, r, s = (
        values_over(system.tape((*border.below, *border.above)), points) / np.tile(system.domain.scales, 2)[:, None]
    )
    is_parallel = np.abs(p * s - q * r) <= _PARALLEL * np.hypot(p, q) * np.hypot(r, s)
    return system.domain.dimension > 1 and bool(len(p) and is_parallel.all())


def tangencies(system: System, border: Border) -> list[Point]:
    """Where a field runs along the border, so that sliding starts or ends."""
    pairs = (pair for approach in border.approaches for pair in meeting_pairs((border.value, approach)))
    points = (point for pair in pairs for point in quick_roots(system, pair))
    return [point for point in points if _margin(system, border.guards, point) > -_ON_BORDER]


def _margin(system: System, guards: Sequence[Expr], point: Point) -> float:
    return float(margins(system, guards, np.array([point]).T)[0])


def _piece_by_piece(system: System, pieces: list[Piece], ledger: Ledger) -> Meetings:
    domain, inside, poles, may_be_curve = system.domain, list[Root](), list[Root](), False
    on_borders: list[Root] = []
    for piece in ledger.while_in_time(pieces):
        guards, draft = values_of_guards(piece.guards), ledger.draft()
        own = find_meetings(system.smooth(rates_of(piece)), draft)
        ledger.adopt(one for one in draft.concerns if not one.state or _margin(system, guards, one.state[:2]) >= 0)  # type: ignore[arg-type]
        poles += [root for root in own.singular if _margin(system, guards, root.at) > -_ON_BORDER]
        inside += [root for root in own.equilibria if _margin(system, guards, root.at) > _ON_BORDER]
        on_borders += [root for root in own.equilibria if abs(_margin(system, guards, root.at)) <= _ON_BORDER]
        may_be_curve |= own.may_be_curve
    # One that lies on a border is a true equilibrium if no side moves it.
    inside += [one for one in on_borders if sum(map(one.same_as, on_borders)) > 1 or not domain.is_interior(*one.at)]
    equilibria, rests = distinct(domain, inside), dict[Root, PseudoEquilibrium]()
    for border in ledger.while_in_time(borders_of(pieces)):
        for root, point in _rests_on(system, border, ledger):
            if all(domain.gap(root.at, other.at) > _ON_BORDER for other in (*equilibria, *rests)):
                rests[root] = point
    on_jumps = {root.at: point for root, point in rests.items()}
    return Meetings(
        most_central(domain, equilibria, ledger), sorted([*distinct(domain, poles), *rests]), may_be_curve, on_jumps
    )


def _rests_on(system: System, border: Border, ledger: Ledger) -> list[tuple[Root, PseudoEquilibrium]]:
    def roots_with(*others: Expr) -> list[Root]:
        pairs = (pair for other in others for pair in meeting_pairs((border.value, other)))
        roots = [root for pair in pairs for root in pair_roots(system, pair, ledger).roots]
        roots = distinct(system.domain, wrapped_roots(system.domain, roots))
        return [root for root in roots if _margin(system, border.guards, root.at) > -_ON_BORDER]

    corners = roots_with(*border.guards) if system.domain.dimension > 1 else []
    found = [(root, _corner(system, root.at, ledger)) for root in corners]
    if is_at_rest(system, border):
        ends = (Root(*point, 0.0, 0.0) for point in tangencies(system, border))
        found += [(root, PseudoEquilibrium(*root.at, False, "", END_OF_REST)) for root in ends]
    else:
        others = [root for root in roots_with(border.wedge) if not any(map(root.same_as, corners))]
        found += [(root, _classified(system, border, root.at)) for root in others]
    return [(root, point) for root, point in found if point]


def _classified(system: System, border: Border, point: Point) -> PseudoEquilibrium | None:
    """None where the two fields point the same way."""
    roots = (*border.below, *border.above, *border.approaches, *with_jacobian((border.value, border.wedge))[2:])
    table, scales = values_at(system.tape(roots), np.array(point)), system.domain.scales
    below, above, (rising, falling), normal, slope = table.reshape(5, 2)
    still = _TANGENT * system.pace
    below, above, crossing = below / scales, above / scales, np.abs([rising, falling]) / np.hypot(*normal * scales)
    if min(np.hypot(*below), np.hypot(*above)) < still:
        return _by_probing(system, point, "boundary equilibrium", "The field on one side of the jump vanishes here.")
    if below @ above > 0:
        return None
    if crossing.max() < still:
        return _by_probing(system, point, "fused focus", "Both fields run along the jump here, in opposite ways.")
    attracts, growth = bool(rising > falling), (normal[0] * slope[1] - normal[1] * slope[0]) / (rising - falling)
    sides = f"Both fields point {'toward' if attracts else 'away from'} the jump, and cancel."
    if system.domain.dimension == 1:
        return PseudoEquilibrium(*point, attracts, sides, f"{'stable' if attracts else 'unstable'} pseudo-equilibrium")
    if abs(growth) < still:
        return _by_probing(system, point, "pseudo-saddle-node", f"{sides} The slide has no linear part.")
    kind = "pseudo-saddle" if attracts == (growth > 0) else f"{'stable' if attracts else 'unstable'} pseudo-node"
    return PseudoEquilibrium(
        *point, bool(attracts and growth < 0), f"{sides} Along it the eigenvalue is {growth:.6g}.", kind
    )


def _corner(system: System, point: Point, ledger: Ledger) -> PseudoEquilibrium | None:
    """Orbits can rest where two jumps meet, if the fields round it do not all lie in a half-plane."""
    scales = system.domain.scales[:, None]
    ring = np.array([point]).T + _BESIDE_CORNER * scales * np.array([_ROUND.real, _ROUND.imag])
    f, g = values_over(system.tape(system.rates), ring) / scales
    headings = np.sort(np.arctan2(g, f))
    if not np.diff(headings, append=headings[0] + 2 * np.pi).max() <= np.pi:
        return None
    found = _by_probing(system, point, "corner", "Two jumps meet here, and the fields round it can cancel.")
    limits = system.limits(tolerance=_TOLERANCE, steps=_STEPS)
    journeys = (system.motion_of_field.travel(start[None], limits, Itinerary(records=True)) for start in ring.T[::4])
    if any(journey.ending.stop == Stop.STUCK and journey.slides.any() for journey in journeys):
        ledger.report(Trouble.CORNER, state=point)
    return found


def _by_probing(system: System, point: Point, kind: str, reason: str) -> PseudoEquilibrium:
    domain, limits = system.domain, system.limits(tolerance=_TOLERANCE, steps=_STEPS)

    def comes_in(start: Floats) -> bool:
        end, steps = system.follow(start, limits)
        offsets = (
            np.array([np.append(steps[name][:, 0], last) for name, last in zip("xy", (end.x, end.y), strict=True)]).T
            - point
        )
        distances = np.abs(offsets / domain.scales).max(axis=1)
        early, *_, late = np.array_split(distances, min(len(distances) + 1, 8))
        if end.stop != Stop.BUDGET:
            return bool(distances[-1] < _RADIUS / 100 and distances.max() < _RADIUS**0.25)
        return bool(late.max() < _SHRUNK * early.max() < _RADIUS**0.25)

    starts = point + _RADIUS * domain.scales * np.column_stack([_ROUND.real, _ROUND.imag * (domain.dimension - 1)])[::4]
    attracts = any(comes_in(start) for start in starts if domain.contains(*start))
    words = "Orbits from nearby come in." if attracts else "No orbit from nearby was seen to come in."
    return PseudoEquilibrium(*point, attracts, f"{reason} {words}", kind)
