"""A figure for print, of an exact width: its heading, its plot with any atlas round it, its legend and its notes.

Lengths are in points, measured from the top left.
"""

import re
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from os import PathLike
from typing import IO, Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Patch
from matplotlib.textpath import text_to_path
from matplotlib.ticker import NullFormatter
from matplotlib.transforms import Affine2D

from dynamics.figures.atlas import CARD_SCALE, Card, Ring
from dynamics.figures.painting import POINTS_A_PIXEL, paint
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import Style
from dynamics.figures.text import mathtext

POINTS_A_MM = 72 / 25.4
# A subscript or an exponent is 0.7 of its type, and nothing may be under 7 pt.
_TYPE = 8.5  # points
_TYPE_WITH_SCRIPTS = 10.0  # points
_LEADING = 1.25  # of the type's size
_RIM = 2.0  # round the page
_TICK_ROOM = 6.0  # for the ticks and their gap
_TITLE_ROOM = 13.0  # for an axis's title
_RIGHT_ROOM = 9.0  # for half of the last tick's number
_CARD_GAP = 3.0  # between cards
_LEGEND_SAMPLE = 3.4  # ems for an entry's sample and its gaps
_TALLEST_PLOT = 300.0
_SMALL_TYPE = 7.0
_CARD_SHAPE = 0.8  # its picture's height over its width
_BLANK = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
_SETTINGS: Any = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "pdf.fonttype": 42,  # journals refuse Type 3
    "svg.hashsalt": "separatrix",
    "axes.axisbelow": False,
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.major.size": 3,
    "ytick.major.size": 3,
    "xtick.major.pad": 2,
    "ytick.major.pad": 2,
}
_UNDATED: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
_lock = threading.Lock()  # matplotlib's settings and its reader of TeX are global

Destination = str | PathLike[str] | IO[bytes]


@dataclass(frozen=True)
class Plate:
    """What a figure holds."""

    sheet: Callable[[float, float], Sheet]  # for a frame of so many pixels each way
    heading: Sequence[str] | None = None
    warnings: Sequence[str] = ()  # printed with the heading, if there is one
    notes: Sequence[str] = ()
    has_legend: bool = True
    shape: float = 0.82  # the frame's height over its width
    cards: Sequence[Card] = ()

    @property
    def lines_above(self) -> list[str]:
        return [] if self.heading is None else [*self.heading, *(f"Warning: {warning}" for warning in self.warnings)]


@contextmanager
def house_style() -> Iterator[None]:
    """Whatever the user's own settings are, so that a figure is the same from everywhere."""
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with _lock, matplotlib.rc_context(defaults | _SETTINGS):
        yield


def print_plate(plate: Plate, file: Destination, format: str, width_mm: float, dpi: float) -> None:
    with house_style():
        lay_out(plate, width_mm * POINTS_A_MM).savefig(file, format=format, dpi=dpi, metadata=_UNDATED[format])


def thumbnail(sheet: Sheet) -> bytes:
    """The marks alone, as SVG."""
    size = np.array([sheet.frame.width, sheet.frame.height]) * POINTS_A_PIXEL / 72
    with house_style():
        figure, picture = Figure(tuple(size), facecolor=sheet.style.colour("paper")), BytesIO()
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        paint(axes, sheet)
        figure.savefig(picture, format="svg", metadata=_UNDATED["svg"])
    return picture.getvalue()


def lay_out(plate: Plate, width: float) -> Figure:
    page = _Page(width)
    page.write(plate.lines_above)
    entries = page.place_atlas(plate) if plate.cards else page.place_plot(plate)
    for is_tint in (False, True) if plate.has_legend else ():
        if group := [entry for entry in entries if isinstance(entry, Patch) == is_tint]:
            page.place_legend(group)
    for note in plate.notes:
        page.write([note])
    return page.finished()


