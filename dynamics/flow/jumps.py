"""Which switches of a field are true jumps. Across the others it is continuous, and only kinked."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.tape import Tape, bind, values_over
from dynamics.model.derivative import with_jacobian
from dynamics.model.domain import Domain
from dynamics.model.expression import Expr, X, Y, substitute
from dynamics.model.structure import Rates
from dynamics.model.switches import Frozen, frozen, mode_symbol, modes_as_formulas

_PROBES = np.random.default_rng(0).uniform(-0.5, 0.5, (2, 48)) * np.tile([1.0, 1.0, 0.1, 6.0], 12)  # in scales
_ITERATIONS = 14  # of Newton's method, onto a border
_LONGEST_MOVE = 2.0  # in scales
_ON_CURVE = 1e-12  # likewise
_CONTINUOUS = 1e-5  # of the largest rate on the curve: a square root leaves a gap this large there


def jumps_of(rates: Rates, values: Mapping[Expr, float], domain: Domain) -> Frozen | None:
    """The field with just its jumps held. None if it has none, or too many switches to tell."""
    field = frozen(rates)
    switches = enumerate(field.switches if field else ())
    doubtful = [(place, switch) for place, switch in switches if not switch.is_kink]
    nodes = [node for place, one in doubtful if field and _jumps(field, place, values, domain) for node in one.nodes]
    return frozen(rates, frozenset(nodes)) if nodes else None


def points_on(tape: Tape, domain: Domain, is_floor: bool = False) -> tuple[Floats, Floats]:
    """Some points at which a value is zero, or whole, and that value. The tape gives it and its slopes."""
    scales = domain.scales[:, None]
    points = np.array(domain.in_frame(0.5, 0.5))[:, None] + scales * _PROBES
    with np.errstate(all="ignore"):
        levels = np.round(values_over(tape, points)[0]) * is_floor
        for _ in range(_ITERATIONS):
            value, *slopes = values_over(tape, points)
            normal = slopes * scales
            moves = normal * (levels - value) / (normal**2).sum(axis=0)
            points = points + scales * np.clip(moves, -_LONGEST_MOVE, _LONGEST_MOVE)
            if (is_on := np.abs(moves).max(axis=0) < _ON_CURVE).all():
                break
    is_on &= domain.contains(*(points + _ON_CURVE * scales))
    return np.ascontiguousarray(points[:, is_on]), levels[is_on]


def _jumps(field: Frozen, place: int, values: Mapping[Expr, float], domain: Domain) -> bool:
    """One whose curve was not found counts as a jump, which is safe."""
    value, rates = _with_one_mode(field, place)
    is_floor = field.switches[place].is_floor
    points, levels = points_on(bind(with_jacobian((value,)), (X, Y), values), domain, is_floor)
    tape, upper = bind(rates, (X, Y, mode_symbol(place)), values), levels + (not is_floor)
    below, above = (values_over(tape, np.vstack([points, modes])) for modes in (upper - 1, upper))
    sizes = np.abs(np.nan_to_num(below, posinf=0.0, neginf=0.0)).max(axis=1, initial=0.0)
    elsewhere = np.array(domain.in_frame(0.5, 0.5))[:, None] + domain.scales[:, None] * _PROBES[:, ::4]
    usual = np.median(np.abs(np.nan_to_num(values_over(tape, np.vstack([elsewhere, 0 * elsewhere[0] + 1])))), axis=1)
    with np.errstate(invalid="ignore"):
        return not len(levels) or bool((np.abs(above - below) > _CONTINUOUS * np.maximum(sizes, usual)[:, None]).any())


@lru_cache(maxsize=256)
def _with_one_mode(field: Frozen, place: int) -> tuple[Expr, tuple[Expr, ...]]:
    """That switch's value, and the rates, in which every other mode follows the state."""
    formulas = modes_as_formulas(field, place)
    value, *rates = substitute([field.switches[place].value, *field.roots], formulas)
    return value, tuple(rates)
