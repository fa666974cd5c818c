"""A periodic function of the phase, which runs from 0 to 1, as one polynomial on each interval of a mesh."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from dynamics.arrays import Complexes, Floats
from dynamics.flow.outline import Extent
from dynamics.flow.steps import DEGREE, STEP, Steps
from dynamics.flow.system import System
from dynamics.kinds.delay.cycles.coordinates import PLAIN, WallCoordinates
from dynamics.kinds.delay.past import NODES, TO_COEFFICIENTS, states_at
from dynamics.lazy import cached_property

# A mesh keeps each interval's last Chebyshev coefficient below a share of the cycle's size. The cycle's error is
# about a tenth of that, and its period's and its parameter's far less.
ROUGH = 2e-5
FINE = 2e-8  # for a point that is reported
FEWEST_INTERVALS = 4  # which resolve a sine

_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(2 * NODES - 1, DEGREE))
_TO_SLOPES = np.vander(NODES, increasing=True)[:, :-1] * np.arange(1, DEGREE + 1) @ TO_COEFFICIENTS[1:]
_SLOWEST_RESOLVED = 1e-3  # of the greatest speed: down to this, errors are relative to the local speed
_THINNEST = 1e-3  # of its length
_LEAST_DENSITY = 0.2  # of the mean
_SAMPLES = 320  # in a period, for its extent
_LOW = 0.35  # of its range: one turn goes from below this
_HIGH = 0.65  # to above this
_SPLIT = 3  # parts of an interval, when the logarithms are undone
_TINY = 1e-300  # in place of zero, where that would be divided by or have no logarithm


@dataclass(frozen=True)
class Profile:
    mesh: Floats
    values: Floats  # a row of coordinates for each Chebyshev node, of which neighbouring intervals share one
    period: float
    coordinates: WallCoordinates = PLAIN

    @classmethod
    def through(cls, states_at: Callable[[Floats], Floats], mesh: Floats, period: float, system: System) -> "Profile":
        """`states_at` takes phases to rows (x, y)."""
        states = np.ascontiguousarray(states_at(node_phases(mesh)))
        coordinates = WallCoordinates.round(system.equations, states, system.domain.scales)
        return cls(mesh, coordinates.coordinates(states), period, coordinates)

    @classmethod
    def of_mode(cls, centre: Floats, vector: Complexes, frequency: float, system: System) -> "Profile":
        """centre + Re(vector·e^(iωt)), to first order in the coordinates of the centre."""
        mesh, coordinates = (
            np.linspace(0, 1, FEWEST_INTERVALS + 1),
            WallCoordinates.round(system.equations, centre[None], system.domain.scales),
        )
        stretch = [centre[variable] - wall.place if wall else 1.0 for variable, wall in enumerate(coordinates.walls)]
        swing = np.outer(np.exp(2j * np.pi * node_phases(mesh)), vector / stretch).real
        return cls(mesh, coordinates.coordinates(centre) + swing, 2 * math.pi / frequency, coordinates)

    @cached_property
    def states(self) -> Floats:
        return self.coordinates.states(self.values)

    def in_states(self) -> "Profile":
        """The same cycle with x and y as its coordinates."""
        mesh = np.interp(np.arange(_SPLIT * len(self.pieces) + 1) / _SPLIT, np.arange(len(self.mesh)), self.mesh)
        return Profile(mesh, self.on(mesh).states, self.period)

    @cached_property
    def pieces(self) -> Floats:
        """Indexed by the interval, its node, and the variable."""
        return by_interval(self.values)

    @cached_property
    def steps(self) -> Steps:
        """One turn of its coordinates, in time."""
        steps, starts = np.zeros(len(self.pieces), STEP), self.pieces[:, :1]
        coefficients = TO_COEFFICIENTS @ (self.pieces - starts)
        coefficients[:, :1] = starts
        steps["x"], steps["y"] = coefficients.transpose(2, 0, 1)
        steps["start"], steps["length"] = self.period * self.mesh[:-1], self.period * np.diff(self.mesh)
        steps["reach"] = 1.0
        return steps

    @cached_property
    def extent(self) -> Extent:
        return Extent(*extents_of(self.values[None], self.coordinates)[0].tolist())

    @cached_property
    def size(self) -> Floats:
        """Of its coordinates, to a few percent."""
        return self.values.max(axis=0) - self.values.min(axis=0) + _TINY

    @cached_property
    def slopes(self) -> Floats:
        """By the phase, with a row for each node."""
        slopes = _TO_SLOPES @ (self.pieces - self.pieces[:, :1]) / np.diff(self.mesh)[:, None, None]
        return slopes[:, :-1].reshape(-1, 2)

    def speeds(self, unit: Floats) -> Floats:
        """At the nodes, as shares of the greatest, in axes in which the cycle is round however thin and slanted."""
        offsets = (self.values - self.values.mean(axis=0)) / unit
        spread = offsets.T @ offsets
        (a, b), (_, d) = spread + _THINNEST**2 * spread.trace() * np.eye(2)
        u, v = (self.slopes / unit).T
        speeds = np.sqrt(d * u**2 - 2 * b * u * v + a * v**2)
        return speeds / (speeds.max() + _TINY)

    @cached_property
    def _even_samples(self) -> Floats:
        """Of its wider variable, from 0 to 1, at even phases."""
        states = self.coordinates.states(states_at(self.steps, self.period * np.arange(_SAMPLES) / _SAMPLES).T)
        wider = states[:, np.ptp(states, axis=0).argmax()]
        return (wider - wider.min()) / (np.ptp(wider) + _TINY)

    @property
    def turns(self) -> int:
        """2 once its period has doubled: by its swings, or by its strongest harmonic if one swing is short."""
        levels = self._even_samples
        is_high = levels[(levels < _LOW) | (levels > _HIGH)] > _HIGH
        swings = int((is_high & ~np.roll(is_high, 1)).sum())
        return max(swings, 1 + int(np.abs(np.fft.rfft(levels)[1:]).argmax()))

    @property
    def unevenness(self) -> Floats:
        """Its first half less its second. That is zero for a cycle of half the period, run twice."""
        first, second = self._even_samples.reshape(2, -1)
        return first - second

    def on(self, mesh: Floats, shift: float = 0.0) -> "Profile":
        """On another mesh, with this phase as its start."""
        values = states_at(self.steps, (node_phases(mesh) + shift) % 1 * self.period)
        return Profile(mesh, values.T.copy(), self.period, self.coordinates)

    def fitting_mesh(self, tolerance: float, unit: Floats) -> tuple[Floats, float]:
        """One that spreads the error evenly, and its shift: multipliers need it to start where the cycle is fast."""
        speeds, tails = self.speeds(unit), _TO_CHEBYSHEV[-2:] @ (self.pieces - self.pieces[:, :1])
        local = np.maximum(speeds.reshape(-1, DEGREE).min(axis=1), _SLOWEST_RESOLVED)
        before_last, last = (np.abs(tails) / unit).max(axis=2).T / local
        # One coefficient may vanish by chance. The one before it is about that of a sine with the same error.
        errors = np.maximum(last, before_last ** (DEGREE / (DEGREE - 1)) / 4)
        wanted = (errors / tolerance) ** (1 / DEGREE)  # intervals, in place of each
        wanted = np.maximum(wanted, _LEAST_DENSITY * wanted.sum() * np.diff(self.mesh) + _TINY)
        count, shift = max(math.ceil(wanted.sum()), FEWEST_INTERVALS), float(node_phases(self.mesh)[speeds.argmax()])
        phases, totals = np.append(self.mesh, 1 + self.mesh[1:]), np.append(0.0, np.tile(wanted, 2).cumsum())
        even_totals = np.interp(shift, phases, totals) + np.linspace(0, wanted.sum(), count + 1)
        mesh = np.interp(even_totals, totals, phases) - shift
        mesh[0], mesh[-1] = 0.0, 1.0
        return mesh, shift


def node_phases(mesh: Floats) -> Floats:
    return (mesh[:-1, None] + np.diff(mesh)[:, None] * NODES[:-1]).ravel()


def by_interval(values: Floats) -> Floats:
    """Of one table of values or of several. Each interval gets its last node too."""
    count = values.shape[-2]
    return values[..., (np.arange(0, count, DEGREE)[:, None] + np.arange(DEGREE + 1)) % count, :]


def extents_of(tables: Floats, coordinates: WallCoordinates) -> Floats:
    """A row of the four sides for each table of values."""
    pieces = by_interval(tables)
    places = np.linspace(0, 1, max(_SAMPLES // pieces.shape[1], 2 * DEGREE))
    starts = pieces[:, :, :1]
    samples = starts + np.vander(places, DEGREE + 1, increasing=True) @ TO_COEFFICIENTS @ (pieces - starts)
    x, y = coordinates.states(samples.reshape(len(tables), -1, 2)).transpose(2, 0, 1)
    return np.column_stack([x.min(axis=1), x.max(axis=1), y.min(axis=1), y.max(axis=1)])
