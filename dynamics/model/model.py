"""A model: the rates of the variables that are drawn, their parameters, and what the page says about them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, NamedTuple

from dynamics.model.expression import Expr, X, Y, evaluate, symbol
from dynamics.model.names import name_symbol, name_tex

Box = tuple[float, float, float, float]  # min and max of the first coordinate, then of the second
Point = tuple[float, float]
Start = tuple[float, ...]  # of an orbit: a value for each variable that is drawn
NO_ANGLES: Point = (math.inf, math.inf)  # as periods
# A slanted view of a plane: min and max of the first parameter, those of second − slope·first, and the slope
Shear = tuple[float, float, float, float, float]


@dataclass(frozen=True)
class Parameter:
    name: str
    default: str  # a constant expression such as "49/3"
    low: float  # the slider's range; values may lie outside it
    high: float
    meaning: str = ""

    @property
    def symbol(self) -> str:
        """The name as plain text for display: α, μ₁."""
        return name_symbol(self.name)

    @property
    def tex(self) -> str:
        return name_tex(self.name)


@dataclass(frozen=True, eq=False)
class Preset:
    """A view worth opening. A field that is None leaves the model's own choice."""

    name: str  # unique within the model
    values: Mapping[str, str]  # every parameter, as a constant expression
    caption: str = ""
    view: Box | None = None
    slant: tuple[float, float, float] | None = None  # (m, low, high): show y − m·x upright, to widen a thin cycle
    orbits: tuple[Start, ...] = ()
    time: float | None = None
    plane: tuple[str, str] | None = None
    window: Box | None = None
    vary: str | None = None
    range: tuple[float, float] | None = None
    figure: str | None = None  # the paper's figure, such as "Wu Fig. 6d"
    variant: str | None = None  # "as printed" or "corrected", where the printed values miss the paper's point
    note: str = ""  # how the two variants differ
    claims: Mapping[str, Any] = field(default_factory=dict)  # what the caption says, in a form that a test checks
    shear: Shear | None = None
    measure: str | None = None  # the vertical axis of its branches


@dataclass(frozen=True)
class ClosedForm:
    """A bifurcation curve as a formula. It is shown to the reader; no computation uses it."""

    kind: str  # "SN", "H", "TC", "BT", ...
    plane: tuple[str, str]
    tex: tuple[str, ...]  # one equation each
    formulas: tuple[str, ...]  # the same equations as text, each in terms of those before it
    along: tuple[str, float, float]  # the quantity that runs along the curve, and a stretch where the formulas hold
    note: str = ""


class Layout(Enum):
    """What a portrait shows upright, against the first variable."""

    PLANE = "the second variable"
    LINE = "its own rate"
    HISTORY = "its own delayed value"


class Guess(NamedTuple):
    """A place at which the text could be read in another way."""

    message: str  # it is also among the model's warnings
    offer: str  # the other reading, in a few words
    rewritten: str  # the whole text, so that it has that reading


class Reading(NamedTuple):
    notation: str = ""  # a language or a file format; empty for typed equations
    typed: str = ""  # of a script: the same model as typed equations
    guesses: tuple[Guess, ...] = ()


class Total(NamedTuple):
    """A conserved sum, which is a parameter in place of one variable."""

    name: str
    replaces: str
    terms: tuple[tuple[float, str], ...]  # each weight and variable


class Reset(NamedTuple):
    """The state jumps when `condition` rises through zero."""

    condition: Expr
    values: tuple[Expr, ...]  # of each variable after the jump
    is_wall: bool  # a state that is beyond it jumps at once, so nothing lives there

    @property
    def formulas(self) -> tuple[Expr, ...]:
        return self.condition, *self.values

    def with_formulas(self, formulas: Sequence[Expr]) -> "Reset":
        return Reset(formulas[0], tuple(formulas[1:]), self.is_wall)


def with_resets(rates: Sequence[Expr], resets: Sequence[Reset]) -> tuple[Expr, ...]:
    """All the formulas that move the state."""
    return (*rates, *(formula for reset in resets for formula in reset.formulas))


