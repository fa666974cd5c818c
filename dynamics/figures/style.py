"""One colour-blind-safe palette, after Okabe and Ito, and the few kinds of mark that figures are made of.

A mark's points are pixels as complex numbers, from the bottom left of the frame, with NaN for a break.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats

COLOURS = {  # light, dark
    "paper": ("#ffffff", "#171b21"),
    "ink": ("#1c2430", "#e9edf2"),
    "grey": ("#6b7584", "#9aa5b4"),
    "faint": ("#b4bcc8", "#566170"),
    "mist": ("#dfe4ea", "#2e3641"),
    "blue": ("#0072b2", "#56b4e9"),
    "red": ("#d55e00", "#ff8a4d"),
    "green": ("#008f68", "#2fcf9f"),
    "amber": ("#c98a00", "#f0c142"),
    "purple": ("#a8327f", "#eb8fc9"),
    "teal": ("#0097a7", "#4dd0e1"),
}
TINTS = (
    *("#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#7b68d9", "#d55e00"),
    *("#0072b2", "#8fbf3f", "#a0714f", "#e0407b", "#00b5c8", "#5d6b2f", "#b03fd9"),
)
_SHADES = (0.17, 0.33, 0.08)  # opacities
_STRONGER_IN_DARK = 1.2
DASHES = {"solid": (), "dashed": (7, 4), "short": (4, 4), "dotted": (2, 3), "dash-dot": (11, 3, 2, 3)}
LABEL_SIZE = 12.5  # pixels

# Markers that are polygons: their corners, for a radius of 1, anticlockwise from the top. The names are plotly's.
_CORNERS = {"triangle-up": (3, 1.2), "diamond": (4, 1.3), "pentagon": (5, 1.05), "hexagon": (6, 1.0)}
POLYGONS = {
    **{name: 1j * reach * np.exp(2j * np.pi * np.arange(count) / count) for name, (count, reach) in _CORNERS.items()},
    "square": np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j]),
    "triangle-down": -1.2j * np.exp(2j * np.pi * np.arange(3) / 3),
    "triangle-left": -1.2 * np.exp(2j * np.pi * np.arange(3) / 3),
    "triangle-right": 1.2 * np.exp(2j * np.pi * np.arange(3) / 3),
    "star": 1j * np.tile([1.4, 0.55], 5) * np.exp(2j * np.pi * np.arange(10) / 10),
    "hourglass": np.array([1 + 1j, -1 - 1j, 1 - 1j, -1 + 1j]),
    "bowtie": np.array([1 + 1j, -1 - 1j, -1 + 1j, 1 - 1j]),
    "arrow": np.array([0, -0.62 - 1.9j, 0.62 - 1.9j]),
}


def shade_of(hue: int, shade: int) -> int:
    """The place of a tint. Both count from 0, and repeat when they run out."""
    return hue % len(TINTS) + len(TINTS) * (shade % len(_SHADES))


@dataclass(frozen=True)
class Style:
    dark: bool = False
    scale: float = 1.0  # of type, lines and markers

    def colour(self, name: str) -> str:
        return COLOURS[name][self.dark]

    def tint(self, place: int | None) -> tuple[str, float]:
        """A colour and its opacity; grey for None."""
        shade, hue = divmod(place or 0, len(TINTS))
        opacity = _SHADES[shade % len(_SHADES)] * (_STRONGER_IN_DARK if self.dark else 1.0)
        return "#808890" if place is None else TINTS[hue], round(opacity, 2)


@dataclass(frozen=True)
class Line:
    points: np.ndarray
    colour: str
    width: float
    dash: str = "solid"
    name: str = ""  # in the legend
    opacity: float = 1.0
    kind: str = ""  # of a curve on which the dot can land
    is_backdrop: bool = False  # it is of many pieces, and labels may cover it


@dataclass(frozen=True)
class Area:
    """Closed outlines. Those of holes run the other way round."""

    points: np.ndarray
    tint: int | None
    name: str = ""


@dataclass(frozen=True)
class Markers:
    points: np.ndarray
    symbol: str  # circle, circle-dot, circle-x, x-thin, or a key of POLYGONS
    colour: str = "ink"
    filled: bool = True
    size: float = 10
    name: str = ""
    hover: Sequence[str] = ()
    values: Sequence[Sequence[float]] = ()  # the parameters to which a click on each goes
    angles: Floats | None = None  # of arrows, in degrees clockwise from up


@dataclass(frozen=True)
class Label:
    centre: complex
    text: str
    colour: str


Mark = Line | Area | Markers
