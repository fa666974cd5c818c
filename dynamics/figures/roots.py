"""The characteristic roots of a delay equation's equilibria, in the complex plane."""

import math

import numpy as np

from dynamics.figures import wording
from dynamics.figures.frame import Frame
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import Area, Style
from dynamics.figures.text import variable
from dynamics.results.portrait import Equilibrium

_LOOKS = (("circle", "blue"), ("square", "red"), ("diamond", "green"), ("triangle-up", "purple"), ("star", "ink"))
_FRAMED_ROOTS = 2  # of each equilibrium; the rest run off to the left


def roots_sheet(equilibria: tuple[Equilibrium, ...], size: tuple[float, float], style: Style) -> Sheet:
    leading = [root for equilibrium in equilibria for root in equilibrium.eigenvalues[:_FRAMED_ROOTS]]
    left = _rounded_up(max((-root.real for root in leading), default=1))
    right = _rounded_up(max([left / 4, *(root.real for root in leading)]))
    top = _rounded_up(max([left / 4, *(abs(root.imag) for root in leading)]))
    left = max(left, right / 4)
    sheet = Sheet(
        Frame((-left, right, -top, top), *size), style, (f"Re {variable('lambda')}", f"Im {variable('lambda')}")
    )
    sheet.add(Area(sheet.frame.pixels([0, right, right, 0, 0], [-top, -top, top, top, -top]), 1))
    axes = [(np.zeros(2), np.array([-top, top])), (np.array([-left, right]), np.zeros(2))]
    sheet.curves(axes, "faint", 1, "solid", "")
    for place, equilibrium in enumerate(equilibria):
        (symbol, colour), roots = _LOOKS[place % len(_LOOKS)], equilibrium.eigenvalues
        sheet.markers(
            [root.real for root in roots],
            [root.imag for root in roots],
            symbol,
            colour=colour,
            filled=bool(equilibrium.attracts),
            size=7,
            name=variable(f"E{place + 1}"),
            hover=[f"{wording.numbered('E', place)}: {wording.eigenvalues((root,))}" for root in roots],
        )
    sheet.labels.beside(np.array([complex(*size)]), "unstable", "grey")
    return sheet


def _rounded_up(value: float) -> float:
    """To a power of two, so that the axes hold still while the roots move."""
    return 2.0 ** math.ceil(math.log2(max(1.1 * value, 1e-6)))
