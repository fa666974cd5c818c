"""What the normal form of a BT point predicts, and the system in its coordinates (μ1, μ2)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.system import System
from dynamics.methods.continuation.arc import axis, corrected
from dynamics.methods.continuation.family import Family
from dynamics.methods.equilibria.nearby import equilibrium_near
from dynamics.methods.local.bogdanov_takens import normal_form_at, rules_round
from dynamics.methods.local.defining import fold_system
from dynamics.model.expression import Expr, symbol
from dynamics.results.diagrams import SpecialPoint, Unfolding

MU = (symbol("#μ1"), symbol("#μ2"))
NEAR_BT = 1e-2  # of the window: a loop curve starts, and stops, this far from its BT point
LOOP_RATIO = 5 / 7  # of μ2 on the homoclinic curve to μ2 on the Hopf curve, from Melnikov's integral

_LOOP_SIZES = 0.5 ** np.arange(2, 24)  # of the reach
_LOOPS_OFFERED = 7  # of other sizes, before the start is given up


class SmallLoop(NamedTuple):
    saddle: Floats
    focus: Floats
    parameters: Floats


def equilibria_beside(family: Family, point: SpecialPoint, parameters: Floats, radius: float) -> tuple[Floats, Floats]:
    """Roughly the saddle and the focus, where μ1 = −radius²."""
    bt = np.array([point.x, point.y, *point.p])
    form = normal_form_at(family, bt)
    assert point.unfolding is not None and form is not None
    guess, rules = np.append(bt[:2], parameters), rules_round(family.algebraic_rules(), np.array(point.p))
    row = corrected(fold_system(family, family.system.rates), guess, axis(len(bt), point.unfolding.along - 2), rules)
    on_fold = bt[:2] if row is None else row.state
    return on_fold + radius * form.shift, on_fold - radius * form.shift


def small_loops(family: Family, point: SpecialPoint) -> Iterator[SmallLoop]:
    """Guesses of loops beside a BT point.

    The first is just near enough for the curve to be joined to the BT point. A smaller loop is predicted better,
    and a larger one suffers less from rounding, so both are offered after it.
    """
    unfolding = point.unfolding
    assert unfolding is not None
    radii = unfolding.reach * _LOOP_SIZES
    predictions = np.column_stack(unfolding.from_mu(-(radii**2), unfolding.sign * LOOP_RATIO * radii))
    first = max(int(np.argmax((np.abs(predictions - point.p) <= NEAR_BT * family.span).all(axis=1))), 1)
    for place in sorted(range(len(radii)), key=lambda place: (abs(place - first), -place))[:_LOOPS_OFFERED]:
        parameters = predictions[place]
        flow, guesses = family.flow_at(parameters), equilibria_beside(family, point, parameters, radii[place])
        saddle, focus = (equilibrium_near(flow, *guess) for guess in guesses)
        if saddle.determinant * focus.determinant < 0:
            yield SmallLoop(saddle.at, focus.at, parameters)


def in_unfolding_coordinates(system: System, plane: tuple[Expr, ...], unfolding: Unfolding) -> System:
    """The same system with MU as its parameters. The numbers are parameters too, so one compiled field serves all."""
    numbers = [*unfolding.origin, unfolding.mu1_slope, unfolding.mu2_slope, *unfolding.fold]
    names = [symbol(f"#unfolding {index}") for index in range(len(numbers))]
    (origin_1, origin_2, mu1_slope, mu2_slope, *fold_terms), (mu1, mu2) = names, MU
    along, fold = mu2 / mu2_slope, fold_terms[-1]
    for coefficient in fold_terms[-2::-1]:
        fold = fold * along + coefficient
    across = mu1 / mu1_slope + fold
    first, second = (across, along) if unfolding.along else (along, across)
    replacements = dict(zip(plane, (origin_1 + first, origin_2 + second), strict=True))
    return system.substituted(replacements).at({**dict(zip(names, numbers, strict=True)), **dict.fromkeys(MU, 0.0)})
