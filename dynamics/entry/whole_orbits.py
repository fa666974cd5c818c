"""Orbits of the whole system behind a slice."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.entry.arguments import Starts, checked_starts
from dynamics.flow.events import Stop
from dynamics.flow.general.program import can_locate_jumps, program_of
from dynamics.flow.general.pulses import marks_for
from dynamics.flow.general.whole import OWN_FLOOR, Voyage, follow
from dynamics.flow.tape import Tape, bind, values_over
from dynamics.methods.drawing.orbits import ENDS
from dynamics.model.expression import TIME, Expr, evaluate, state_symbols, symbol
from dynamics.model.factors import factors
from dynamics.model.forcing import period_of
from dynamics.model.model import Model, Point
from dynamics.model.positivity import kept_positive
from dynamics.model.switches import moving_nodes
from dynamics.model.values import Parameters, parameter_values
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import WholeOrbit
from dynamics.results.sentences import doubts_of

_MOST_POINTS = 20_000  # in one orbit
_ALL_NUMBERS = 600_000  # in all of them
_FEWEST_POINTS = 50  # in one, however many there are
# The floor of a variable that others feed. With none at all, one that starts at zero could not leave it.
_DEEPEST_TROUGH = 1e-100
_TROUBLES = {Stop.BUDGET: Trouble.WHOLE_BUDGET, Stop.SINGULAR: Trouble.WHOLE_SINGULAR}
_TROUBLES |= {Stop.ENDLESS_RESETS: Trouble.WHOLE_ENDLESS_RESETS, Stop.STUCK: Trouble.WHOLE_STUCK}

# The time that is shown, in e-folding times of the eigenvalues at the start
_LEAST_SETTLING = 5.0  # of the slowest, which must be seen to settle
_MOST_SETTLING = 75.0  # likewise, after which nothing new is expected
_MOST_OF_FASTEST = 2000.0  # more would be too many wiggles to draw
_CONSERVED = 1e-6  # of the fastest: a slower eigenvalue is zero
_USUAL_TIME = 20.0  # where the start has no time scale
_PERIODS_SHOWN = 40  # of the forcing
_DIFFERENCE = 1e-8  # of a variable


class WholeOrbits(NamedTuple):
    orbits: tuple[WholeOrbit, ...]
    warnings: tuple[str, ...]


def compute_whole_orbits(
    model: Model, parameters: Parameters, *, orbits: Starts, time: float | None, seconds: float = DEFAULT_SECONDS
) -> WholeOrbits:
    """Those of compute_portrait, alone."""
    ledger = Ledger(seconds)
    found = whole_orbits(model, parameter_values(model, parameters), checked_starts(model, orbits, time), time, ledger)
    return WholeOrbits(tuple(found), tuple(doubt.message for doubt in doubts_of(ledger)))


@np.errstate(all="ignore")
def whole_orbits(
    model: Model, values: Mapping[str, float], starts: Sequence[Point], time: float | None, ledger: Ledger
) -> list[WholeOrbit]:
    """None for a model that is the whole system."""
    whole, numbers = model.whole, {symbol(name): value for name, value in values.items()}
    if whole is None or not starts:
        return []
    variables, found = state_symbols(len(whole.names)), []
    program, formulas = program_of(whole.rates, whole.resets), whole.formulas
    states = [np.array([*whole.start_at(start, values).values()]) for start in starts]
    machine = program.machine(numbers, np.zeros(len(variables)), _floor_shares(whole.rates, numbers, states))
    period = period_of(formulas, numbers)
    wave = math.inf if period is None else evaluate(period, numbers)
    duration = float(
        time or model.time or _natural_time(bind(whole.rates, variables, numbers | {TIME: 0.0}), states[0], wave)
    )
    marks = marks_for(formulas, numbers, duration, wave)
    if not marks.is_complete:
        ledger.report(Trouble.PULSES_BUDGET)
    if not can_locate_jumps(formulas) and any(node.op in ("less", "floor") for node in moving_nodes(formulas)):
        ledger.report(Trouble.TOO_MANY_JUMPS)
    points = _ALL_NUMBERS // (len(starts) * (1 + len(variables) + len(model.quantities)))
    for number, state in enumerate(states, 1):
        steps, most = budgets.WHOLE_STEPS // len(starts), min(max(points, _FEWEST_POINTS), _MOST_POINTS)
        stop, t, rows = follow(machine, state, Voyage(duration, marks, steps, most, program.size, ledger.out_of_time))
        named = dict(zip(whole.names, rows, strict=True)) | quantities_along(model, numbers, t, rows)
        found.append(WholeOrbit(t, named, ENDS.get(stop, "time")))
        if trouble := _TROUBLES.get(stop):
            ledger.report(trouble, number=number, time=float(t[-1]))
    return found


def _floor_shares(rates: Sequence[Expr], values: Mapping[Expr, float], starts: list[Floats]) -> Floats:
    """Of the most that each variable has been: below that, its error is no longer relative to its size."""
    shares = np.full(len(rates), OWN_FLOOR)
    shares[list(kept_positive(rates, values, np.flatnonzero(np.min(starts, axis=0) >= 0).tolist()))] = _DEEPEST_TROUGH
    shares[[one in factors(rate).zeros for one, rate in zip(state_symbols(len(rates)), rates, strict=True)]] = 0.0
    return shares


def quantities_along(
    model: Model, values: Mapping[Expr, float], t: Floats, states: Sequence[Floats] | Floats
) -> dict[str, Floats]:
    """`states` has a row for each variable of the whole system."""
    if not model.quantities:
        return {}
    tape = bind(tuple(model.quantities.values()), (TIME, *state_symbols(len(states))), values)
    return dict(zip(model.quantities, values_over(tape, np.array([t, *states])), strict=True))


def _natural_time(tape: Tape, state: Floats, forcing_period: float) -> float:
    if forcing_period < math.inf:
        return float(f"{_PERIODS_SHOWN * forcing_period:.1g}")
    moves = _DIFFERENCE * np.where(state == 0, np.abs(state).max() or 1.0, np.abs(state))
    field = values_over(tape, np.column_stack([state, state[:, None] + np.diag(moves)]))
    matrix = (field[:, 1:] - field[:, :1]) / moves
    rates = np.abs(np.linalg.eigvals(np.nan_to_num(matrix, posinf=0.0, neginf=0.0)))
    if not 0 < (fastest := rates.max()) < math.inf:
        return _USUAL_TIME
    slowest = rates[rates > _CONSERVED * fastest].min()
    return float(f"{np.clip(_MOST_OF_FASTEST / fastest, _LEAST_SETTLING / slowest, _MOST_SETTLING / slowest):.1g}")
