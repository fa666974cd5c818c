"""What the things in a portrait are called, with two variables and with one."""

from collections import Counter
from collections.abc import Iterable

from dynamics.model.model import Model
from dynamics.results.portrait import Cycle, Equilibrium, Portrait, PseudoEquilibrium, SingularPoint

_NUMBERS = ("no", "a", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_NOUNS = {"center": "centre", "elliptic": "elliptic point", "degenerate": "degenerate point"}


class PlaneWords:
    edges = "on the axes"
    names_edges = False  # in the sentence. Most equilibria of two populations lie there, and the others matter
    curve = "a curve of equilibria"
    curve_has_ends = False  # of its own, and not only those of the view
    one_lap = ""  # where a rotation goes, if no other variable tells

    def noun_of(self, point: Equilibrium) -> str:
        return _NOUNS.get(point.kind, point.kind)

    def sort_of(self, point: Equilibrium, repeller: str) -> str:
        """As much as only a bifurcation changes. `repeller` names a hyperbolic source."""
        if point.kind == "center":
            return "centre"
        if point.codimension != 0:
            return f"{'attracting ' if point.attracts else ''}degenerate point"
        if point.kind == "saddle":
            return "saddle"
        return "sink" if point.attracts else repeller

    def before_place(self, model: Model) -> str:
        return ""

    def place_of_rest(self, portrait: Portrait) -> str:
        """On the curve of equilibria that has just been named."""
        if portrait.sliding:
            return "on the jump"
        repels_somewhere = any((curve.attraction < 0).any() for curve in portrait.equilibrium_curves)
        return "on the part of that curve that attracts" if repels_somewhere else "on that curve"


class LineWords(PlaneWords):
    edges = "at zero"
    names_edges = True
    curve = "an interval of equilibria"
    curve_has_ends = True
    one_lap = "the whole circle"

    def noun_of(self, point: Equilibrium) -> str:
        if point.attracts is None:
            return super().noun_of(point)
        if point.kind == "saddle-node" and all(root.real <= 0 for root in point.eigenvalues):
            return "half-stable equilibrium"
        return "stable equilibrium" if point.attracts else "unstable equilibrium"

    def sort_of(self, point: Equilibrium, repeller: str) -> str:
        return self.noun_of(point)

    def before_place(self, model: Model) -> str:
        return f"{model.symbols[0]} = "

    def place_of_rest(self, portrait: Portrait) -> str:
        return "there"


def words_for(dimension: int) -> PlaneWords:
    return {1: LineWords, 2: PlaneWords}[dimension]()


def words_of(model: Model) -> PlaneWords:
    return words_for(len(model.variables))


def count_in_words(count: int) -> str:
    return _NUMBERS[count] if count < len(_NUMBERS) else str(count)


def counted(nouns: Iterable[str]) -> list[str]:
    """["a saddle", "two stable foci"] from the singular nouns, repeated."""
    phrases = []
    for noun, count in Counter(nouns).items():
        if count == 1:
            phrases.append(f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}")
        else:
            plural = noun.replace("focus", "foci").replace("equilibrium", "equilibria")
            if plural == noun:
                plural += "s"
            phrases.append(f"{count_in_words(count)} {plural}")
    return phrases


def stability_of(cycle: Cycle) -> str:
    if cycle.semistable or cycle.is_saddle or (cycle.is_neutral and cycle.strobe):
        return "semistable" if cycle.semistable else "saddle" if cycle.is_saddle else "neutral"
    return "stable" if cycle.stable else "unstable"


def _noun_of_cycle(cycle: Cycle) -> str:
    order = len(cycle.strobe.x) if cycle.strobe else 1
    if any(cycle.winding):
        return "rotation"
    if cycle.strobe:
        return "response" if order == 1 else f"period-{order} subharmonic"
    return "sliding cycle" if cycle.slides else "cycle"


def noun_of(item: Equilibrium | SingularPoint | Cycle, dimension: int = 2) -> str:
    if isinstance(item, Cycle):
        return f"{stability_of(item)} {_noun_of_cycle(item)}"
    if isinstance(item, SingularPoint):
        return item.kind if isinstance(item, PseudoEquilibrium) else "singular point"
    return words_for(dimension).noun_of(item)