class _Page:
    """Filled from the top down. Its height is known only at the end."""

    def __init__(self, width: float) -> None:
        self.width, self.depth = width, _RIM
        self.figure = Figure((width / 72, 1.0))
        FigureCanvasAgg(self.figure)
        self._from_top = Affine2D()  # to inches from the bottom, once the height is known
        self._points = self._from_top + self.figure.dpi_scale_trans
        self._boxes: list[tuple[Axes, complex, complex]] = []

    def write(self, paragraphs: Sequence[str]) -> None:
        size = _type_for([mathtext(paragraph) for paragraph in paragraphs])
        for line in (line for one in paragraphs for line in _wrapped(one, size, self.width - 2 * _RIM)):
            self.depth += _LEADING * size
            self.figure.text(_RIM, self.depth - 0.3 * size, line, fontsize=size, transform=self._points)
        self.depth += _RIM * bool(paragraphs)

    def place_plot(self, plate: Plate) -> list[Artist]:
        left = _left_room(plate, self.width)
        frame_width = self.width - left - _RIGHT_ROOM
        size = complex(frame_width, min(plate.shape * frame_width, _TALLEST_PLOT))
        entries = self._add_plot(plate, complex(left, self.depth + 2 * _RIM), size)
        self.depth += 2 * _RIM + size.imag + _TICK_ROOM + 2 * _TITLE_ROOM
        return entries

    def place_atlas(self, plate: Plate) -> list[Artist]:
        ring = Ring.for_cards(len(plate.cards))
        card_width = (self.width - 2 * _RIM) / ring.columns
        texts = (f"{card.caption} ({card.note})" if card.note else card.caption for card in plate.cards)
        captions = [list(_wrapped(text, _SMALL_TYPE, card_width - _CARD_GAP)) for text in texts]
        below = max(map(len, captions)) * _LEADING * _SMALL_TYPE + _CARD_GAP
        cell = complex(card_width, _CARD_SHAPE * card_width + below)
        corner, room = complex(_RIM, self.depth), complex(_left_room(plate, self.width), 2 * _RIM)
        block = complex((ring.columns - 2) * cell.real, len(ring.plane_rows) * cell.imag)
        inset = complex(cell.real, ring.plane_rows.start * cell.imag) + room
        size = block - room - complex(_RIGHT_ROOM, _TICK_ROOM + 2 * _TITLE_ROOM)
        entries = self._add_plot(plate, corner + inset, size)
        for card, caption, (row, column) in zip(plate.cards, captions, ring.cells, strict=False):
            self._add_card(card, caption, corner + complex(column * cell.real, row * cell.imag), cell - 1j * below)
        self.depth += ring.rows * cell.imag + _RIM
        return entries

    def place_legend(self, entries: list[Artist]) -> None:
        """In as many columns as fit."""
        names = [str(entry.get_label()) for entry in entries]
        size = _type_for(names)
        widths = [max(_width_of(line, size) for line in name.splitlines()) + _LEGEND_SAMPLE * size for name in names]
        fitting = (
            count
            for count in range(min(len(names), 6), 0, -1)
            if sum(column.max() for column in np.array_split(widths, count)) < self.width - 2 * _RIM
        )
        look: dict[str, Any] = {"handlelength": 1.9, "handletextpad": 0.5, "columnspacing": 1, "labelspacing": 0.2}
        look |= {"borderpad": 0, "borderaxespad": 0, "frameon": False, "fontsize": size, "ncols": next(fitting, 1)}
        legend = self.figure.legend(entries, names, loc="upper left", **look)
        for text in legend.get_texts():
            text.set_linespacing(1)
        legend.set_bbox_to_anchor((_RIM, self.depth), self._points)
        self.depth += legend.get_window_extent().height * 72 / self.figure.dpi + 2 * _RIM

    def finished(self) -> Figure:
        height = self.depth
        self.figure.set_size_inches(self.width / 72, height / 72)
        self._from_top.translate(0, -height).scale(1 / 72, -1 / 72)
        for axes, corner, size in self._boxes:
            left, bottom = corner.real / self.width, 1 - (corner + size).imag / height
            axes.set_position((left, bottom, size.real / self.width, size.imag / height))
        return self.figure

    def _add_axes(self, corner: complex, size: complex) -> Axes:
        self._boxes.append((self.figure.add_axes((0, 0, 1, 1)), corner, size))
        return self._boxes[-1][0]

    def _add_plot(self, plate: Plate, corner: complex, size: complex) -> list[Artist]:
        sheet, axes = plate.sheet(size.real / POINTS_A_PIXEL, size.imag / POINTS_A_PIXEL), self._add_axes(corner, size)
        entries = paint(axes, sheet)
        limits = sheet.frame.box[:2], sheet.frame.box[2:]
        for axis, ticks, (low, high) in zip((axes.xaxis, axes.yaxis), sheet.ticks, limits, strict=True):
            slack = 1e-9 * min(high - low, abs(low) or high)
            seen = [place for place, value in enumerate(ticks.values) if low - slack <= value <= high + slack]
            texts = [mathtext(ticks.texts[place]) for place in seen]
            axis.set_ticks([ticks.values[place] for place in seen], texts, fontsize=_type_for(texts), bbox=_BLANK)
            axis.set_minor_formatter(NullFormatter())
            axis.set_label_text(mathtext(ticks.title), fontsize=_TYPE_WITH_SCRIPTS, bbox=_BLANK)
            axis.labelpad = 2
        return entries

    def _add_card(self, card: Card, caption: list[str], corner: complex, cell: complex) -> None:
        size, style = cell - _CARD_GAP * (1 + 1j), Style(scale=1.2 * CARD_SCALE)
        axes = self._add_axes(corner + _CARD_GAP * (0.5 + 0.5j), size)
        paint(axes, card.sheet((size.real / POINTS_A_PIXEL, size.imag / POINTS_A_PIXEL), style))
        axes.set(xticks=[], yticks=[])
        colour, opacity = ("white", 0.0) if card.tint is None else style.tint(card.tint)
        solid = 1 - opacity * (1 - np.array(matplotlib.colors.to_rgb(colour)))
        badge = {"boxstyle": "square,pad=0.2", "facecolor": solid, "linewidth": 0.4}
        axes.annotate(card.label, (0, 1), (2, -2), "axes fraction", "offset points", va="top", size=_TYPE, bbox=badge)
        words = "\n".join(caption)
        axes.annotate(
            words, (0, 0), (0, -2), "axes fraction", "offset points", va="top", size=_SMALL_TYPE, linespacing=1
        )


