"""What a user can declare of a text's variables, and the system to which that is applied."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dynamics.errors import InputError
from dynamics.model.expression import Expr
from dynamics.model.model import Parameter, Reset
from dynamics.model.names import name_key
from dynamics.model.text.constants import constant_value

Circle = str | Sequence[str] | Mapping[str, float | str]
NO_CIRCLE = "0"
FULL_TURN = 2 * math.pi
_SHORTEST_PERIOD = 1e-50  # of an angle or the forcing, so that squares stay finite
_LONGEST_PERIOD = 1e50  # likewise


class Shape(NamedTuple):
    """None leaves the choice to the text."""

    quadrant: bool = False
    axes: tuple[str, ...] | None = None
    circle: tuple[tuple[str, float], ...] | None = None  # each angle with its period
    polar: bool | None = None
    period: float | None = None  # of the forcing

    @classmethod
    def of(
        cls,
        quadrant: bool,
        axes: str | Sequence[str] | None,
        circle: Circle | None,
        polar: bool | None,
        period: float | None = None,
    ) -> "Shape":
        if period is not None and not _SHORTEST_PERIOD < period < _LONGEST_PERIOD:
            raise InputError("The period must be positive, and within the limit of 1e50.", key="period")
        names, angles = None if axes is None else _words(axes), None if circle is None else _angles(circle)
        return cls(quadrant, names, angles, polar, period)


class Written(NamedTuple):
    names: tuple[str, ...]
    rates: tuple[Expr, ...]  # in `state_symbols`
    starts: Mapping[str, float]  # those that the text gives
    parameters: tuple[Parameter, ...]
    ignores_case: bool = False
    resets: tuple[Reset, ...] = ()

    def variable(self, name: str, key: str) -> str:
        """The text's own spelling of a variable that a link's `key` names."""
        fold = str.lower if self.ignores_case else str
        found = next((own for own in self.names if fold(name_key(own)) == fold(name_key(name))), None)
        if found is None:
            raise InputError(f"There is no variable “{name[:64]}”. The variables are {', '.join(self.names)}.", key=key)
        return found


def _words(words: str | Sequence[str]) -> tuple[str, ...]:
    return tuple(word.strip() for word in (words.split(",") if isinstance(words, str) else words) if word.strip())


def _angles(circle: Circle) -> tuple[tuple[str, float], ...]:
    words = [f"{name}:{period}" for name, period in circle.items()] if isinstance(circle, Mapping) else _words(circle)
    angles = []
    for name, _, text in (word.partition(":") for word in words if word != NO_CIRCLE):
        try:
            period = constant_value(text.strip()) if text else FULL_TURN
        except InputError as error:
            raise InputError(f"The period of {name[:64]}: {error}", key="circle") from None
        if not _SHORTEST_PERIOD < period < _LONGEST_PERIOD:
            raise InputError(f"The period of {name[:64]} must be positive, and within the limit of 1e50.", key="circle")
        angles.append((name.strip(), period))
    return tuple(angles)
