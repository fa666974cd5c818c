"""The coordinates of a cycle. Beside an invariant line, which it may hug, one is the logarithm of its distance."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.model.derivative import differentiate
from dynamics.model.expression import X_DELAYED, Y_DELAYED, Expr, X, Y, apply, substitute
from dynamics.model.structure import Rates, fixed_invariant_lines

_VARIABLES = ((X, X_DELAYED), (Y, Y_DELAYED))
_ON_WALL = 1e-9  # in scales: a cycle that gets no further from a line lies in it


class Wall(NamedTuple):
    """The line on which a linear factor of a variable's own rate vanishes."""

    factor: Expr
    place: float
    side: float  # on which the cycle lies, as 1 or −1


@dataclass(frozen=True)
class WallCoordinates:
    walls: tuple[Wall | None, Wall | None] = (None, None)
    alteration: Callable[[Rates], Rates] | None = None  # of the equations, once they are in these coordinates

    @classmethod
    def round(cls, equations: Rates, states: Floats, scales: Floats) -> "WallCoordinates":
        """For a cycle through these rows (x, y), by the nearest line each way that it stays clear of."""

        def nearest(variable: int) -> Wall | None:
            walls, values = [], states[:, variable]
            for factor, place in fixed_invariant_lines(equations, variable):
                side = 1.0 if values[0] > place else -1.0
                distances = side * (values - place)
                if distances.min() > 0 and distances.max() > _ON_WALL * scales[variable]:
                    walls.append((distances.min(), Wall(factor, place, side)))
            return min(walls, key=lambda wall: wall[0])[1] if walls else None

        return cls((nearest(0), nearest(1)))

    @property
    def is_logarithmic(self) -> list[bool]:
        return [wall is not None for wall in self.walls]

    def states(self, values: Floats) -> Floats:
        """The last axis holds x and y."""
        states = values.copy()
        for variable, wall in enumerate(self.walls):
            if wall:
                states[..., variable] = wall.place + wall.side * np.exp(values[..., variable])
        return states

    def coordinates(self, states: Floats) -> Floats:
        values = states.copy()
        for variable, wall in enumerate(self.walls):
            if wall:
                values[..., variable] = np.log(wall.side * (states[..., variable] - wall.place))
        return values


PLAIN = WallCoordinates()


@lru_cache(maxsize=64)
def in_coordinates(equations: Rates, coordinates: WallCoordinates) -> Rates:
    replacements: dict[Expr, Expr] = {}
    distances: list[Expr | float] = [1.0, 1.0]
    for variable, wall in enumerate(coordinates.walls):
        if wall:
            now, past = _VARIABLES[variable]
            distances[variable] = distance = wall.side * apply("exp", now)
            replacements |= {now: wall.place + distance, past: wall.place + wall.side * apply("exp", past)}
            replacements[wall.factor] = differentiate([wall.factor], now)[0] * distance  # with no cancellation
    f, g = substitute(equations, replacements)
    rates = f / distances[0], g / distances[1]
    return coordinates.alteration(rates) if coordinates.alteration else rates