def _left_room(plate: Plate, width: float) -> float:
    """For the vertical axis's marks and title, which hardly depend on the frame's size."""
    ticks = plate.sheet(width / POINTS_A_PIXEL, min(plate.shape * width, _TALLEST_PLOT) / POINTS_A_PIXEL).ticks[1]
    texts = [mathtext(text) for text in ticks.texts]
    return (
        _RIM + _TITLE_ROOM * bool(ticks.title) + _TICK_ROOM + max(_width_of(text, _type_for(texts)) for text in texts)
    )


def _type_for(texts: Sequence[str]) -> float:
    return _TYPE_WITH_SCRIPTS if any("_{" in text or "^{" in text for text in texts) else _TYPE


def _width_of(text: str, size: float) -> float:
    is_math = text.count("$") > text.count(r"\$")
    return float(text_to_path.get_text_width_height_descent(text, FontProperties(size=size), is_math)[0])


def _wrapped(paragraph: str, size: float, width: float) -> Iterator[str]:
    line, used, space = "", 0.0, size / 3
    # A sign stays with the term that follows it.
    for word in map(mathtext, re.split("(?<! [−+]) ", paragraph.replace("\n", " "))):
        length = _width_of(word, size) if word else 0.0
        if line and used + length > width:
            yield line
            line, used = "", 0.0
        line, used = f"{line} {word}" if line else word, used + length + space
    yield line
