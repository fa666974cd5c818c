"""Where a field is defined piecewise: its switches, and the smooth field that it is while none of them moves.

Each comparison, absolute value or floor is a *switch*. Its *mode* is a whole number: 1 where its value is positive
and else 0, or for a floor the floor itself.
"""

import zlib
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.model.expression import TIME, Expr, apply, constant, in_order, substitute, symbol
from dynamics.model.sampling import sampled

MOST_SWITCHES = 120  # a field with more is integrated as it is written
_SAMPLES = 6  # at which two switches must agree to be one
_DIGITS = 9  # to which two values must be proportional, for their switches to be one


class Switch(NamedTuple):
    value: Expr  # in the modes of the switches before it
    is_floor: bool
    nodes: tuple[Expr, ...]  # of the field as written, which it stands for
    is_kink: bool  # by its form alone, the field is continuous across it


class Frozen(NamedTuple):
    roots: tuple[Expr, ...]  # in `mode_symbol` of each switch
    switches: tuple[Switch, ...]


class Guard(NamedTuple):
    value: Expr  # positive inside its piece
    switch: int
    way: int  # the change of that switch's mode, on the way out


class Piece(NamedTuple):
    """One smooth part of a field."""

    modes: tuple[int, ...]
    roots: tuple[Expr, ...]
    guards: tuple[Guard, ...]

    def beyond(self, guard: Guard) -> tuple[int, ...]:
        return tuple(mode + guard.way * (place == guard.switch) for place, mode in enumerate(self.modes))


def mode_symbol(place: int) -> Expr:
    return symbol(f"#mode {place}")


def moving_nodes(roots: Sequence[Expr]) -> dict[Expr, None]:
    """Those that depend on the state or the time, in order."""
    moving: dict[Expr, None] = {}
    for node in in_order(roots):
        if node.varies or node is TIME or any(arg in moving for arg in node.args):
            moving[node] = None
    return moving


@lru_cache(maxsize=256)
def frozen(roots: tuple[Expr, ...], only: Collection[Expr] | None = None) -> Frozen | None:
    """With every switch held in its mode, or `only` those of these nodes. None if there are too many."""
    moving = moving_nodes(roots)
    nodes = [node for node in moving if node.op in ("less", "floor", "abs") and (only is None or node in only)]
    if len(nodes) > 2 * MOST_SWITCHES:
        return None
    finder, new = _Finder(_only_choosing_extremes(roots)), dict[Expr, Expr]()
    for node in in_order(roots) if nodes else ():
        args = tuple(new[arg] for arg in node.args)
        new[node] = finder.held(node, args) if node in nodes else node if args == node.args else apply(node.op, *args)
    if len(finder.switches) > MOST_SWITCHES:
        return None
    return Frozen(tuple(new.get(root, root) for root in roots), tuple(finder.switches))


@lru_cache(maxsize=512)
def piece_of(field: Frozen, modes: tuple[int, ...]) -> Piece:
    numbers = {mode_symbol(place): constant(mode) for place, mode in enumerate(modes)}
    values = substitute([switch.value for switch in field.switches], numbers)
    guards = []
    for place, (switch, value, mode) in enumerate(zip(field.switches, values, modes, strict=True)):
        if switch.is_floor:
            guards += [Guard(value - mode, place, -1), Guard(mode + 1 - value, place, 1)]
        else:
            guards.append(Guard(value, place, -1) if mode else Guard(-value, place, 1))
    return Piece(modes, tuple(substitute(field.roots, numbers)), tuple(guards))


def modes_as_formulas(field: Frozen, but: int | None = None) -> dict[Expr, Expr]:
    """Each switch's mode, as a function of the state."""
    modes: dict[Expr, Expr] = {}
    for place, switch in enumerate(field.switches):
        (value,) = substitute([switch.value], modes)
        if place != but:
            modes[mode_symbol(place)] = apply("floor", value) if switch.is_floor else apply("less", 0, value)
    return modes


def _only_choosing_extremes(roots: Sequence[Expr]) -> set[Expr]:
    """The comparisons that serve only a min or a max."""
    extremes, others = set[Expr](), set(roots)
    for node in in_order(roots):
        is_extreme = node.op == "select" and node.args[0].op == "less" and set(node.args[0].args) == set(node.args[1:])
        extremes.update(node.args[:1] if is_extreme else ())
        others.update(node.args[is_extreme:])
    return extremes - others


class _Finder:
    """sign(y), y > 0 and |2y| all share one switch."""

    def __init__(self, extremes: set[Expr]) -> None:
        self.switches: list[Switch] = []
        self._extremes = extremes
        self._known: dict[object, tuple[int, float]] = {}  # each switch's place, and the sign of its first sample

    def held(self, node: Expr, args: tuple[Expr, ...]) -> Expr:
        is_floor, is_kink = node.op == "floor", node.op == "abs" or node in self._extremes
        value = args[1] - args[0] if node.op == "less" else args[0]
        key, sign = (value, 1.0) if is_floor else _shape_of(value)
        place, own_sign = self._known.setdefault((is_floor, key), (len(self.switches), sign))
        if place == len(self.switches):
            self.switches.append(Switch(value, is_floor, (), True))
        old = self.switches[place]
        self.switches[place] = old._replace(nodes=(*old.nodes, node), is_kink=old.is_kink and is_kink)
        mode = mode_symbol(place) if sign == own_sign else 1 - mode_symbol(place)
        return (2 * mode - 1) * value if node.op == "abs" else mode


def _shape_of(value: Expr) -> tuple[object, float]:
    """What it shares with its multiples, and its sign at one sample."""
    symbols = {node: _samples_of(node) for node in in_order([value]) if node.op == "symbol"}
    (samples,) = sampled([value], symbols, _SAMPLES)
    if not (np.isfinite(samples[0]) and samples[0]):
        return value, 1.0
    return tuple(f"{ratio:.{_DIGITS}g}" for ratio in samples / samples[0]), float(np.sign(samples[0]))


@lru_cache(maxsize=1024)
def _samples_of(name: Expr) -> Floats:
    """The first is positive, where most formulas are defined."""
    values = np.random.default_rng(zlib.crc32(name.name.encode())).uniform(-2.0, 2.0, _SAMPLES)
    return np.append(0.5 + abs(values[0]) / 2, values[1:])
