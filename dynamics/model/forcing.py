"""The period with which a field depends on the time, read from the equations."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from dynamics.errors import InputError
from dynamics.model.derivative import differentiate
from dynamics.model.expression import TIME, Expr, X, apply, constant, evaluate, in_order, substitute
from dynamics.model.sampling import sampled

# By how much a function's argument must grow for the function to repeat, or a floor to rise by 1
_REPEATS_AFTER = {"sin": math.tau, "cos": math.tau, "tan": math.pi, "floor": 1.0}
_LINEAR = ("add", "sub", "neg", "mul")

_MOST_WAVES = 64  # of any one term in a period
_COMMENSURATE = 1e-12  # relative: two periods whose ratio is so near a fraction have a common one
_ROUNDED = 2e-3  # as 6.28 is
_DIVISORS = (2, 2, 3)  # cos² t and |sin t| repeat sooner than their arguments do
_SAMPLES = 400  # at which the field must repeat, so many that a short pulse is met
_SAME = 1e-9  # of a formula's largest value
_SAMPLES_ON_JUMPS = 2  # which rounding may put on the other side


def period_of(roots: Sequence[Expr], values: Mapping[Expr, float]) -> Expr | None:
    """The least, as a formula in the parameters that holds at these values. None if the field does not repeat."""
    waves = [(wave, evaluate(wave, values)) for wave in _periods_of_terms(tuple(roots))]
    waves = [(wave, length) for wave, length in waves if 0 < length < math.inf]
    if not waves:
        return None
    longest, length = max(waves, key=lambda wave: wave[1])
    count = 1
    for ratio in (other / length for _, other in waves):
        nearest = Fraction(ratio).limit_denominator(_MOST_WAVES)
        if abs(nearest - ratio) > _COMMENSURATE * ratio:
            return None
        count = math.lcm(count, nearest.numerator)
    if not repeats_after(_must_repeat(tuple(roots)), values, count * length):
        return None
    multiple = Fraction(count)
    for divisor in _DIVISORS:
        multiple /= divisor if repeats_after(_parts(tuple(roots)), values, float(multiple / divisor) * length) else 1
    return constant(float(multiple)) * longest


def declared_or_own_period(roots: Sequence[Expr], values: Mapping[Expr, float], declared: float | None) -> Expr | None:
    """One that is declared as a rounding of the field's own, or of a multiple of that, means the true one."""
    own = period_of(roots, values)
    if declared is None:
        return own
    if own is not None:
        ratio = declared / evaluate(own, values)
        if abs(ratio - round(ratio)) < _ROUNDED * ratio:
            return round(ratio) * own
    if not repeats_after(roots, values, declared):
        raise InputError(f"The equations do not repeat after the time {declared:.6g}.", key="period")
    return constant(declared)


def repeats_after(roots: Sequence[Expr], values: Mapping[Expr, float], period: float) -> bool:
    random = np.random.default_rng(0)
    states = {node: random.uniform(-1, 2, _SAMPLES) for node in in_order(roots) if node.op == "symbol" and node.varies}
    times = period * random.uniform(0, 3, _SAMPLES)
    now, later = (sampled(roots, {**values, **states, TIME: t}, _SAMPLES) for t in (times, times + period))
    sizes = np.abs(np.where(np.isfinite(now), now, 0.0)).max(axis=1, keepdims=True)
    with np.errstate(invalid="ignore"):
        return bool(((np.abs(later - now) > _SAME * sizes).sum(axis=1) <= _SAMPLES_ON_JUMPS).all())


def timed_nodes(roots: Sequence[Expr]) -> dict[Expr, None]:
    """Those that depend on the time, in order."""
    timed: dict[Expr, None] = {}
    for node in in_order(roots):
        if node is TIME or any(arg in timed for arg in node.args):
            timed[node] = None
    return timed


@lru_cache(maxsize=256)
def drives_of(roots: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """The largest parts that depend on the time and not on the state."""
    timed = timed_nodes(roots)
    parts = (*roots, *(arg for node in timed if node.varies for arg in node.args))
    return tuple(dict.fromkeys(part for part in parts if part in timed and not part.varies))


@lru_cache(maxsize=256)
def _periods_of_terms(roots: tuple[Expr, ...]) -> tuple[Expr, ...]:
    waves = [node for node in timed_nodes(roots) if node.op in _REPEATS_AFTER]
    rates = zip(waves, differentiate((wave.args[0] for wave in waves), TIME), strict=True)
    steady = ((wave, rate) for wave, rate in rates if not rate.varies and not timed_nodes([rate]))
    return tuple(dict.fromkeys(_REPEATS_AFTER[wave.op] / apply("abs", rate) for wave, rate in steady))


@lru_cache(maxsize=256)
def _must_repeat(roots: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """Samples of the field could miss a single pulse, but not samples of the argument that places it."""
    timed, arguments = timed_nodes(roots), list[Expr]()
    for node in timed:
        if node.op not in (*_LINEAR, *_REPEATS_AFTER):
            arguments += node.args[1:] if node.op == "div" else node.args
    travelling = {node: X for node in timed if node.op in _REPEATS_AFTER and node.varies}  # as sin(x − t) is
    arguments += drives_of(tuple(substitute(roots, travelling)))
    return (*roots, *dict.fromkeys(argument for argument in arguments if timed_nodes([argument])))


@lru_cache(maxsize=256)
def _parts(roots: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """The drives, and whatever in them could make a pulse too short for the samples."""
    pulses = (node for node in timed_nodes(roots) if node.op in ("less", "exp"))
    return (
        *drives_of(roots),
        *(node.args[-1] - node.args[0] if node.op == "less" else node.args[0] for node in pulses),
    )