@dataclass(frozen=True, eq=False)
class Whole:
    """The system of more than two variables behind a model."""

    names: tuple[str, ...]
    rates: tuple[Expr, ...]  # in `state_symbols`
    starts: tuple[Expr, ...]  # of the orbit that starts at the model's point (X, Y), with its parameters
    held: tuple[str, ...]  # parameters of the model, though they move in the whole system
    constant: tuple[str, ...] = ()  # parameters of the model, since their rates are zero
    dropped: tuple[str, ...] = ()  # they do not act on the drawn variables
    totals: tuple[Total, ...] = ()
    resets: tuple[Reset, ...] = ()

    @property
    def formulas(self) -> tuple[Expr, ...]:
        return with_resets(self.rates, self.resets)

    def start_at(self, point: Start, values: Mapping[str, float]) -> dict[str, float]:
        """Of every variable, for an orbit from a point of the portrait."""
        known = {symbol(name): value for name, value in values.items()} | dict(zip((X, Y), point, strict=True))
        return {name: evaluate(start, known) for name, start in zip(self.names, self.starts, strict=True)}


@dataclass(frozen=True, eq=False)
class Polar:
    """What a model was made from, if its equations give a radius and an angle."""

    names: tuple[str, str]
    radial_rate: Expr  # with X for the radius and Y for the angle


@dataclass(frozen=True, eq=False)
class Model:
    """`rates` are x' and y' in X, Y, X_DELAYED, Y_DELAYED, TIME and `symbol(name)` of each parameter.

    A single equation has one name in `variables`. Its second rate only serves the numerics.
    Models compare and hash by identity, which makes them cheap keys for caches.
    """

    rates: tuple[Expr, Expr]
    parameters: tuple[Parameter, ...]
    variables: tuple[str, ...] = ("x", "y")
    id: str | None = None  # None for typed equations
    quadrant: bool = False  # the domain is the closed first quadrant
    species: tuple[str, str] | None = None  # what x and y count, such as ("prey", "predator")
    delay: str | None = None  # the parameter that is the delay
    view: Box | None = None
    plane: tuple[str, str] | None = None
    window: Box | None = None
    warnings: tuple[str, ...] = ()  # from reading the text; every result repeats them

    title: str = ""
    group: str = ""  # the heading under which the catalogue lists it
    citation: str = ""
    description: str = ""
    tex: tuple[str, ...] = ()  # one line for each equation and named part, in the order written
    source: str = field(default="", repr=False)  # text that parse_model reads as these equations
    ignores_case: bool = False  # of names, as XPPAUT does
    vary: str | None = None
    range: tuple[float, float] | None = None
    orbits: tuple[Start, ...] = ()
    time: float | None = None
    presets: tuple[Preset, ...] = field(default=(), repr=False)
    closed_forms: tuple[ClosedForm, ...] = field(default=(), repr=False)
    shear: Shear | None = None  # in which the page opens its plane

    periods: Point = NO_ANGLES  # of the variables that are angles
    polar: Polar | None = field(default=None, repr=False)
    whole: Whole | None = field(default=None, repr=False)
    # Named formulas that a time series can show, in TIME and the variables of the whole system, or else X and Y
    quantities: Mapping[str, Expr] = field(default_factory=dict, repr=False)
    resets: tuple[Reset, ...] = field(default=(), repr=False)
    period: float | None = None  # of the forcing, if it was declared
    reading: Reading = field(default=Reading(), repr=False)
    # Keys of a link with which the page opens its diagrams, where they show more than the fields above would
    opening: Mapping[str, str] = field(default_factory=dict, repr=False)
    # Likewise for a visitor who comes by the menu or with no link, so these may give other values too
    welcome: Mapping[str, str] = field(default_factory=dict, repr=False)

    @property
    def formulas(self) -> tuple[Expr, ...]:
        return with_resets(self.rates, self.resets)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(parameter.name for parameter in self.parameters)

    @property
    def symbols(self) -> tuple[str, ...]:
        """The variables as plain text for display."""
        return tuple(map(name_symbol, self.variables))

    @property
    def is_scalar(self) -> bool:
        return len(self.variables) == 1

    @property
    def layout(self) -> Layout:
        if not self.is_scalar:
            return Layout.PLANE
        return Layout.LINE if self.delay is None else Layout.HISTORY

    def point_of(self, start: Sequence[float]) -> Point:
        """A start as the numerics have it. An idle variable is at rest."""
        x = float(start[0])
        return x, {Layout.PLANE: float(start[-1]), Layout.LINE: 0.0, Layout.HISTORY: x}[self.layout]

    def takes_start(self, shape: tuple[int, ...]) -> bool:
        """Whether an array of this shape can start an orbit. With one variable, a second number is ignored."""
        return self.is_scalar or shape == (len(self.variables),)
