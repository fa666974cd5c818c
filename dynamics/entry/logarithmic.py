"""Diagrams for logarithmic axes.

A curve is exact to a share of its window, which on such an axis would leave the lower decades a guess. So the
logarithm takes the parameter's place in the equations, and the results are carried back.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.errors import InputError
from dynamics.methods.continuation.family import Family
from dynamics.model.expression import constant, substitute, symbol
from dynamics.model.model import Box
from dynamics.model.names import name_symbol
from dynamics.results.diagrams import Branches, Curve, Diagram, Pair, Regions, SpecialPoint

# `log` names the logarithmic axes: "x" the horizontal one, "y" the vertical one, or "xy".
LOG_CHOICES = ("", "x", "y", "xy")
_DECADES = 3  # shown of a range that reaches zero

Change = Callable[[Floats], Floats]


def positive_range(low: float, high: float) -> Pair:
    if not high > 0:
        raise InputError("A logarithmic axis needs positive limits. Type some, or make the axis linear.", key="log")
    return (low if low > 0 else high / 10**_DECADES), high


def positive_box(box: Box, log: str) -> Box:
    across, up = (positive_range(*span) if name in log else span for name, span in (("x", box[:2]), ("y", box[2:])))
    return (*across, *up)


def in_logarithms(family: Family, log: str) -> Family:
    system, free, low, high = family.system, list(family.free), family.low.copy(), family.high.copy()
    for place in (place for place, name in enumerate("xy"[: len(free)]) if name in log):
        exponent = symbol(f"#log₁₀ {name_symbol(free[place].name)}")
        f, g, delay = substitute([*system.equations, system.delay], {free[place]: constant(10) ** exponent})
        low[place], high[place] = np.log10(positive_range(low[place], high[place]))
        system = replace(system, equations=(f, g), values={**system.values, exponent: float(high[place])}, delay=delay)
        free[place] = exponent
    return replace(family, system=system, free=tuple(free), low=low, high=high) if log else family


class Rescaling:
    """Carries results from the logarithms to the parameters, or with `inverse` the other way."""

    def __init__(self, log: str, *, inverse: bool = False) -> None:
        self._log, self._inverse = log, inverse
        change: Change = np.log10 if inverse else lambda values: 10.0**values
        self._first, self._second = (change if name in log else np.asarray for name in "xy")

    def point(self, at: Pair) -> Pair:
        return float(self._first(np.array(at[0]))), float(self._second(np.array(at[1])))

    def box(self, box: Box) -> Box:
        (left, bottom), (right, top) = self.point((box[0], box[2])), self.point((box[1], box[3]))
        return left, right, bottom, top

    def curve(self, curve: Curve) -> Curve:
        back = Rescaling(self._log, inverse=not self._inverse)

        def snap(p1: float, p2: float, hold: int | None = None) -> Pair | None:
            landed = curve.snap and curve.snap(*back.point((p1, p2)), hold)
            return self.point(landed) if landed else None

        return replace(curve, p1=self._first(curve.p1), p2=self._second(curve.p2), snap=snap if curve.snap else None)

    def diagram(self, diagram: Diagram) -> Diagram:
        """An unfolding is of the coordinates that it was made in, so it is left behind."""
        points = (replace(one, p=self.point((one.p[0], one.p[1])), unfolding=None) for one in diagram.points)
        curves = tuple(map(self.curve, diagram.curves))
        return replace(diagram, window=self.box(diagram.window), curves=curves, points=tuple(points))

    def regions(self, regions: Regions) -> Regions:
        legend = tuple(replace(one, at=self.point(one.at), window=self.box(one.window)) for one in regions.legend)
        p1, p2, curves = self._first(regions.p1), self._second(regions.p2), tuple(map(self.curve, regions.curves))
        return replace(regions, p1=p1, p2=p2, legend=legend, curves=curves)

    def branches(self, branches: Branches) -> Branches:
        def moved(point: SpecialPoint) -> SpecialPoint:
            return replace(point, p=tuple(self._first(np.array(point.p)).tolist()))

        low, high = self._first(np.array(branches.range)).tolist()
        return replace(
            branches,
            range=(low, high),
            equilibria=tuple(replace(one, p=self._first(one.p)) for one in branches.equilibria),
            cycles=tuple(replace(one, p=self._first(one.p)) for one in branches.cycles),
            points=tuple(map(moved, branches.points)),
        )
