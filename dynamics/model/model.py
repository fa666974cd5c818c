"""A model: two rates of change, their parameters, and what the page says about them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from dynamics.model.expression import Expr
from dynamics.model.names import name_symbol, name_tex

Box = tuple[float, float, float, float]  # min and max of the first coordinate, then of the second
Point = tuple[float, float]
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
    orbits: tuple[Point, ...] = ()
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


@dataclass(frozen=True)
class ClosedForm:
    """A bifurcation curve as a formula. It is shown to the reader; no computation uses it."""

    kind: str  # "SN", "H", "TC", "BT", ...
    plane: tuple[str, str]
    tex: tuple[str, ...]  # one equation each
    formulas: tuple[str, ...]  # the same equations as text, each in terms of those before it
    along: tuple[str, float, float]  # the quantity that runs along the curve, and a stretch where the formulas hold
    note: str = ""


@dataclass(frozen=True, eq=False)
class Model:
    """`rates` are x' and y' in X, Y, X_DELAYED, Y_DELAYED and `symbol(name)` of each parameter.

    Models compare and hash by identity, which makes them cheap keys for caches.
    """

    rates: tuple[Expr, Expr]
    parameters: tuple[Parameter, ...]
    variables: tuple[str, str] = ("x", "y")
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
    orbits: tuple[Point, ...] = ()
    time: float | None = None
    presets: tuple[Preset, ...] = field(default=(), repr=False)
    closed_forms: tuple[ClosedForm, ...] = field(default=(), repr=False)
    shear: Shear | None = None  # in which the page opens its plane

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(parameter.name for parameter in self.parameters)

    @property
    def symbols(self) -> tuple[str, str]:
        """The two variables as plain text for display."""
        return name_symbol(self.variables[0]), name_symbol(self.variables[1])
