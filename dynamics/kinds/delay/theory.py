"""Stability and Hopf points of a delay equation: where the number of unstable roots changes by a pair.

The unknowns of a Hopf point are the state, the frequency and the parameters.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.kinds.delay.winding import UNCOUNTED, unstable_count
from dynamics.methods.continuation.arc import Arc, Cut, Row, axis, corrected
from dynamics.methods.continuation.family import Family, Unknown
from dynamics.methods.continuation.problem import Rules
from dynamics.methods.local.algebraic import Algebraic
from dynamics.methods.local.defining import DETERMINANT, Pair, algebraic, evaluate_at, spectrum_of, values_at_point
from dynamics.methods.local.lyapunov import HopfCoefficients, derivatives_at, hopf_coefficients
from dynamics.methods.local.theory import HopfEvent, HopfPieces, LocalTheory
from dynamics.model.characteristic import hopf_conditions
from dynamics.model.expression import X_DELAYED, Y_DELAYED, X, Y, symbol
from dynamics.results.diagrams import Stability
from dynamics.results.doubts import Trouble

FREQUENCY = 2  # its place among the unknowns
_OMEGA = symbol("#frequency")
_LEAST_FREQUENCY = 1e-4  # of the equilibrium's own rate; a Hopf curve ends here
_FREQUENCY_BESIDE_BT = 1e-3  # likewise, where one is started
_WITHIN_STEP = 0.501  # of its length, from its middle
_COINCIDENT = 1e-7  # of the scales of the unknowns


class Spectrum(NamedTuple):
    unstable: int  # roots, or UNCOUNTED
    frequencies: Floats  # near which a root may lie on the axis
    clearance: float = np.inf  # the least |χ| there


class DelayTheory(LocalTheory):
    def stability(self, family: Family, row: Row) -> Stability:
        ((unstable, *_),) = spectra_at(family, row.point[None])
        if unstable == UNCOUNTED:
            return "neutral"
        is_saddle = unstable % 2 and family.domain.dimension > 1
        return "stable" if not unstable else "saddle" if is_saddle else "unstable"

    def hopf_events(self, family: Family, pair: Pair, branch: Arc) -> list[HopfEvent]:
        spectra, events = spectra_at(family, branch.points), []
        uncounted = (point for row, point in enumerate(branch.points) if _hides_crossing(branch, spectra, row))
        if (place := next(filter(family.holds, uncounted), None)) is not None:
            family.report(Trouble.ROOTS_UNCOUNTED, place)
        for step, (before, after) in enumerate(pairwise(spectra)):
            if UNCOUNTED in (before.unstable, after.unstable):
                continue
            if before.unstable == after.unstable and not _may_cross_twice(spectra, step):
                continue
            if family.ledger.out_of_time():
                break
            points = list(self._hopf_points_in(family, pair, branch, step, before, after))
            if before.unstable == after.unstable and len(points) % 2:
                continue  # it is a neighbouring step's
            real_roots = int(branch.monitors[step, DETERMINANT] * branch.monitors[step + 1, DETERMINANT] <= 0)
            if abs(after.unstable - before.unstable) > 2 * len(points) + real_roots and family.holds(
                branch.points[step]
            ):
                family.report(Trouble.POINT_NOT_LOCATED, branch.points[step], "H")
            for point in points:
                events.append(HopfEvent(Cut(step, branch.row(step)._replace(point=np.delete(point, FREQUENCY))), point))
        return events

    def hopf_unknowns(self, family: Family, point: Floats, frequency: float | None) -> Floats:
        return np.insert(point, FREQUENCY, frequency or _FREQUENCY_BESIDE_BT * _own_rate(family, point))

    def hopf_system(self, family: Family, pair: Pair, near: Floats) -> tuple[Algebraic, Rules]:
        """f = g = 0 and χ(iω) = 0, where χ(λ) = det(λ − A − B·e^(−λτ)). The frequency ω is one more unknown."""
        system, rate = family.system, _own_rate(family, near)
        problem = algebraic(family, (*pair, *hopf_conditions(system.equations, system.delay, _OMEGA)), (_OMEGA,))
        return problem, family.algebraic_rules(extra=[Unknown(rate, _LEAST_FREQUENCY * rate, np.inf)])

    def hopf_pieces(self, family: Family, curve: Arc) -> HopfPieces:
        return HopfPieces([curve], [])

    def hopf_coefficients(self, family: Family, points: Floats) -> HopfCoefficients:
        return delayed_hopf_coefficients(family, points)

    def higher_coefficients(self, family: Family, kind: str, point: Floats) -> dict[str, float]:
        return {}

    def _hopf_points_in(
        self, family: Family, pair: Pair, branch: Arc, step: int, before: Spectrum, after: Spectrum
    ) -> Iterator[Floats]:
        """The system is square for one parameter, so a dummy parameter makes it a curve to correct onto."""
        first, second = branch.points[step : step + 2]
        problem, rules = self.hopf_system(family.with_dummy(), pair, np.append(first, 0.0))
        middle, reach = (first + second) / 2, _WITHIN_STEP * np.linalg.norm((second - first) / branch.rules.scale)
        found: list[Floats] = []
        for start, spectrum in ((first, before), (second, after)):
            for omega in spectrum.frequencies:
                guess = np.append(np.insert(start, FREQUENCY, omega), 0.0)
                row = corrected(problem, guess, axis(len(guess), -1), rules)
                if row is None or abs(row.point[FREQUENCY]) < rules.low[FREQUENCY]:
                    continue
                point = row.point[:-1].copy()
                point[FREQUENCY] = abs(point[FREQUENCY])
                is_in_step = np.linalg.norm((np.delete(point, FREQUENCY) - middle) / branch.rules.scale) <= reach
                if is_in_step and not any(
                    (np.abs(point - old) < _COINCIDENT * rules.scale[:-1]).all() for old in found
                ):
                    found.append(point)
                    yield point


def _may_cross_twice(spectra: list[Spectrum], step: int) -> bool:
    """Whether a pair of roots comes so near the axis, and so fast, that it may cross and return within the step."""
    around = [spectrum.clearance for spectrum in spectra[max(step - 1, 0) : step + 3]]
    changes = [abs(after - before) for before, after in pairwise(around) if math.isfinite(before + after)]
    return min(spectra[step].clearance, spectra[step + 1].clearance) < max(changes, default=0.0)


def _hides_crossing(branch: Arc, spectra: list[Spectrum], row: int) -> bool:
    """At a fold a root lies on the axis and spoils the count, but then the rows on each side tell all."""
    if spectra[row].unstable != UNCOUNTED:
        return False
    if not 0 < row < len(spectra) - 1 or UNCOUNTED in (spectra[row - 1].unstable, spectra[row + 1].unstable):
        return True
    real_roots = int(branch.monitors[row - 1, DETERMINANT] * branch.monitors[row + 1, DETERMINANT] <= 0)
    return abs(spectra[row + 1].unstable - spectra[row - 1].unstable) > real_roots


def spectra_at(family: Family, points: Floats) -> list[Spectrum]:
    values = evaluate_at(family, (*spectrum_of(family.system).coefficients, family.system.delay), points).T.copy()
    return [
        Spectrum(*unstable_count(row[:-1], max(row[-1], 0.0), budgets.DELAY_WINDING_STEPS))
        if np.isfinite(row).all()
        else Spectrum(UNCOUNTED, row[:0])
        for row in values
    ]


def delayed_hopf_coefficients(family: Family, points: Floats) -> HopfCoefficients:
    derivatives = derivatives_at(family, (X, Y, X_DELAYED, Y_DELAYED), points)
    return hopf_coefficients(derivatives, points[:, FREQUENCY], family.domain.dimension)


def _own_rate(family: Family, point: Floats) -> float:
    spectrum = spectrum_of(family.system)
    present, delayed = np.abs(values_at_point(family, (*spectrum.present, *spectrum.delayed), point)).reshape(2, -1)
    a, b, c, d = present + delayed
    return float(max(a, d) + np.sqrt(b * c))
