"""Text to Model, whichever notation it is in."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

from dynamics.errors import InputError
from dynamics.model import limits
from dynamics.model.assembly import assemble
from dynamics.model.model import Guess, Model, Reading
from dynamics.model.shapes.shape import Circle, Shape
from dynamics.model.text.guesses import guesses_in
from dynamics.model.text.pasted import tidy_pasted
from dynamics.model.text.refusals import deeper_fault
from dynamics.model.text.source import Source
from dynamics.model.text.syntax import Misreading
from dynamics.model.text.system import System
from dynamics.model.text.tidy import tidy
from dynamics.model.text.typed import read_typed
from dynamics.model.xppaut.lines import is_xppaut, without_comments
from dynamics.model.xppaut.reader import read_xppaut


def parse_model(
    text: str,
    *,
    quadrant: bool = False,
    axes: str | Sequence[str] | None = None,
    circle: Circle | None = None,
    polar: bool | None = None,
    period: float | None = None,
) -> Model:
    """The model that typed equations, an XPPAUT file or a script describe. A script is never run.

    `quadrant` restricts it to x ≥ 0, y ≥ 0. `axes` are the two variables to draw, by default the first two.
    `circle` names the variables that are angles, as in "theta", "u,v" or {"x": 1} for a period other than 2π; an empty
    one leaves out a file's own. With `polar`, the variables are a radius and an angle, and the model is in x and y.
    `period` is that of the forcing, if it cannot be read from the equations.
    Raises InputError, with a line and column, for text that is no model.
    """
    if len(text) > limits.CHARACTERS:
        raise InputError(f"The text is too long: the limit is {limits.CHARACTERS:,} characters.", key="eq")
    return _parse(text, Shape.of(quadrant, axes, circle, polar, period))


@lru_cache(maxsize=32)
def _parse(text: str, shape: Shape) -> Model:
    """The plain reading comes first, and the others get only what it refuses. So no text ever changes its meaning."""
    source = Source.of(text)
    is_file = is_xppaut(source)
    try:
        return _parse_xppaut(source, shape) if is_file else parse_typed(source, shape, guesses=True)
    except InputError as error:
        if error.key != "eq":
            raise
        plain_error = error
    from dynamics.model.code.reader import languages_of, read_script  # its grammars load when they are first needed

    if languages := languages_of(source.original):
        try:
            return read_script(source, shape, languages)
        except InputError as error:
            if error.key != "eq" or not _ends_as_a_file(source):
                raise
    try:
        if is_file:
            return _parse_xppaut(source, shape, is_lenient=True)
        if _is_only_plain(source):
            raise plain_error
        return parse_typed(source, shape, guesses=True, prepare=tidy_pasted)
    except InputError as error:
        if error.key != "eq":
            raise
        fault = deeper_fault(source)
        raise error if fault is None else source.error(str(fault), fault.at) from None


def _is_only_plain(source: Source) -> bool:
    """Then a second reading would only repeat the first, which can be slow."""
    try:
        return tidy_pasted(source).text == tidy(source).text
    except InputError:
        return False


def _ends_as_a_file(source: Source) -> bool:
    return bool(re.search(r"(?im)^[ \t]*(?:done|d)[ \t]*$", source.text))


def _parse_xppaut(source: Source, shape: Shape, *, is_lenient: bool = False) -> Model:
    source = without_comments(source)
    try:
        return replace(read_xppaut(source, shape, is_lenient=is_lenient), reading=Reading("an XPPAUT file"))
    except Misreading as error:
        raise source.error(str(error), error.at) from None


def parse_typed(
    source: Source, shape: Shape, *, guesses: bool = False, prepare: Callable[[Source], Source] = tidy
) -> Model:
    source = prepare(source)
    try:
        system = read_typed(source)
        reading = Reading(guesses=_noted_guesses(source, system, is_plain=prepare is tidy) if guesses else ())
        return replace(assemble(system, shape), source=source.original, reading=reading)
    except Misreading as error:
        raise source.error(str(error), error.at) from None


def _noted_guesses(source: Source, system: System, *, is_plain: bool) -> tuple[Guess, ...]:
    """They join the system's warnings, in place of any vaguer one about the same word."""
    found = guesses_in(source.original, system, has_marks=is_plain)
    words = tuple(guess.message.partition(" ")[0] + " " for guess in found)
    system.warnings = [one for one in system.warnings if not one.startswith(words)] + [one.message for one in found]
    return found
