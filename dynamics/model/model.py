"""A model: two rates of change, their parameters, and what the page says about them."""

from dataclasses import dataclass

from dynamics.model.expression import Expr

Box = tuple[float, float, float, float]  # min and max of the first coordinate, then of the second


@dataclass(frozen=True)
class Parameter:
    name: str
    default: str  # a constant expression such as "49/3"
    low: float  # the slider's range; values may lie outside it
    high: float
    meaning: str = ""


@dataclass(frozen=True)
class Model:
    """`rates` are x' and y' in X, Y, X_DELAYED, Y_DELAYED and `symbol(name)` of each parameter."""

    rates: tuple[Expr, Expr]
    parameters: tuple[Parameter, ...]
    variables: tuple[str, str] = ("x", "y")
    id: str | None = None  # None for typed equations, which are searched in the view alone
    quadrant: bool = False  # the domain is the closed first quadrant
    species: tuple[str, str] | None = None  # what x and y count, such as ("prey", "predator")
    delay: str | None = None  # the parameter that is the delay
    view: Box | None = None
    plane: tuple[str, str] | None = None
    window: Box | None = None
    warnings: tuple[str, ...] = ()  # from reading the text; every result repeats them

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(parameter.name for parameter in self.parameters)
