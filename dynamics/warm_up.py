"""Loads every kernel, compiling those that are not in the cache, so that no request pays for it."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numba.core import event

from dynamics.bifurcation.branches import compute_branches
from dynamics.bifurcation.diagram import compute_diagram
from dynamics.bifurcation.engine.continuation import follow
from dynamics.bifurcation.local.defining import equilibrium_system
from dynamics.bifurcation.setting import make_family
from dynamics.deadline import DEFAULT_SECONDS
from dynamics.delay.homoclinic import DelayedLoop
from dynamics.delay.hopf import unstable_counts
from dynamics.kernel import cache_directory
from dynamics.model.model import Model
from dynamics.model.reading import parse_model
from dynamics.portrait.basins import compute_basins
from dynamics.portrait.compute import compute_portrait

# A fold, a Hopf point, a cycle and a loop lie close together here, so a few calls reach every kernel.
_EQUATIONS = "x' = y; y' = a + b*y + x^2 - x*y; a = -0.1; b = -0.27"
_DELAYED = "x' = y - x(t - tau) - x^3; y' = -y; tau = 1.7"
_VIEW = (-1.0, 1.0, -1.0, 1.0)


def _jobs() -> Iterator[tuple[str, Callable[[], object]]]:
    model = parse_model(_EQUATIONS)
    yield "portraits", lambda: compute_portrait(model, view=_VIEW, orbits=[(0.0, 0.1)])
    yield "basins", lambda: compute_basins(model, view=_VIEW, size=16)
    delayed = parse_model(_DELAYED)
    yield "delay equations", lambda: compute_portrait(delayed, view=_VIEW, orbits=[(0.0, 0.1)])
    yield "branches", lambda: compute_branches(model, vary="a", range=(-0.2, -0.05), view=_VIEW)
    yield "diagrams", lambda: compute_diagram(model, window=(-0.3, 0.1, -0.5, 0.2), view=_VIEW)
    yield "delay diagrams", lambda: _delay_kernels(delayed)


def _delay_kernels(model: Model) -> None:
    """A delay diagram is slow, so its kernels are called by the shortest way: those of the engine run uncompiled."""
    family = make_family(model, None, ["tau"], (1.0, 2.0), _VIEW, DEFAULT_SECONDS)
    origin = np.array([0.0, 0.0, 1.0])
    follow(equilibrium_system(family, family.system.rates), origin, origin, family.algebraic_rules()._replace(points=6))
    loop = DelayedLoop(family.with_dummy(), np.ones(2), 0.1)
    loop.jacobian(np.append(origin, 0.0), np.zeros(5))
    unstable_counts(family, origin[None])


class _Announcer(event.Listener):
    """Speaks once for each job that has to compile."""

    def __init__(self, report: Callable[[str], None]) -> None:
        self.report, self.job, self.first = report, "", True

    def on_start(self, _: Any) -> None:
        if self.job and self.first:
            self.report(
                f"Compiling the kernels into {cache_directory()}. This happens once, and takes about two minutes."
            )
            self.first = False
        if self.job:
            self.report(f"Compiling for {self.job}...")
            self.job = ""

    def on_end(self, _: Any) -> None:
        pass


def warm_up(report: Callable[[str], None] = print) -> None:
    announcer = _Announcer(report)
    with event.install_listener("numba:compile", announcer), np.errstate(all="ignore"):
        for announcer.job, run in _jobs():
            run()
