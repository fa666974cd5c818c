"""The attractors of a delay equation, found by following orbits from beside each equilibrium and from a few more."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from dynamics.arrays import Floats
from dynamics.bifurcation.local.coefficients import hopf_at
from dynamics.deadline import Deadline
from dynamics.delay.classify import as_family, classify_delayed
from dynamics.delay.history import Delayed
from dynamics.delay.integrate import peaks, states_at
from dynamics.delay.periodic import Periodic, history_before, polish
from dynamics.flow.old.integrate import BUDGET, ESCAPE, EXTINCTION, TURNED
from dynamics.flow.old.steps import TIME, sample_steps
from dynamics.portrait.equilibria.classify import Site
from dynamics.portrait.equilibria.search import Meetings, find_meetings
from dynamics.portrait.survey import clearance

_ROUNDS = (20, 40, 140, 300)  # turns to follow before each look at the orbit
_MAX_PEAKS = 16  # in one period
_TARGET_POINTS = 300
_SPREAD = ((0.2, 0.23), (0.21, 0.77), (0.79, 0.24), (0.8, 0.78), (0.513, 0.47))


@dataclass
class Attractors:
    meetings: Meetings
    sites: list[Site]
    cycles: list[Periodic] = field(default_factory=list)
    aperiodic: list[Floats] = field(default_factory=list)  # steps of a stretch of each
    targets: Floats = field(default_factory=lambda: np.empty((0, 6)))
    owners: list[tuple[str, int]] = field(default_factory=list)  # of each target: a kind of fate, and which one
    dies_out: list[bool] = field(default_factory=lambda: [False, False])
    escapes: bool = False
    undecided: bool = False

    def aim_at(self, rows: Floats, owner: tuple[str, int]) -> None:
        self.targets = np.vstack([self.targets, rows])
        self.owners += [owner] * len(rows)


def find_attractors(delayed: Delayed, deadline: Deadline) -> Attractors:
    system = delayed.system
    meetings = find_meetings(system, deadline)
    found = Attractors(
        meetings, [classify_delayed(delayed, root, clearance(system, root, meetings)) for root in meetings.equilibria]
    )
    for place, site in enumerate(found.sites):
        if site.equilibrium.attracts:
            # Near a subcritical Hopf point the basin shrinks with the square root of the damping.
            root = site.equilibrium.eigenvalues[0]
            radius = site.clearance * max(0.02 * math.sqrt(-root.real / abs(root)) if root else 0.0, 1e-4)
            found.aim_at(np.array([[*site.at, *site.at, *radius * np.array(system.scale)]]), ("equilibrium", place))
    for history in _starts(delayed, found.sites):
        if not deadline.passed():
            _settle(delayed, history, found, deadline)
    return found


def hopf_amplitude(delayed: Delayed, site: Site) -> float | None:
    """Of the cycle that a supercritical Hopf point nearby predicts, along the unit eigenvector."""
    root = site.equilibrium.eigenvalues[0]
    l1 = float(hopf_at(as_family(delayed), np.array([[*site.at, root.imag, 0.0]]))[1][0])
    return 2 * math.sqrt(-root.real / (root.imag * l1)) if l1 < 0 < root.real < 0.05 * root.imag else None


def _starts(delayed: Delayed, sites: list[Site]) -> Iterator[Floats]:
    system = delayed.system
    for site in sites[:12]:
        roots = [root for root in site.equilibrium.eigenvalues if root.real > 0 and root.imag >= 0]
        for root in roots[:2]:
            vector = delayed.eigenvectors(site.at, root)[0]
            amplitude = hopf_amplitude(delayed, site) if root is roots[0] and root.imag else None
            size = 0.01 * site.clearance
            if amplitude is not None:
                size = min(amplitude / float(np.linalg.norm(vector)), 0.1 * site.clearance)
            for side in (1,) if root.imag else (1, -1):
                start = np.array(site.at) + side * size * vector.real
                if not system.quadrant or start.min() > 0:
                    yield delayed.along_mode(site.at, root, side * size * vector)
    left, right, bottom, top = system.frame
    for u, v in _SPREAD:
        start = np.array([left + u * (right - left), bottom + v * (top - bottom)])
        if not system.quadrant or start.min() > 0:
            yield delayed.constant(start)


def _settle(delayed: Delayed, history: Floats, found: Attractors, deadline: Deadline) -> None:
    """Follows one orbit until it reaches something known, or shows what new attractor it is on."""
    system = delayed.system
    for turns in _ROUNDS:
        status, _, steps = delayed.run(
            history, system.limits(tolerance=1e-8, far=1e3, steps=300 * turns, turns=turns), found.targets
        )
        if status != TURNED or deadline.passed():
            found.escapes |= status == ESCAPE
            last = sample_steps(steps[-1:], 1)[:2, -1]
            rests = any(system.distance(last, site.at) < 1e-3 * site.clearance for site in found.sites)
            found.undecided |= status == BUDGET and not rests
            if status == EXTINCTION:
                found.dies_out[int((last / system.scale).argmin())] = True
            return
        tops = peaks(steps, 0)
        late = steps[steps[:, TIME, 0] >= tops[0, -min(tops.shape[1], _MAX_PEAKS + 1)]]
        size = np.ptp(sample_steps(late, 2)[:2], axis=1) + 1e-9 * np.array(system.scale)
        if _spirals_in(tops, found.sites) or _is_periodic(delayed, steps, tops, size, found, deadline):
            return
        history = delayed.resumed(steps)
    if _drifts(tops[1]):
        found.undecided = True
    else:
        found.aperiodic.append(steps[steps[:, TIME, 0] >= tops[0, -60]])
        found.aim_at(
            _targets_along(delayed, steps, tops[0, -60], tops[0, -1], 0.01 * size),
            ("attractor", len(found.aperiodic) - 1),
        )


def _spirals_in(tops: Floats, sites: list[Site]) -> bool:
    """Whether the peaks fall toward a stable focus at a rate that closes in on its own linear rate."""
    for site in (site for site in sites if site.equilibrium.attracts and site.equilibrium.eigenvalues[0].imag):
        root, heights = site.equilibrium.eigenvalues[0], tops[1, -11::5] - site.at[0]
        times = tops[0, -11::5]
        if (
            len(heights) == 3
            and (heights > 0).all()
            and abs(np.diff(times)[-1] * root.imag / (10 * math.pi) - 1) < 0.05
        ):
            rates = np.diff(np.log(heights)) / np.diff(times)
            if (
                rates.max() <= 0.9 * root.real
                and rates.max() < 0
                and abs(rates[1] - root.real) <= abs(rates[0] - root.real)
            ):
                return True
    return False


def _drifts(heights: Floats) -> bool:
    """Whether the peaks repeat but for a steady drift, as in a slow transient."""
    changes = (np.diff(heights[-1 : -6 * _MAX_PEAKS : -lag]) for lag in range(1, _MAX_PEAKS + 1))
    return any(
        (change >= -1e-9 * np.abs(heights).max()).all() or (change <= 0).all() for change in changes if len(change) > 4
    )


def _is_periodic(
    delayed: Delayed, steps: Floats, tops: Floats, size: Floats, found: Attractors, deadline: Deadline
) -> bool:
    """Tries the shortest returns that nearly close. An unstable cycle is passed over, as after a period doubling."""
    count, tried, best = tops.shape[1], 0, 0.02
    for lag in range(1, min(_MAX_PEAKS, (count - 1) // 2) + 1):
        mismatch = (np.abs(tops[1:, -lag:] - tops[1:, -2 * lag : -lag]) / size[:, None]).max()
        if mismatch > best or tried == 3:
            continue
        tried += 1
        # Always starting at the highest peak makes the result the same for every orbit that finds this cycle.
        last = count - lag + int(tops[1, -lag:].argmax())
        end, period = tops[0, last], float(tops[0, last] - tops[0, last - lag])
        cycle = polish(delayed, history_before(delayed, steps, end, period), period, size, deadline)
        best = mismatch / 2 if cycle is None else best
        if cycle is None or not cycle.attracts or _repeats_sooner(delayed, cycle, lag, size):
            continue
        slack = 1e-3 * np.repeat(size, 2)
        if not any(
            math.isclose(o.period, cycle.period, rel_tol=1e-4)
            and (np.abs(np.subtract(o.extent, cycle.extent)) < slack).all()
            for o in found.cycles
        ):
            found.cycles.append(cycle)
            found.aim_at(
                _targets_along(delayed, cycle.steps, 0.0, cycle.period, 0.01 * size), ("cycle", len(found.cycles) - 1)
            )
        return True
    return False


def _repeats_sooner(delayed: Delayed, cycle: Periodic, lag: int, size: Floats) -> bool:
    times = delayed.node_times(cycle.values.shape[1] // 7)
    shifts = (states_at(cycle.steps, cycle.period / parts + times) for parts in range(2, lag + 1) if lag % parts == 0)
    return any((np.abs(shifted - cycle.values) / size[:, None]).max() < 1e-5 for shifted in shifts)


def _targets_along(delayed: Delayed, steps: Floats, start: float, end: float, radius: Floats) -> Floats:
    times = np.linspace(start, end, _TARGET_POINTS)
    return np.vstack(
        [states_at(steps, times), states_at(steps, times - delayed.tau), np.tile(radius, (len(times), 1)).T]
    ).T
