"""A cycle's problem on one mesh: its unknowns, their units, and its equations for the continuation engine."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np

from dynamics.arrays import Floats
from dynamics.flow.tape import bind
from dynamics.kinds.delay.cycles.coordinates import in_coordinates
from dynamics.kinds.delay.cycles.discrete import (
    FIRST_PUSH,
    FIRST_SLOPE,
    Discrete,
    field_at,
    follow_discrete,
    lag_at,
    samples_at,
)
from dynamics.kinds.delay.cycles.profile import Profile
from dynamics.lazy import cached_property
from dynamics.methods.continuation.family import Family
from dynamics.methods.continuation.problem import Halt, Rules, Run
from dynamics.model.derivative import jacobian, with_jacobian
from dynamics.model.expression import X_DELAYED, Y_DELAYED, Expr, X, Y
from dynamics.model.structure import Rates

_ARGUMENTS = (X, Y, X_DELAYED, Y_DELAYED)
_FLATTEST = 1e-3  # in scales, a cycle's unit one way is at least this share of the other
_LOG_UNIT = 4.0  # the largest for a logarithm, whose error is a relative one


@dataclass(frozen=True)
class Collocation:
    family: Family
    reference: Profile  # gives the mesh, the units and the phase

    @property
    def mesh(self) -> Floats:
        return self.reference.mesh

    @property
    def period_place(self) -> int:
        return self.reference.values.size

    @cached_property
    def unit(self) -> Floats:
        return unit_of(self.family, self.reference)

    @cached_property
    def scale(self) -> Floats:
        """A change of 1 is as large, in the mean square, as the cycle's own swing."""
        swing = np.linalg.norm((self.reference.values - self.reference.values.mean(axis=0)) / self.unit)
        return np.concatenate([np.tile(swing * self.unit, len(self.reference.values)), [1.0], self.family.span])

    @cached_property
    def discrete(self) -> Discrete:
        free, values, system = self.family.free, self.family.values, self.family.system
        equations = in_coordinates(system.equations, self.reference.coordinates)
        phase_row = (self.reference.slopes / self.unit**2).ravel()
        return Discrete(
            mesh=self.mesh,
            reference=self.reference.values.ravel(),
            phase_row=phase_row / np.linalg.norm(phase_row * self.scale[: len(phase_row)]),
            rates=bind(equations, (*_ARGUMENTS, *free), values),
            derivatives=bind(_with_derivatives(equations, free), (*_ARGUMENTS, *free), values),
            delay=bind(with_jacobian((system.delay,), free), free, values),
        )

    def unknowns_of(self, profile: Profile, parameters: Floats) -> Floats:
        return np.concatenate([profile.values.ravel(), [math.log(profile.period)], parameters])

    def profile_of(self, u: Floats) -> Profile:
        return Profile(
            self.mesh, u[: self.period_place].reshape(-1, 2), math.exp(u[self.period_place]), self.reference.coordinates
        )

    def lag_of(self, u: Floats) -> float:
        return lag_at(self.discrete, u)

    def slopes_at(self, u: Floats) -> Floats:
        """As `add_linearisation` takes them."""
        return field_at(self.discrete.derivatives, u, samples_at(self.discrete, u))[FIRST_SLOPE:FIRST_PUSH]

    def evaluate(self, u: Floats) -> Floats:
        return self.discrete.evaluate(u)

    def differentiate(self, u: Floats, values: Floats) -> Floats:
        return self.discrete.differentiate(u, values)

    def follow(self, start: Floats, heading: Floats, rules: Rules) -> tuple[Run, Halt, float]:
        return follow_discrete(self.discrete, start, heading, rules)

    def sharpened(self) -> Self:
        """Only a finer mesh is more precise, and that has other unknowns. See `Leg.on_mesh_for`."""
        return replace(self)


def unit_of(family: Family, profile: Profile) -> Floats:
    """Of its two coordinates: the cycle's width and height, unless it is flat."""
    is_logarithmic = profile.coordinates.is_logarithmic
    scales, largest = np.where(is_logarithmic, 1.0, family.domain.scales), np.where(is_logarithmic, _LOG_UNIT, np.inf)
    return np.minimum(np.maximum(profile.size, _FLATTEST * (profile.size / scales).max() * scales), largest)


@lru_cache(maxsize=64)
def _with_derivatives(equations: Rates, free: tuple[Expr, ...]) -> tuple[Expr, ...]:
    return (*equations, *jacobian(equations, _ARGUMENTS), *jacobian(equations, free))
