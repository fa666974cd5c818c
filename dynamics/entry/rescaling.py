"""Diagrams for logarithmic or slanted axes, or for axes that show two combinations of the parameters.

A curve is exact to a share of its window, which would leave the lower decades, or a thin slanted band, a guess. So
what the axes show takes the parameters' place in the equations, and the results are carried back.
"""

from dataclasses import dataclass, replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.errors import InputError
from dynamics.methods.continuation.family import Family
from dynamics.model.expression import Expr, constant, symbol
from dynamics.model.model import Box
from dynamics.model.names import name_symbol
from dynamics.results.diagrams import Branches, Curve, Diagram, Number, Pair, Regions, SpecialPoint

# `log` names the logarithmic axes: "x" the horizontal one, "y" the vertical one, or "xy".
LOG_CHOICES = ("", "x", "y", "xy")
_DECADES = 3  # shown of a range that reaches zero
_SLOPE = symbol("#slope")

Slant = tuple[float, float, float]  # the vertical axis shows y − slope·x, from low to high


def positive_range(low: float, high: float) -> Pair:
    if not high > 0:
        raise InputError("A logarithmic axis needs positive limits. Type some, or make the axis linear.", key="log")
    return (low if low > 0 else high / 10**_DECADES), high


def positive_box(box: Box, log: str) -> Box:
    across, up = (positive_range(*span) if name in log else span for name, span in (("x", box[:2]), ("y", box[2:])))
    return (*across, *up)


@dataclass(frozen=True)
class Affine:
    """Axes that show matrix·(p1, p2) + offset."""

    titles: tuple[str, str]
    matrix: tuple[float, float, float, float]  # row by row
    offset: Pair
    window: Box

    def to_axes(self, first: Number, second: Number) -> tuple[Number, Number]:
        a, b, c, d = self.matrix
        return a * first + b * second + self.offset[0], c * first + d * second + self.offset[1]

    def to_parameters(self, across: Number, up: Number) -> tuple[Number, Number]:
        (a, b, c, d), across, up = self.matrix, across - self.offset[0], up - self.offset[1]
        return (d * across - b * up) / (a * d - b * c), (a * up - c * across) / (a * d - b * c)


@dataclass(frozen=True)
class Rescaling:
    """It is logarithmic, slanted or affine, and only one of them. With none it changes nothing, and is false."""

    log: str = ""
    slant: Slant | None = None
    affine: Affine | None = None

    def __bool__(self) -> bool:
        return bool(self.log or self.slant or self.affine)

    @property
    def slope(self) -> float:
        return self.slant[0] if self.slant else 0.0

    def family(self, family: Family) -> Family:
        """The same equations, with what the axes show as their free parameters."""
        free, low, high = list(family.free), family.low.copy(), family.high.copy()
        names, replacements = [name_symbol(one.name) for one in free], dict[Expr, Expr]()
        for place in (place for place, axis in enumerate("xy"[: len(free)]) if axis in self.log):
            free[place] = symbol(f"#log₁₀ {names[place]}")
            replacements[family.free[place]] = constant(10) ** free[place]
            low[place], high[place] = np.log10(positive_range(low[place], high[place]))
        if self.slant:
            free[1] = symbol(f"#{names[1]} {'−' if self.slope > 0 else '+'} {abs(self.slope):.15g} {names[0]}")
            replacements[family.free[1]] = free[1] + _SLOPE * free[0]
            _, low[1], high[1] = self.slant
        numbers = {_SLOPE: self.slope}
        if self.affine:
            free = [symbol(f"#{title}") for title in self.affine.titles]
            low, high = np.reshape(np.array(self.affine.window, float), (2, 2)).T.copy()
            # The inverse map is in symbols too, so that one compiled field serves every value of the other parameters.
            origin, right, above = np.transpose(self.affine.to_parameters(np.array([0.0, 1, 0]), np.array([0.0, 0, 1])))
            for place, parameter in enumerate(family.free):
                terms = [symbol(f"#affine {place} {term}") for term in range(3)]
                weights = (origin[place], right[place] - origin[place], above[place] - origin[place])
                numbers |= dict(zip(terms, map(float, weights), strict=True))
                replacements[parameter] = terms[0] + terms[1] * free[0] + terms[2] * free[1]
        if not replacements:
            return family
        values = {**dict(zip(free, high.tolist(), strict=True)), **numbers, **family.system.values}
        system = replace(family.system.substituted(replacements), values=values)
        return replace(family, system=system, free=tuple(free), low=low, high=high)

    def to_parameters(self, first: Number, second: Number) -> tuple[Number, Number]:
        if self.affine:
            return self.affine.to_parameters(first, second)
        second = 10.0**second if "y" in self.log else second + self.slope * first
        return 10.0**first if "x" in self.log else first, second

    def from_parameters(self, first: Number, second: Number) -> tuple[Number, Number]:
        if self.affine:
            return self.affine.to_axes(first, second)
        second = np.log10(second) if "y" in self.log else second - self.slope * first
        return np.log10(first) if "x" in self.log else first, second

    def curve(self, curve: Curve, *, to_parameters: bool = True) -> Curve:
        """Or the other way. Its `snap` holds what an axis shows."""
        there, back = (self.to_parameters, self.from_parameters)[:: 1 if to_parameters else -1]

        def snap(p1: float, p2: float, hold: int | None = None) -> Pair | None:
            landed = curve.snap and curve.snap(*back(p1, p2), hold)
            return there(*landed) if landed else None

        p1, p2 = there(curve.p1, curve.p2)
        return replace(curve, p1=p1, p2=p2, snap=snap if curve.snap else None)

    def diagram(self, diagram: Diagram) -> Diagram:
        """An unfolding is of the coordinates that it was made in, so it is left behind."""
        points = (replace(one, p=self.to_parameters(one.p[0], one.p[1]), unfolding=None) for one in diagram.points)
        p1, p2 = self.to_parameters(np.tile(diagram.window[:2], 2), np.repeat(diagram.window[2:], 2))
        window = float(p1.min()), float(p1.max()), float(p2.min()), float(p2.max())
        return replace(diagram, window=window, curves=tuple(map(self.curve, diagram.curves)), points=tuple(points))

    def regions(self, regions: Regions) -> Regions:
        """The grid and the regions' windows are given as the axes read, so they stay slanted."""
        readings = Rescaling(self.log)

        def window(box: Box) -> Box:
            (left, bottom), (right, top) = readings.to_parameters(*box[::2]), readings.to_parameters(*box[1::2])
            return left, right, bottom, top

        legend = tuple(
            replace(one, at=self.to_parameters(*one.at), window=window(one.window)) for one in regions.legend
        )
        p1, p2 = readings.to_parameters(regions.p1, regions.p2)
        return replace(regions, p1=p1, p2=p2, legend=legend, curves=tuple(map(self.curve, regions.curves)))

    def branches(self, branches: Branches) -> Branches:
        def raised(values: Floats) -> Floats:
            return self.to_parameters(values, values)[0]

        def moved(point: SpecialPoint) -> SpecialPoint:
            return replace(point, p=tuple(raised(np.array(point.p)).tolist()))

        low, high = raised(np.array(branches.range)).tolist()
        return replace(
            branches,
            range=(low, high),
            equilibria=tuple(replace(one, p=raised(one.p)) for one in branches.equilibria),
            cycles=tuple(replace(one, p=raised(one.p)) for one in branches.cycles),
            points=tuple(map(moved, branches.points)),
            closed_families=tuple(replace(one, p=10.0**one.p) for one in branches.closed_families),
        )


PLAIN = Rescaling()
