"""A script as a Model."""

import re
from dataclasses import replace
from itertools import accumulate

from dynamics.errors import InputError
from dynamics.model import limits
from dynamics.model.assembly import assemble
from dynamics.model.code.evaluator import TooLong
from dynamics.model.code.julia import JULIA
from dynamics.model.code.mathematica import MATHEMATICA
from dynamics.model.code.matlab import MATLAB
from dynamics.model.code.program import CodeFault, Language
from dynamics.model.code.python import PYTHON
from dynamics.model.code.r import R
from dynamics.model.code.search import find_equations
from dynamics.model.code.writing import Line, written
from dynamics.model.model import Model, Reading
from dynamics.model.shapes.shape import Shape
from dynamics.model.text.source import Source
from dynamics.model.text.syntax import Misreading
from dynamics.model.text.typed import read_typed

_LANGUAGES = (PYTHON, MATLAB, R, JULIA, MATHEMATICA)
_MOST_TRIED = 2  # languages, the likeliest first
_PROMPTS = r"(?m)^(?:```\w*[ \t]*$|(?:>>>?|julia>|In \[\d+\]:) )"
_LEFT_OUT = r"\b(?:events?|callback|rootfunc?|mass_matrix) *=|'(?:Events|Mass|NonNegative)'"
_MOST_NAMED = 8  # in a message


def languages_of(text: str) -> list[Language]:
    """That it may be in, the likeliest first."""
    counts = {place: len(re.findall(one.signs, text, re.MULTILINE)) for place, one in enumerate(_LANGUAGES)}
    return [_LANGUAGES[place] for place in sorted(counts, key=lambda place: -counts[place]) if counts[place]]


def read_script(source: Source, shape: Shape, languages: list[Language]) -> Model:
    if len(source.original) > limits.SCRIPT_CHARACTERS:
        message = f"this script is too long: the limit is {limits.SCRIPT_CHARACTERS:,} characters. Leave out its plots."
        raise source.error(message, limits.SCRIPT_CHARACTERS)
    errors = []
    for language in languages[:_MOST_TRIED]:
        try:
            return _read(source, shape, language)
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _read(source: Source, shape: Shape, language: Language) -> Model:
    starts = [0, *accumulate(len(line) + 1 for line in source.original.split("\n"))]

    def refusal(message: str, line: int) -> InputError:
        line = min(max(line, 1), len(starts) - 1)
        return InputError(f"Line {line}, as {language.name}: {message}", key="eq", line=line, column=1)

    try:
        found = find_equations(language.read(re.sub(_PROMPTS, "", source.original)), language)
        lines, valueless = written(found.relations)
    except CodeFault as fault:
        raise refusal(str(fault), fault.line) from None
    except RecursionError:
        raise refusal("its formulas are nested too deeply, or too long to follow.", 1) from None
    except TooLong:
        raise refusal(f"it is too long to follow: the limit is {limits.TRACING_STEPS:,} steps.", 1) from None
    typed = _as_source(source, lines, starts)
    try:
        model = assemble(read_typed(typed), shape)
    except Misreading as error:
        raise refusal(str(error), typed.place(error.at)[0]) from None
    warnings = list(found.warnings)
    if valueless:
        names = [*valueless[:_MOST_NAMED], "others"] if len(valueless) > _MOST_NAMED else valueless
        warnings.append(f"No value could be read for {', '.join(names)}. {'Each' if names[1:] else 'It'} starts at 1.")
    if re.search(_LEFT_OUT, source.original):
        warnings.append("The solver's events, callbacks and mass matrix are left out. A reset can be typed with when.")
    time = found.time if found.time and found.time <= limits.LONGEST_TIME else None
    reading = Reading(language.name, typed.text)
    return replace(model, source=source.original, time=time, reading=reading, warnings=(*model.warnings, *warnings))


def _as_source(script: Source, lines: list[Line], starts: list[int]) -> Source:
    """Each place in it points to the start of its line in the script."""
    places = (starts[min(max(line.origin, 1), len(starts) - 1) - 1] for line in lines)
    origins = [place for place, line in zip(places, lines, strict=True) for _ in range(len(line.text) + 1)]
    return Source(script.original, "\n".join(line.text for line in lines), origins or [0])
