"""The cells of a grid that some curves pass through."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from dynamics.arrays import Floats
from dynamics.model.model import Box


def cells_on(lines: Iterable[tuple[Floats, Floats]], box: Box, size: int) -> NDArray[np.bool_]:
    marked = np.zeros((size, size), bool)
    for x, y in lines:
        column = np.clip((x - box[0]) / (box[1] - box[0]) * size, -2 * size, 3 * size)
        row = np.clip((y - box[2]) / (box[3] - box[2]) * size, -2 * size, 3 * size)
        length = np.append(0, np.cumsum(np.hypot(np.diff(column), np.diff(row))))
        along = np.linspace(0, length[-1], min(2 * int(length[-1]) + 2, 100_000))
        column, row = np.interp(along, length, column), np.interp(along, length, row)
        inside = (np.minimum(column, row) > -0.5) & (np.maximum(column, row) < size + 0.5)
        marked[np.clip(row[inside].astype(int), 0, size - 1), np.clip(column[inside].astype(int), 0, size - 1)] = True
    return marked
