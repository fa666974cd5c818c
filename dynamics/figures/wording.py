"""The words for results, and the way of writing numbers."""

import math
from collections.abc import Sequence

import numpy as np

from dynamics.arrays import Floats
from dynamics.methods.drawing.nouns import noun_of
from dynamics.results.diagrams import SpecialPoint
from dynamics.results.portrait import Cycle, Equilibrium, SingularPoint

KINDS = {  # the short name, and what it means to a newcomer
    "SN": ("saddle-node", "Two equilibria meet and vanish. Also called a fold."),
    "TC": ("transcritical", "Two equilibria pass through each other and swap stability."),
    "PF": ("pitchfork", "One equilibrium splits into three."),
    "LE": ("line of equilibria", "An eigenvalue is zero, and a whole line or curve of points is at rest."),
    "NF": ("node-focus boundary", "The eigenvalues are equal. Orbits start to spiral, which is no bifurcation."),
    "H": ("Hopf", "A focus changes stability and a small cycle is born: stable if supercritical, else unstable."),
    "HL": ("homoclinic loop", "A cycle grows until it touches a saddle, and is gone."),
    "LPC": ("fold of cycles", "A stable and an unstable cycle meet and vanish."),
    "PD": ("period doubling", "A cycle changes stability, and one of twice its period is born beside it."),
    "TR": ("torus", "A cycle changes stability, and an oscillation with a second frequency is born."),
    "BPC": (
        "branch point of cycles",
        "A cycle changes stability where other cycles cross it, as when a symmetry breaks.",
    ),
    "SNIC": ("fold on a cycle", "Two equilibria appear on a cycle and break it."),
    "HET": ("heteroclinic", "A separatrix runs from one saddle to another."),
    "BE": (
        "boundary equilibrium",
        "An equilibrium meets a jump, a kink or a threshold. It may turn into a pseudo-equilibrium.",
    ),
    "INF": ("equilibrium at infinity", "An equilibrium runs off to infinity, and may come back from the other side."),
    "BT": ("Bogdanov-Takens", "The SN, H and HL curves meet here, and both eigenvalues are zero."),
    "CP": ("cusp point", "Two SN curves meet in a point, where three equilibria merge."),
    "GH": ("generalised Hopf", "A Hopf curve turns from supercritical to subcritical, and an LPC curve starts."),
    "NS": ("neutral saddle loop", "The loop's saddle has eigenvalues that add up to zero, and an LPC curve starts."),
    "BT3": ("degenerate BT", "A BT point of codimension 3, where the coefficient b is zero."),
}
ENDINGS = {
    "time": "runs to the end",
    "extinction": "ends in extinction",
    "escape": "escapes",
    "singular": "meets a singularity",
    "budget": "was cut short by the work budget",
    "resets": "is reset infinitely often",
}
ATTRACTORS = {
    "chaotic": "chaotic attractor",
    "quasi-periodic": "quasi-periodic attractor",
    "undecided": "attractor, kind undecided",
}
KNOWN_DIGITS = 8  # of the place of a bifurcation
COEFFICIENT_SYMBOLS = {"omega": "ω", "l1": "l₁", "l2": "l₂"}
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def kind_name(kind: str) -> str:
    return KINDS.get(kind, (kind,))[0]


def equilibrium_kind(point: Equilibrium, dimension: int = 2) -> str:
    return noun_of(point, dimension) if dimension == 1 else point.kind.replace("center", "centre")


def without_shared_ending(descriptions: Sequence[str]) -> tuple[list[str], str]:
    """A last clause that the descriptions of all regions have is said once."""
    endings = {description.partition("; ")[2] for description in descriptions}
    shared = endings.pop() if len(endings) == 1 and len(descriptions) > 1 else ""
    return [description.removesuffix(f"; {shared}") for description in descriptions], shared


def superscript(exponent: int) -> str:
    return str(exponent).translate(SUPERSCRIPTS)


def numbered(letter: str, place: int) -> str:
    return letter + str(place + 1).translate(SUBSCRIPTS)


def number(value: float, digits: int = 5) -> str:
    return f"{value + 0.0:.{digits}g}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e").replace("-", "−")


def coordinates(*values: float, digits: int = 5) -> str:
    return f"({', '.join(number(value, digits) for value in values)})"


def place(point: Equilibrium | SingularPoint, dimension: int, digits: int = 5) -> str:
    return number(point.x, digits) if dimension == 1 else coordinates(point.x, point.y, digits=digits)


def eigenvalues(values: tuple[complex, ...], most: int = 2) -> str:
    """A conjugate pair is written once, with ±."""
    upper = [value for value in values if value.imag >= 0 or value.conjugate() not in values]
    texts = [
        f"{number(value.real, 4)} ± {number(abs(value.imag), 4)}i" if value.imag else number(value.real, 4)
        for value in upper[:most]
    ]
    if len(upper) > most:
        texts.append("…")
    return ", ".join(texts)


def multiplier(logarithm: float) -> str:
    """With enough digits to tell it from 1, and as a power of e where a float cannot hold it."""
    if math.isinf(logarithm):
        return "0" if logarithm < 0 else "∞"
    if not abs(logarithm) < 100:
        return f"exp({number(logarithm, 4)})"
    digits = 3 - math.floor(math.log10(abs(logarithm))) if 0 < abs(logarithm) < 0.1 else 4
    return number(math.exp(logarithm), min(digits, 12))


def multipliers(cycle: Cycle) -> str:
    if not cycle.multipliers:
        return f"multiplier {multiplier(cycle.log_multiplier)}"
    noun = "multipliers" if len(cycle.multipliers) > 1 else "multiplier"
    return f"{noun} {eigenvalues(cycle.multipliers)}"


def coefficients(values: dict[str, float]) -> str:
    return ", ".join(f"{COEFFICIENT_SYMBOLS.get(name, name)} = {number(value)}" for name, value in values.items())


def point_description(point: SpecialPoint, symbols: tuple[str, ...], values: tuple[float, ...]) -> str:
    place = ", ".join(
        f"{symbol} = {number(value, KNOWN_DIGITS)}" for symbol, value in zip(symbols, values, strict=True)
    )
    lines = [f"{point.kind}: {kind_name(point.kind)}", place, coefficients(point.coefficients)]
    return "\n".join(filter(None, lines))


def interval(values: Floats) -> str:
    """With enough digits to tell its ends apart."""
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    digits = next((count for count in range(3, 15) if number(low, count - 1) != number(high, count - 1)), 15)
    return f"{number(low, digits)} to {number(high, digits)}"


def digits_to_part(points: tuple[Equilibrium, ...]) -> int:
    """The fewest digits, from five, with which no two equilibria read the same."""
    for digits in range(5, 15):
        if len({coordinates(point.x, point.y, digits=digits) for point in points}) == len(points):
            return digits
    return 15
