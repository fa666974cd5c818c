"""Every limit cycle but a rotation surrounds a point of positive index, so it crosses a ray from that point."""

import numpy as np

from dynamics import budgets
from dynamics.flow.system import System
from dynamics.kinds.planar.cycles.findings import OUTWARD, Findings
from dynamics.kinds.planar.cycles.ray_scan import is_lost_at_line, scan_ray
from dynamics.kinds.planar.cycles.rays import innermost_place, length_of_rays, sections_along_ray, thinness
from dynamics.kinds.planar.cycles.return_map import FAR_IN_WHOLE, ReturnMap
from dynamics.kinds.planar.cycles.rotations import find_rotations
from dynamics.kinds.planar.landmarks import Centre, Landmarks
from dynamics.methods.equilibria.enclosure import enclose
from dynamics.methods.equilibria.site import Site
from dynamics.model.derivative import with_jacobian
from dynamics.model.expression import X, Y, in_order
from dynamics.model.sampling import sampled
from dynamics.model.structure import has_jumps, pole_factors
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger

_EVERYWHERE = 1e9  # scales, far beyond any orbit that is followed
_SAMPLES = 40  # at which an identity is tried. One that fails does so almost everywhere
_CANCELS = 1e-13  # of the terms of a divergence
_CLEAR_OF_TANGENCY = 1e-3  # of a place; nearer, an orbit may graze the ray


def find_cycles(system: System, sites: list[Site], landmarks: Landmarks, ledger: Ledger) -> Findings:
    found = Findings()
    divergence = _sign_of_divergence(system) if landmarks.centres else 0
    # Where areas grow everywhere, nearly every orbit must leave any bounded set.
    found.spirals_out = divergence > 0 and not system.domain.has_edges
    for centre in [] if divergence else landmarks.centres:
        if not ledger.out_of_time():
            site = sites[centre.place] if centre.place < len(sites) else None
            _search_ray(system, centre, site, landmarks, found, ledger)
    if system.domain.angles:
        find_rotations(system, [site.at for site in sites], landmarks, found, ledger)
    return found


def _search_ray(
    system: System, centre: Centre, site: Site | None, landmarks: Landmarks, found: Findings, ledger: Ledger
) -> None:
    domain = system.domain
    start, length = innermost_place(domain, site, centre.at), length_of_rays(domain)
    end = FAR_IN_WHOLE if domain.is_whole else length
    for order, section in enumerate(sections_along_ray(system, centre.at, start)):
        if order == budgets.RAY_STRETCHES:
            ledger.report(Trouble.CYCLES_BUDGET, state=centre.at)
            break
        low, high = section.low * (1 + _CLEAR_OF_TANGENCY), section.high * (1 - _CLEAR_OF_TANGENCY)
        return_map = ReturnMap(system, section, thinness(domain, site), landmarks)
        scan = scan_ray(return_map, max(low, start), min(high, end), length, ledger)
        found.read(scan, centre.place)
        if order == 0 and site is not None:
            found.read_innermost(scan, centre.place, site.equilibrium.attracts is not False)
        if scan.cut_short and not _is_conservative(system):
            ledger.report(Trouble.CYCLES_BUDGET, state=centre.at)
        if is_lost_at_line(scan) and not _is_conservative(system):
            ledger.report(Trouble.NEAR_INVARIANT_LINE, state=centre.at)
        for place in scan.unresolved:
            ledger.report(Trouble.UNRESOLVED_CYCLE, state=return_map.point(place))
        if scan.escaped or not scan.samples or scan.samples[-1].place >= min(domain.search_width, length):
            outermost = scan.samples[-1] if scan.samples else None
            found.spirals_out |= bool(outermost and outermost.place >= length and outermost.sign == OUTWARD)
            break


def _sign_of_divergence(system: System) -> int:
    """0 unless the field is smooth everywhere, and it has one sign. Then, by Bendixson, there is no cycle."""
    if has_jumps(system.rates) or pole_factors(system.rates):
        return 0
    f, g, a, _, _, d = with_jacobian(system.rates)
    reach = _EVERYWHERE * system.domain.scales
    low = system.domain.clipped(*-reach)
    bounds = enclose(system.tape([a + d, f, g]), (low + reach) / 2, (reach - low) / 2)
    return int(bounds.low[0] > 0) - int(bounds.high[0] < 0) if bounds.is_smooth else 0


def _is_conservative(system: System) -> bool:
    """No cycle is isolated if the field keeps areas, or does once it is divided by x y, as in Lotka-Volterra.

    An analytic divergence that vanishes at random points vanishes everywhere.
    """
    if has_jumps(system.rates) or any(node.op == "abs" for node in in_order(system.rates)):
        return False
    x, y = np.random.default_rng(0).uniform(0.1, 2.0, (2, _SAMPLES)) * system.domain.scales[:, None]
    f, g, a, _, _, d = sampled(with_jacobian(system.rates), {**system.values, X: x, Y: y}, _SAMPLES)
    divergences = [np.array([a, d])]
    if all(system.invariant_axes):
        divergences.append(np.array([a, d, -f / x, -g / y]))
    return any((np.abs(terms.sum(axis=0)) <= _CANCELS * np.abs(terms).sum(axis=0)).all() for terms in divergences)
