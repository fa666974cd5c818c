"""Whether, and how, a model depends on the time."""

from collections.abc import Mapping
from functools import lru_cache

from dynamics.model.expression import PACE, Expr, evaluate, in_order, symbol
from dynamics.model.forcing import declared_or_own_period, period_of
from dynamics.model.model import Model, with_resets
from dynamics.model.special_values import at_values, resets_at_values
from dynamics.model.structure import depends_on_time
from dynamics.model.values import Parameters, parameter_values

_OCTAVE = 2.0  # a factor on a frequency


def is_timed(model: Model, parameters: Parameters) -> bool:
    """Forcing whose amplitude is zero is none."""
    return depends_on_time(model.formulas) and depends_on_time(_formulas_at(model, _numbers(model, parameters)))


def forcing_period(model: Model, parameters: Parameters) -> float | None:
    if not is_timed(model, parameters):
        return None
    numbers = _numbers(model, parameters)
    period = declared_or_own_period(_formulas_at(model, numbers), numbers, model.period)
    return None if period is None else evaluate(period, numbers)


@lru_cache(maxsize=64)
def has_diagrams(model: Model) -> bool:
    """A field that depends on the time has them only if it repeats."""
    if not depends_on_time(model.formulas):
        return bool(model.parameters)
    return bool(model.parameters and (model.period or period_of(model.formulas, _numbers(model, None))))


def forcing_spans(model: Model, values: Mapping[str, float]) -> dict[str, tuple[float, float]]:
    """Ranges for the forcing's frequency, an octave each way, and then for its amplitude, from zero."""
    if not depends_on_time(model.formulas):
        return {}
    period = period_of(model.formulas, _numbers(model, values))
    paces = [name for name in model.names if period and symbol(name) in in_order([period]) and values[name]]
    spans = {name: (values[name] / _OCTAVE, values[name] * _OCTAVE) for name in paces}
    for name in (name for name in model.names if name not in paces and values[name]):
        if not is_timed(model, {**values, name: 0.0}):
            spans[name] = 0.0, _OCTAVE * values[name]
    return {name: (min(span), max(span)) for name, span in spans.items()}


def _numbers(model: Model, parameters: Parameters) -> dict[Expr, float]:
    return {PACE: 1.0} | {symbol(name): value for name, value in parameter_values(model, parameters).items()}


def _formulas_at(model: Model, numbers: Mapping[Expr, float]) -> tuple[Expr, ...]:
    return with_resets(at_values(model.rates, numbers), resets_at_values(model.resets, numbers))
