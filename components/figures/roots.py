"""The characteristic roots of a delay equation's equilibria, in the complex plane."""

import math
from typing import Any

import numpy as np

from components import wording
from components.figures.frame import Frame
from components.figures.sheet import Sheet
from components.figures.style import Figure, Style
from dynamics.results.portrait import Equilibrium

LOOKS = (("circle", "blue"), ("square", "red"), ("diamond", "green"), ("circle-dot", "purple"), ("x-thin", "ink"))
FRAMED_ROOTS = 2  # of each equilibrium; the rest run off to the left


def roots_figure(equilibria: tuple[Equilibrium, ...], size: tuple[float, float], style: Style) -> Figure:
    leading = [root for equilibrium in equilibria for root in equilibrium.eigenvalues[:FRAMED_ROOTS]]
    left = _rounded_up(max((-root.real for root in leading), default=1))
    right = _rounded_up(max([left / 4, *(root.real for root in leading)]))
    top = _rounded_up(max([left / 4, *(abs(root.imag) for root in leading)]))
    left = max(left, right / 4)
    sheet = Sheet(Frame((-left, right, -top, top), *size), style)
    sheet.traces.append(style.area([0, right, right, 0], [-top, -top, top, top], 1))
    axes = [(np.zeros(2), np.array([-top, top])), (np.array([-left, right]), np.zeros(2))]
    sheet.curves(axes, "faint", 1, "solid", "")
    for place, equilibrium in enumerate(equilibria):
        symbol, colour = LOOKS[place % len(LOOKS)]
        roots, name = equilibrium.eigenvalues, wording.numbered("E", place)
        hover = [f"{name}: {wording.eigenvalues((root,))}" for root in roots]
        look: dict[str, Any] = {"colour": colour, "size": 7, "name": name, "filled": bool(equilibrium.attracts)}
        sheet.markers([root.real for root in roots], [root.imag for root in roots], symbol, hover, **look)
    sheet.label([complex(size[0], size[1])], "unstable", "grey")
    return sheet.figure(("Re λ", "Im λ"))


def _rounded_up(value: float) -> float:
    """To a power of two, so that the axes hold still while the roots move."""
    return 2.0 ** math.ceil(math.log2(max(1.1 * value, 1e-6)))
