"""Stability and Hopf points of an ordinary planar equation, from the trace and the determinant."""

import numpy as np

from dynamics.arrays import Floats
from dynamics.kinds.planar.blow_up import blow_up
from dynamics.methods.continuation.arc import Arc, Row
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import NOISE, Rules
from dynamics.methods.equilibria.linear import Matrix
from dynamics.methods.equilibria.normal_forms import local_field, lyapunov_coefficients, rotation_basis
from dynamics.methods.local.algebraic import Algebraic
from dynamics.methods.local.branch_events import located_zeros
from dynamics.methods.local.defining import DETERMINANT, TRACE, Pair, algebraic, spectrum_of
from dynamics.methods.local.folds import cubic_coefficient, fold_at
from dynamics.methods.local.lyapunov import HopfCoefficients, derivatives_at, hopf_coefficients
from dynamics.methods.local.theory import HopfEvent, HopfPieces, LocalTheory
from dynamics.model.expression import X, Y
from dynamics.results.diagrams import Stability
from dynamics.results.doubts import Trouble

_CLEAR_DETERMINANT = 1e3 * NOISE  # with less, a zero trace is a BT point
_NO_NONLINEARITY = 1e-14  # l1 times the square of an amplitude of one scale
_ASSUMED_CLEARANCE = 0.01  # in scales, round an equilibrium whose Jacobian is zero


class PlanarTheory(LocalTheory):
    def stability(self, family: Family, row: Row) -> Stability:
        determinant, trace = row.monitors[DETERMINANT], row.monitors[TRACE]
        if determinant < -NOISE:
            return "saddle"
        if determinant > NOISE and abs(trace) > NOISE:
            return "stable" if trace < 0 else "unstable"
        if determinant == 0 == trace:
            x, y = row.state.tolist()
            attracts = blow_up(family.at(row.point), (x, y), _ASSUMED_CLEARANCE).attracts
            return "neutral" if attracts is None else "stable" if attracts else "unstable"
        return "neutral"

    def hopf_events(self, family: Family, pair: Pair, branch: Arc) -> list[HopfEvent]:
        zeros = branch.zeros(TRACE, family.ledger)
        for row in zeros.missed:
            if row.monitors[DETERMINANT] > _CLEAR_DETERMINANT and family.holds(row.point):
                family.report(Trouble.POINT_NOT_LOCATED, row.point, "H")
        return [
            HopfEvent(cut, cut.row.point, "H" if cut.row.monitors[DETERMINANT] > _CLEAR_DETERMINANT else "BT")
            for cut in zeros.located
            if cut.row.monitors[DETERMINANT] > -_CLEAR_DETERMINANT
        ]

    def hopf_unknowns(self, family: Family, point: Floats, frequency: float | None) -> Floats:
        return point

    def hopf_system(self, family: Family, pair: Pair, near: Floats) -> tuple[Algebraic, Rules]:
        """f = g = 0 and tr J = 0. The curve runs on through BT points as neutral saddles, whose monitor is negative."""
        spectrum = spectrum_of(family.system)
        problem = algebraic(family, (*pair, spectrum.series[1], spectrum.determinant_test))
        return problem, family.algebraic_rules(watched=1)

    def hopf_pieces(self, family: Family, curve: Arc) -> HopfPieces:
        cuts = located_zeros(family, curve, DETERMINANT, "BT")
        pieces = [piece for piece in curve.cut(cuts) if piece.rough_middle().monitors[DETERMINANT] > 0]
        return HopfPieces(pieces, [cut.row.point for cut in cuts])

    def hopf_coefficients(self, family: Family, points: Floats) -> HopfCoefficients:
        return planar_hopf_coefficients(family, points)

    def higher_coefficients(self, family: Family, kind: str, point: Floats) -> dict[str, float]:
        if kind == "CP":
            fold = fold_at(family, point)
            return {} if fold is None else {"c": cubic_coefficient(family, point, fold)}
        system, state = family.at(point), point[:2]
        matrix = Matrix.of(system.jacobian_at(state))
        basis = rotation_basis(matrix.a, matrix.b, float(np.sqrt(matrix.determinant)))
        _, second, _ = lyapunov_coefficients(local_field(system, state, basis))
        return {"l2": float(second)}


def planar_hopf_coefficients(family: Family, points: Floats) -> HopfCoefficients:
    derivatives = derivatives_at(family, (X, Y), points)
    a, b, c, d = derivatives.first.reshape(-1, 4).T
    found = hopf_coefficients(derivatives, np.sqrt(a * d - b * c))
    # Where one parameter multiplies the damping and the nonlinearity alike, l1 is only that parameter's rounding.
    at_one_scale = np.abs(found.l1) / (np.abs(found.vectors / family.domain.scales) ** 2).sum(axis=1)
    return found._replace(l1=np.where(at_one_scale < _NO_NONLINEARITY, 0.0, found.l1))
