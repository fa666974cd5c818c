"""Placing labels. None covers another or a marker, and none is left out: one with no room nearby gets a leader."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from dynamics.figures.frame import Frame
from dynamics.figures.style import LABEL_SIZE, Label
from dynamics.figures.text import plain

_LETTER_WIDTH = 0.68  # of the type's size, for capitals
_PROSE_WIDTH = 0.52  # likewise, for words
_LEADING = 1.15  # of the type's size
_CORNERS = np.array([1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j])
_DIRECTIONS = np.exp(2j * np.pi * (np.arange(16) + 0.5) / 16)
_FIRST_RING = 2.0  # in lines of type: the shortest leader
_RING_GAP = 1.1  # likewise, between the rings that are tried
_MOST_OBSTACLES = 200  # markers of one kind


def half_size(text: str, scale: float) -> complex:
    """Of the box that a label takes, with a little room round it."""
    return complex(_LETTER_WIDTH * len(plain(text)) + 0.2, 1.05) * LABEL_SIZE * scale / 2


def half_size_of_lines(lines: Sequence[str], scale: float) -> complex:
    letters = max(len(plain(line)) for line in lines)
    return complex(_PROSE_WIDTH * letters, _LEADING * len(lines)) * LABEL_SIZE * scale / 2


class Labels:
    def __init__(self, frame: Frame, scale: float) -> None:
        self.placed: list[Label] = []
        self.leaders: list[tuple[complex, complex]] = []
        self._frame, self._scale, self._line = frame, scale, LABEL_SIZE * scale
        self._centres: list[complex] = []  # of the boxes that are taken
        self._halves: list[complex] = []
        self._ink = [np.empty(0, complex)]  # points of curves, which labels avoid where they can

    def keep_clear(self, points: np.ndarray, size: float) -> None:
        self._centres += (centres := points[:_MOST_OBSTACLES].tolist())
        self._halves += [(1 + 1j) * size * self._scale / 2] * len(centres)

    def avoid(self, polyline: np.ndarray) -> None:
        self._ink.append(polyline)

    def distances_from(self, spots: np.ndarray, others: Iterable[np.ndarray]) -> np.ndarray:
        """From each spot to the nearest label, marker or point of the others."""
        crowd = np.concatenate([[np.inf], self._centres, *others])
        return abs(spots[:, None] - crowd).min(axis=1)

    def on(self, spots: np.ndarray, text: str, colour: str) -> bool:
        """Centres it on the first spot that has room, if one has."""
        return self._place(spots, text, colour) is not None

    def block_on(self, spots: np.ndarray, lines: Sequence[str], colour: str) -> bool:
        """As `on`, for several lines of words."""
        centre = self._take_room(spots, half_size_of_lines(lines, self._scale))
        if centre is None:
            return False
        for place, line in enumerate(lines):
            rise = ((len(lines) - 1) / 2 - place) * _LEADING * self._line
            self.placed.append(Label(centre + 1j * rise, line, colour))
        return True

    def beside(self, spots: np.ndarray, text: str, colour: str) -> None:
        """At the first spot that has room next to it, or else with a leader to the first."""
        half = half_size(text, self._scale)
        offsets = _CORNERS.real * (half.real + 0.3 * self._line) + 1j * _CORNERS.imag * (half.imag + 0.42 * self._line)
        if not any(self.on(self._clearest_first(spot + offsets, spot), text, colour) for spot in spots):
            self.pointing_at(spots[0], text, colour)

    def pointing_at(self, spot: complex, text: str, colour: str) -> None:
        half = half_size(text, self._scale)
        for ring in self._rings(spot, half):
            if (centre := self._place(self._clearest_first(ring, spot), text, colour)) is not None:
                way = spot - centre
                self.leaders.append((centre + way / max(abs(way.real) / half.real, abs(way.imag) / half.imag), spot))
                return
        self.placed.append(Label(spot, text, colour))  # the frame is full, or smaller than the label

    def _rings(self, spot: complex, half: complex) -> Iterator[np.ndarray]:
        furthest = abs(complex(self._frame.width, self._frame.height))
        for radius in np.arange(_FIRST_RING * self._line, furthest, _RING_GAP * self._line):
            yield spot + _DIRECTIONS.real * (radius + half.real - half.imag) + 1j * _DIRECTIONS.imag * radius

    def _place(self, centres: np.ndarray, text: str, colour: str) -> complex | None:
        centre = self._take_room(centres, half_size(text, self._scale))
        if centre is not None:
            self.placed.append(Label(centre, text, colour))
        return centre

    def _take_room(self, centres: np.ndarray, half: complex) -> complex | None:
        """The first of the centres round which a box of that half size is free."""
        frame = self._frame
        from_middle = centres - complex(frame.width, frame.height) / 2
        fits = (abs(from_middle.real) <= frame.width / 2 - half.real) & (
            abs(from_middle.imag) <= frame.height / 2 - half.imag
        )
        gaps, needed = centres[:, None] - np.array(self._centres, complex), half + np.array(self._halves, complex)
        fits &= ((abs(gaps.real) >= needed.real) | (abs(gaps.imag) >= needed.imag)).all(axis=1)
        if not fits.any():
            return None
        centre = complex(centres[fits.argmax()])
        self._centres.append(centre)
        self._halves.append(half)
        return centre

    def _clearest_first(self, centres: np.ndarray, spot: complex) -> np.ndarray:
        self._ink = [ink := np.concatenate(self._ink)]
        near = ink[abs(ink - spot) < abs(centres[0] - spot) + 3 * self._line]
        crowding = (1 / (25 + abs(near - centres[:, None]) ** 2)).sum(axis=1)
        return centres[crowding.argsort(kind="stable")]
