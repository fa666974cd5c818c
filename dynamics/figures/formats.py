"""The kinds of file, the parts and the widths with which a figure is saved. Importing this loads no library."""

from dynamics.errors import InputError

FORMATS = ("svg", "png", "pdf")
PARTS = ("title", "legend", "dot")  # of a figure, which may be left out
COLUMN = 84.0  # mm, as most journals have them
TWO_COLUMNS = 174.0  # mm
_NARROWEST = 50.0  # mm; narrower would leave type of 7 pt no plot to stand beside
_NARROWEST_ATLAS = 110.0  # mm, likewise
_WIDEST = 300.0  # mm


def checked_width(width: float | None, *, is_atlas: bool) -> float:
    if width is None:
        return TWO_COLUMNS if is_atlas else COLUMN
    least = _NARROWEST_ATLAS if is_atlas else _NARROWEST
    if not least <= width <= _WIDEST:
        what = "An atlas" if is_atlas else "A figure"
        raise InputError(f"{what} needs a width from {least:g} to {_WIDEST:g} mm, not {width:g}.", key="width")
    return width
