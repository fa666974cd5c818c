"""A 2×2 matrix as four floats, which is quicker than an array and the same under every BLAS."""

import cmath
import math
from typing import NamedTuple

from dynamics.arrays import Floats


class Matrix(NamedTuple):
    """The rows are (a, b) and (c, d)."""

    a: float
    b: float
    c: float
    d: float

    @classmethod
    def of(cls, array: Floats) -> "Matrix":
        return cls(*array.ravel().tolist())

    @property
    def trace(self) -> float:
        return self.a + self.d

    @property
    def determinant(self) -> float:
        return self.a * self.d - self.b * self.c

    @property
    def discriminant(self) -> float:
        """The square of half the eigenvalues' difference."""
        return ((self.a - self.d) / 2) ** 2 + self.b * self.c

    @property
    def rows(self) -> tuple[tuple[float, float], tuple[float, float]]:
        return (self.a, self.b), (self.c, self.d)

    def eigenvalues(self) -> tuple[complex, complex]:
        """Rightmost first. The smaller of two real ones comes from the determinant, which avoids cancellation."""
        half, root = self.trace / 2, cmath.sqrt(self.discriminant)
        if root.real == 0:
            return half + root, half - root
        large = half + math.copysign(root.real, half)
        small = self.determinant / large
        return complex(max(large, small)), complex(min(large, small))

    def eigenvector(self, value: float) -> tuple[float, float]:
        """Of unit length, with its first entry that is not zero positive."""
        x, y = max((self.b, value - self.a), (value - self.d, self.c), key=lambda vector: math.hypot(*vector))
        length = math.copysign(math.hypot(x, y), x or y)
        return (x / length, y / length) if length else (1.0, 0.0)
