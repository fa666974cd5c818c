"""What a portrait means, in words."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from dynamics.methods.drawing.nouns import count_in_words, counted, noun_of, stability_of, words_of
from dynamics.methods.drawing.slice_words import with_reduction
from dynamics.methods.drawing.ways_out import WaysOut
from dynamics.model.domain import Domain
from dynamics.model.model import Model
from dynamics.results.doubts import Trouble
from dynamics.results.portrait import Cycle, Equilibrium, Portrait, SingularPoint, attracting
from dynamics.results.sentences import listed, place_in_words

_APERIODIC = {
    "chaotic": "become chaotic",
    "quasi-periodic": "become quasi-periodic",
    "undecided": "wander, whether chaotically or not is undecided",
    "": "fluctuate with no period",
}
_TIMES = {1: "once", 2: "twice"}
_STILL = 1e-9  # of a response's size
_SYMMETRIC = 2e-4  # likewise; its points miss its ends by as much
_ROTATION_DIGITS = 6  # which is its accuracy
_MOST_PLACES = 3  # that are given by their coordinates
_MOST_CYCLES = 3  # that are given by their periods


def summarise(
    model: Model, values: Mapping[str, float], domain: Domain, portrait: Portrait, *, keeps_areas: bool
) -> str:
    if not portrait.was_searched:
        sentence = "The field depends on time and does not repeat, so no equilibria or cycles are sought."
        return sentence if model.whole is None else with_reduction(sentence, model, values)
    opening = objects_in_words(model, portrait)
    fates = [*fates_at_attractors(model, portrait), *portrait.other_fates]
    sentence = opening[0].upper() + opening[1:]
    if fates:
        sentence = f"{sentence}: {alternatives(model, fates)}."
    elif keeps_areas:
        sentence = f"{sentence}; areas are kept, so nothing attracts."
    else:
        sentence = f"{sentence}; no attractor was found."
    if model.whole is not None:
        sentence = with_reduction(sentence, model, values)
    if domain.is_whole:
        return sentence
    return f"{sentence} The search was limited to {search_in_words(model, domain)}."


def search_in_words(model: Model, domain: Domain) -> str:
    """Such as "x from -1 to 1 and y from 0 to 2"."""
    spans = (
        f"{name} from {domain.search[2 * place]:.4g} to {domain.search[2 * place + 1]:.4g}"
        for place, name in enumerate(model.symbols)
        if place not in domain.angles
    )
    return " and ".join(spans)


def named_equilibria(model: Model, portrait: Portrait) -> list[Equilibrium]:
    """The sentence leaves out those on the edges of a quadrant."""
    if words_of(model).names_edges:
        return list(portrait.equilibria)
    return [point for point in portrait.equilibria if _is_off_edges(model, point)]


def _is_off_edges(model: Model, point: Equilibrium | SingularPoint) -> bool:
    """An angle has no edge."""
    coordinates = zip((point.x, point.y), model.periods, model.variables, strict=False)
    return not model.quadrant or all(value > 0 or period < np.inf for value, period, _ in coordinates)


def named_objects(model: Model, portrait: Portrait, equilibria: Iterable[Equilibrium]) -> list[str]:
    """Such as ["a saddle", "two stable cycles"]. Of the equilibria, only those that are given."""
    cycles = [cycle for cycle in portrait.cycles if cycle.stable or cycle.strobe is None or len(cycle.strobe.x) == 1]
    named: list[Equilibrium | SingularPoint | Cycle] = [*equilibria, *portrait.pseudo_equilibria, *cycles]
    objects = counted(noun_of(item, len(model.variables)) for item in named)
    objects += counted(["unstable subharmonic"] * (len(portrait.cycles) - len(cycles)))
    objects += counted(f"{loop.kind} {'loop' if loop.kind == 'homoclinic' else 'orbit'}" for loop in portrait.loops)
    if portrait.equilibrium_curves:
        objects.append(words_of(model).curve)
    return objects


def objects_in_words(model: Model, portrait: Portrait) -> str:
    """Such as "a saddle, a stable focus and an unstable cycle"."""
    objects = named_objects(model, portrait, named_equilibria(model, portrait))
    if objects:
        return listed(objects)
    if any(doubt.code == Trouble.EQUILIBRIA_BUDGET.code for doubt in portrait.doubts):
        return "no equilibrium was found"
    if portrait.forcing_period:
        return "a family of periodic orbits" if portrait.closed_families else "no periodic response was found"
    if model.species:
        return "no equilibrium with both species present"
    return "no equilibrium off the axes" if portrait.equilibria else "no equilibrium"


def alternatives(model: Model, fates: Sequence[str]) -> str:
    """The fates as one clause. A subject that they share is said once."""
    subject, unique = f"{subject_of(model)} ", list(dict.fromkeys(fates))
    own = [fate.removeprefix(subject) for fate in unique if fate.startswith(subject)]
    clauses = [fate for fate in unique if not fate.startswith(subject)]
    if len(own) > 1 and clauses:
        return f"depending on the start, {subject}{listed(own, 'or')}, or {listed(clauses, 'or')}"
    if own:
        clauses = [subject + own[0], *own[1:], *clauses]
    if len(clauses) == 1 and " or " not in clauses[0]:
        return clauses[0]
    are_long = any(" and the " in clause for clause in clauses)
    return f"depending on the start, {', or '.join(clauses) if are_long else listed(clauses, 'or')}"


def going_round(model: Model, winding: Sequence[int]) -> str:
    """For a rotation in which one angle turns."""
    angle = model.symbols[0] if winding[0] else model.symbols[1]
    return f"{angle} goes round backward" if sum(winding) < 0 else f"{angle} goes round"


def subject_of(model: Model) -> str:
    return " and ".join(model.species) if model.species else "orbits"


def _attracting_points(portrait: Portrait) -> list[Equilibrium | SingularPoint]:
    return attracting(portrait.equilibria, portrait.singular_points, portrait.pseudo_equilibria)


def fates_at_attractors(model: Model, portrait: Portrait) -> list[str]:
    """A clause for each thing in the portrait on which orbits end or stay, but for the loss of a species."""
    who = subject_of(model)
    cycles = [cycle for cycle in portrait.cycles if stability_of(cycle) in ("stable", "semistable")]
    fates = list(dict.fromkeys(_cycling(model, cycle, who) for cycle in cycles))
    if len(fates) > _MOST_CYCLES:
        fates = [f"{who} wind onto one of {count_in_words(len(cycles))} periodic orbits"]
    if any(loop.attracts for loop in portrait.loops):
        fates.append(f"{who} wind ever more slowly onto the loop")
    if portrait.rotation_number is not None and not portrait.closed_families:
        fates.append(
            f"orbits drift round the torus with rotation number {portrait.rotation_number:.{_ROTATION_DIGITS}g}"
        )
    if portrait.closed_families:
        fates.append(f"{who} go round for ever on closed orbits")
    fates += [f"{who} {_APERIODIC[getattr(one, 'kind', '')]}" for one in portrait.aperiodic_attractors]
    points = [point for point in _attracting_points(portrait) if not model.species or _is_off_edges(model, point)]
    if points:
        fates.append(_settling(model, points))
    if any(curve.attracts_somewhere for curve in portrait.equilibrium_curves):
        fates.append(f"{who} come to rest {words_of(model).place_of_rest(portrait)}")
    return fates


def fates_on_edges(model: Model, portrait: Portrait) -> list[str]:
    """A clause for each attracting point at which a species has been lost."""
    if not model.species:
        return []
    points = [point for point in _attracting_points(portrait) if not _is_off_edges(model, point)]
    return [_loss(model.species, point) for point in sorted(points, key=lambda point: point.x == point.y)]


def fates_elsewhere(model: Model, portrait: Portrait, ways_out: WaysOut, is_whole: bool) -> list[str]:
    """A clause for each other way to end, such as extinction or escape. None names a cycle or a coexistence."""
    who, fates = subject_of(model), []
    if ways_out.rests_on_jump:
        fates.append(f"{who} come to rest on the jump")
    if ways_out.resets_endlessly:
        fates.append("resets come ever faster")
    fates += fates_on_edges(model, portrait)
    for place, symbol in enumerate(model.symbols):
        if place in ways_out.dies_out:
            fates.append(f"the {model.species[place]} dies out" if model.species else f"{symbol} reaches zero")
    if ways_out.escapes or ways_out.grows:
        fates.append(_escaping(model, is_alone=not (fates or is_whole or fates_at_attractors(model, portrait))))
    elif ways_out.leaves_search:
        fates.append(f"{who} leave the part that was searched")
    return fates


def _escaping(model: Model, *, is_alone: bool) -> str:
    """If it is the only fate seen in a bounded search, what lies outside may still hold other orbits."""
    if model.species:
        return "a population grows without bound"
    return "some orbits run off to infinity" if is_alone else "orbits run off to infinity"


def _cycling(model: Model, cycle: Cycle, who: str) -> str:
    period = f"with period {cycle.period:.3g}"
    if cycle.strobe and not any(cycle.winding):
        least, most = cycle.x.min(), cycle.x.max()
        if abs(least + most) < _SYMMETRIC * (most - least):  # so that both sides round alike
            least, most = -max(-least, most), max(-least, most)
        low, high = (f"{value + 0.0:.3g}" for value in (least, most))
        swings = f"{model.symbols[0]} swings from {low} to {high} {period}"
        return swings if np.ptp(cycle.x) > _STILL * np.abs(cycle.x).max() else f"{model.symbols[0]} settles at {low}"
    if cycle.strobe and not all(cycle.winding):
        name, turns = model.symbols[not cycle.winding[0]], sum(cycle.winding)
        return f"{name} locks {turns}:{len(cycle.strobe.x)} to the forcing, {period}"
    if cycle.resets:
        return (
            f"{who} are reset {_TIMES.get(cycle.resets, f'{cycle.resets} times')} in each period of {cycle.period:.3g}"
        )
    if all(cycle.winding):
        return "orbits lock {}:{} {}".format(*cycle.winding, period)
    if any(cycle.winding):
        return f"{going_round(model, cycle.winding)} {period}"
    return f"{who} {'oscillate' if model.species else 'wind onto a cycle'} {period}"


def _place(model: Model, point: Equilibrium | SingularPoint) -> str:
    return place_in_words((point.x, point.y)[: len(model.variables)], 3)


def _settling(model: Model, points: list[Equilibrium | SingularPoint]) -> str:
    verb = "settle together" if model.species else "settle"
    if len(points) > _MOST_PLACES:
        return f"{subject_of(model)} {verb} at one of {len(points)} points"
    name = words_of(model).before_place(model)
    return f"{subject_of(model)} {verb} at {name}{listed([_place(model, point) for point in points], 'or')}"


def _loss(species: tuple[str, str], point: Equilibrium | SingularPoint) -> str:
    """For orbits that settle on an axis."""
    if point.x == point.y:
        return "both die out"
    survivor, lost = species if point.x > 0 else species[::-1]
    return f"the {lost} dies out and the {survivor} settles at {point.x + point.y:.3g}"
