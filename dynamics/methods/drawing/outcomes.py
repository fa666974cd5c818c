"""What happens to orbits in the long run, in the few words that name a region of a plane."""

from collections import Counter
from collections.abc import Iterable
from enum import IntEnum, auto
from typing import NamedTuple

from dynamics.flow.system import System
from dynamics.methods.drawing.nouns import count_in_words
from dynamics.methods.drawing.summary import going_round
from dynamics.methods.drawing.ways_out import WaysOut
from dynamics.model.domain import Winding
from dynamics.model.model import Model
from dynamics.results.portrait import Equilibrium, SingularPoint


class Way(IntEnum):
    """A name lists them in this order."""

    STEADY = auto()
    STABLE = auto()  # of a linear system with forcing, all of whose orbits stay bounded
    CYCLE = auto()
    RESPONSE = auto()
    RESETS = auto()
    ROTATION = auto()  # its detail is the winding
    LOCKING = auto()  # its detail is the two numbers of turns
    IRREGULAR = auto()
    CLOSED = auto()
    DRIFT = auto()
    BOUNDED = auto()
    ON_CURVE = auto()
    ON_JUMP = auto()
    ENDLESS_RESETS = auto()
    LOSS = auto()  # its detail has the places of the variables that go to zero
    RESONANCE = auto()
    ESCAPE = auto()
    OUTSIDE = auto()


class Outcome(NamedTuple):
    way: Way
    detail: tuple[int, ...] = ()


_WORDS = {
    Way.STEADY: "a steady state",
    Way.STABLE: "stable",
    Way.CYCLE: "oscillation",
    Way.RESPONSE: "a periodic response",
    Way.RESETS: "repeated resets",
    Way.IRREGULAR: "complex oscillation",
    Way.CLOSED: "closed orbits",
    Way.DRIFT: "drift",
    Way.BOUNDED: "bounded swings",
    Way.ON_CURVE: "rest on a curve of equilibria",
    Way.ON_JUMP: "rest on the jump",
    Way.ENDLESS_RESETS: "ever faster resets",
    Way.RESONANCE: "resonant",
    Way.ESCAPE: "escape to infinity",
    Way.OUTSIDE: "orbits leave the search",
}
_PLURALS = {Way.STEADY: "steady states", Way.CYCLE: "oscillations", Way.RESPONSE: "periodic responses"}


def at_point(system: System, point: Equilibrium | SingularPoint) -> Outcome:
    """For orbits that settle there. On an edge or an invariant axis, a variable has been lost."""
    domain, state = system.domain, (point.x, point.y)
    may_be_lost = [place for place in range(domain.dimension) if domain.lowest[place] == 0]
    if system.is_of_populations:
        may_be_lost = [0, 1]
    lost = tuple(place for place in may_be_lost if state[place] == 0)
    return Outcome(Way.LOSS, lost) if lost else Outcome(Way.STEADY)


def on_cycle(winding: Winding) -> Outcome:
    """For orbits that wind onto a cycle with this winding."""
    if all(winding):
        return Outcome(Way.LOCKING, winding)
    return Outcome(Way.ROTATION, winding) if any(winding) else Outcome(Way.CYCLE)


def by_ways_out(ways: WaysOut) -> frozenset[Outcome]:
    is_seen = {
        Outcome(Way.ESCAPE): ways.escapes or ways.grows,
        Outcome(Way.OUTSIDE): ways.leaves_search and not ways.escapes,
        Outcome(Way.ON_JUMP): ways.rests_on_jump,
        Outcome(Way.ON_CURVE): ways.rests_on_curve,
        Outcome(Way.ENDLESS_RESETS): ways.resets_endlessly,
    }
    losses = (Outcome(Way.LOSS, (place,)) for place in ways.dies_out)
    return frozenset(outcome for outcome in is_seen if is_seen[outcome]).union(losses)


def phrases_for(model: Model, outcomes: Iterable[Outcome]) -> tuple[str, ...]:
    """One for each sort of outcome. Which of them an orbit has depends on its start."""
    counts = Counter(sorted(outcomes))
    return tuple(_phrase(model, outcome, count) for outcome, count in counts.items()) or ("no attractor found",)


def _phrase(model: Model, outcome: Outcome, count: int) -> str:
    way, detail = outcome
    if count > 1 and way in _PLURALS:
        return f"one of {count_in_words(count)} {_PLURALS[way]}"
    if way == Way.STEADY and model.species:
        return "steady coexistence"
    if way == Way.LOCKING:
        return "locked {}:{}".format(*detail)
    if way == Way.ROTATION:
        return going_round(model, detail)
    if way == Way.LOSS:
        return _loss(model, detail)
    return _WORDS[way]


def _loss(model: Model, places: tuple[int, ...]) -> str:
    if len(places) > 1:
        return "both die out" if model.quadrant else "both tend to 0"
    name = (model.species or model.symbols)[places[0]]
    return f"{name} dies out" if model.quadrant else f"{name} tends to 0"
