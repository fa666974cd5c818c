"""Which variables the equations keep from going negative. Their errors can then be relative, however small they get."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from dynamics.model.expression import TIME, ZERO, Expr, state_symbols, substitute
from dynamics.model.sampling import sampled

_SAMPLES = 60  # of each face. A wrong answer only costs steps or accuracy, so nothing is proved
_DECADES = 4  # each way, of the sizes that are sampled


def kept_positive(rates: Sequence[Expr], values: Mapping[Expr, float], candidates: Collection[int]) -> set[int]:
    """The largest set of the candidates in which no rate is negative where its own variable is zero.

    The other variables of the set are then positive, and the rest have either sign. All are given by their places.
    """
    variables, kept = state_symbols(len(rates)), set(candidates)
    on_faces = [substitute([rate], {variable: ZERO})[0] for rate, variable in zip(rates, variables, strict=True)]
    random = np.random.default_rng(0)
    time, *sizes = 10 ** random.uniform(-_DECADES, _DECADES, (len(rates) + 1, _SAMPLES))
    signs = random.choice((-1.0, 1.0), (len(rates), _SAMPLES))
    while kept:
        states = {one: sizes[place] * (1.0 if place in kept else signs[place]) for place, one in enumerate(variables)}
        table = sampled(on_faces, {**values, TIME: time, **states}, _SAMPLES)
        leaving = {place for place in kept if (table[place] < 0).any()}
        if not leaving:
            break
        kept -= leaving
    return kept
