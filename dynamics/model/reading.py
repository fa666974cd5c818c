"""Text to Model, whichever notation it is in."""

from dataclasses import replace
from functools import lru_cache

from dynamics.errors import InputError
from dynamics.model import limits
from dynamics.model.model import Model
from dynamics.model.text.assembly import assemble
from dynamics.model.text.source import Source
from dynamics.model.text.syntax import Misreading
from dynamics.model.text.tidy import tidy
from dynamics.model.text.typed import read_typed
from dynamics.model.xppaut.lines import is_xppaut, without_comments
from dynamics.model.xppaut.reader import read_xppaut


def parse_model(text: str, *, quadrant: bool = False) -> Model:
    """The model that typed equations, or the text of an XPPAUT file, describe.

    `quadrant` restricts it to x ≥ 0, y ≥ 0. Raises InputError, with a line and column, for text that is no model.
    """
    if len(text) > limits.CHARACTERS:
        raise InputError(f"The text is too long: the limit is {limits.CHARACTERS:,} characters.", key="eq")
    return _parse(text, quadrant)


@lru_cache(maxsize=32)
def _parse(text: str, quadrant: bool) -> Model:
    source = Source.of(text)
    if not is_xppaut(source):
        return parse_typed(source, quadrant=quadrant)
    source = without_comments(source)
    try:
        return read_xppaut(source, quadrant=quadrant)
    except Misreading as error:
        raise source.error(str(error), error.at) from None


def parse_typed(source: Source, *, quadrant: bool) -> Model:
    source = tidy(source)
    try:
        return replace(assemble(read_typed(source), quadrant=quadrant), source=source.original)
    except Misreading as error:
        raise source.error(str(error), error.at) from None
