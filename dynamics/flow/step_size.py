"""The length of the next step, for every stepping loop (Hairer, Nørsett and Wanner, Solving ODEs I, II.4).

An error is in units of the tolerance, and a growth is the factor on the step that has just been tried.
"""

import math

from dynamics.flow.radau import NODE_COUNT
from dynamics.kernel import inner_kernel

_EXPLICIT_SAFETY = 0.85  # of the step whose error would be 1, so that few are rejected
_IMPLICIT_SAFETY = 0.9  # likewise
MOST_GROWTH = 6.0  # since an error can be small by chance
_MOST_IMPLICIT_GROWTH = 4.0  # less, since Newton's method starts from the last step's polynomial
DEEPEST_CUT = 0.2  # of a step that was rejected


@inner_kernel
def explicit_growth(error: float) -> float:
    """The error of DOP853 goes as the eighth power of the step."""
    return min(_EXPLICIT_SAFETY * (1 / math.sqrt(math.sqrt(math.sqrt(error)))), MOST_GROWTH)


@inner_kernel
def implicit_growth(error: float) -> float:
    """Radau's estimate of the error has one order more than it has nodes."""
    return min(_IMPLICIT_SAFETY * error ** (-1 / (NODE_COUNT + 1)), _MOST_IMPLICIT_GROWTH)


@inner_kernel
def cut_after_rejection(growth: float) -> float:
    """The factor on a step that failed. Its growth is no guide if the step left the field's domain."""
    return growth if DEEPEST_CUT < growth < 1 else DEEPEST_CUT
