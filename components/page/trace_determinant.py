"""An equilibrium's place on the small trace-determinant diagram beside its reason."""

import math

from dynamics.results.portrait import Vector


def trace_determinant(jacobian: tuple[Vector, Vector]) -> dict[str, float]:
    """`across` and `up` lie within ±1. Scaling time keeps a point on its side of the parabola, here up = across²."""
    (a, b), (c, d) = jacobian
    trace, determinant = a + d, a * d - b * c
    rate = max(abs(trace) / 2, math.sqrt(abs(determinant)))
    size = max(map(abs, (a, b, c, d)))
    # Where both vanish to rounding error, the point is the origin; magnifying it would show only noise.
    scale = 0.8 / rate if rate > 1e-7 * size else 0.0
    across, up = trace / 2 * scale, determinant * scale * scale
    return {"trace": trace, "determinant": determinant, "across": across, "up": up}
