"""From formulas to the functions that the general integrator calls."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.dop853 import STAGES
from dynamics.flow.general.machine import DETAILS_OF_SWITCH, MEMORY, ROW_COUNT, Machine, Role
from dynamics.flow.native import array_functions
from dynamics.flow.steps import DEGREE
from dynamics.model.derivative import along, jacobian
from dynamics.model.expression import ONE, TIME, ZERO, Expr, X, Y, apply, in_order, state_symbols, substitute, symbol
from dynamics.model.model import Reset
from dynamics.model.switches import Frozen, Switch, frozen, mode_symbol

_CHOSEN = symbol("#chosen")
_AREA = symbol("#area")
_TANGENTS = tuple(symbol(f"#tangent {place}") for place in range(4))
_LARGEST_WITH_SWITCHES = 5000  # operations; the field of a slide is several times as large
_TESTS = 2  # that end a slide


class Program:
    """Two rates make a planar one, which also follows areas and tangents."""

    def __init__(self, rates: tuple[Expr, ...], resets: tuple[Reset, ...]) -> None:
        roots = (*rates, *(reset.condition for reset in resets))
        field = frozen(roots) if can_locate_jumps(roots) else None
        field = field or Frozen(roots, ())
        self.variables, self.is_planar = state_symbols(len(rates)), len(rates) == len((X, Y))
        self._rates, self._switches = field.roots[: len(rates)], field.switches
        self._values = [*(switch.value for switch in field.switches), *field.roots[len(rates) :]]
        self.roles = np.array([*map(_role_of_switch, field.switches), *map(_role_of_reset, resets)], np.int64)
        self._sliders = [place for place, one in enumerate(field.switches) if one.value.varies and not one.is_kink]
        self.can_slide = bool(self._sliders)
        self.guards = len(self._values) + _TESTS * self.can_slide

        modes = [*map(mode_symbol, range(self.guards)), _CHOSEN]
        recorded = [*self.variables, _AREA] if self.is_planar else [*self.variables]
        self._state = [*recorded, TIME, *modes[:-1], *(_TANGENTS if self.is_planar else ())]
        outputs = [
            self._row(self._rates, [ZERO] * _TESTS if self.can_slide else []),
            self._row(*self._slide()) if self._sliders else [],
            [detail for value in self._values for detail in self._details(value)],
            self._jump(resets),
        ]
        own = {*self._state, _CHOSEN}
        leaves = (node for roots in outputs for node in in_order(roots) if node.op == "symbol" and node not in own)
        self.parameters = tuple(dict.fromkeys(leaves))
        # In the state a switch has its value, which no formula reads. Its symbol stands for its mode.
        state = [ZERO if name in modes else name for name in self._state]
        self._code = array_functions(outputs, state, [*modes, *self.parameters])
        self.size = len(in_order(outputs[0]))

    def machine(self, values: Mapping[Expr, float], floors: Floats, floor_shares: Floats) -> Machine:
        """A machine is scratch space, so each thread makes its own."""
        width, count = len(self._state), len(self.variables)
        longest = max(width + self.guards, DETAILS_OF_SWITCH * self.guards, count + len(_TANGENTS))
        return Machine(
            code=self._code,
            roles=self.roles,
            slots=np.array([0.0] * (self.guards + 1) + [values[name] for name in self.parameters]),
            variables=count,
            time=self._state.index(TIME),
            guards=self.guards,
            has_sliding=self.can_slide,
            floors=floors,
            floor_shares=floor_shares,
            state=np.zeros(width),
            peaks=np.zeros(width),
            stages=np.zeros((STAGES, width + self.guards)),
            points=np.zeros((STAGES, width)),
            terms=np.zeros((DEGREE, width)),
            rows=np.zeros((ROW_COUNT, longest)),
            memory=np.zeros(1, MEMORY),
        )

    def slot_of(self, parameter: Expr) -> int | None:
        return self.guards + 1 + self.parameters.index(parameter) if parameter in self.parameters else None

    def _change(self, roots: Sequence[Expr], rates: Sequence[Expr]) -> list[Expr]:
        return along(roots, dict(zip(self.variables, rates, strict=True)) | {TIME: ONE})

    def _row(self, rates: Sequence[Expr], tests: Sequence[Expr]) -> list[Expr]:
        guards = [*self._values, *tests]
        if not self.is_planar:
            return [*rates, ONE, *self._change(guards, rates), *guards]
        (a, b, c, d), (xx, xy, yx, yy) = jacobian(rates, (X, Y)), _TANGENTS
        tangents = a * xx + b * yx, a * xy + b * yy, c * xx + d * yx, c * xy + d * yy
        return [*rates, a + d, ONE, *self._change(guards, rates), *tangents, *guards]

    def _slide(self) -> tuple[list[Expr], list[Expr]]:
        """Filippov's field on the chosen switch, whose mode is the lower one; and how fast each side crosses it."""
        value = _choice({place: self._values[place] for place in self._sliders})
        raised = {mode_symbol(place): mode_symbol(place) + _is_chosen(place) for place in self._sliders}
        below, above = self._rates, substitute(self._rates, raised)
        (rising,), (falling,) = self._change([value], below), self._change([value], above)
        pairs = zip(below, above, strict=True)
        rates = [low if low is high else (rising * high - falling * low) / (rising - falling) for low, high in pairs]
        return rates, [rising, falling]

    def _details(self, value: Expr) -> list[Expr]:
        return [_size_of_terms(value), *(jacobian([value], (X, Y)) if self.is_planar else (ZERO, ZERO))]

    def _jump(self, resets: Sequence[Reset]) -> list[Expr]:
        """The state after the chosen reset, and in the plane its Jacobian."""
        first = len(self._switches)
        columns = zip(*(reset.values for reset in resets), strict=True)
        values = [_choice(dict(enumerate(column, first))) for column in columns]
        return values + (jacobian(values, (X, Y)) if self.is_planar else [])


@lru_cache(maxsize=64)
def program_of(rates: tuple[Expr, ...], resets: tuple[Reset, ...] = ()) -> Program:
    return Program(rates, resets)


@lru_cache(maxsize=64)
def can_locate_jumps(roots: tuple[Expr, ...]) -> bool:
    return len(in_order(roots)) <= _LARGEST_WITH_SWITCHES and frozen(roots) is not None


def _role_of_switch(switch: Switch) -> Role:
    return Role.FLOOR if switch.is_floor else Role.KINK if switch.is_kink else Role.JUMP


def _role_of_reset(reset: Reset) -> Role:
    return Role.WALL if reset.is_wall else Role.RESET if reset.condition.varies else Role.ALARM


def _is_chosen(place: int) -> Expr:
    return apply("less", apply("abs", _CHOSEN - place), 0.5)


def _choice(options: Mapping[int, Expr]) -> Expr:
    (_, result), *others = options.items()
    for place, option in others:
        result = apply("select", _is_chosen(place), option, result)
    return result


def _size_of_terms(value: Expr) -> Expr:
    """Which sets the rounding of a sum."""
    sizes: dict[Expr, Expr] = {}
    for node in in_order([value]):
        is_sum = node.op in ("add", "sub", "neg")
        sizes[node] = sum((sizes[arg] for arg in node.args), ZERO) if is_sum else apply("abs", node)
    return sizes[value]
