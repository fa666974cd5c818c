"""Choosing parameters, and ranges of them, along which the equilibria bifurcate."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

import numpy as np

from dynamics.entry.arguments import default_range
from dynamics.entry.choice import kind_of, make_system
from dynamics.entry.framing import rounded_span
from dynamics.entry.setting import Numbers, family_for
from dynamics.entry.sweep import swept_ranges
from dynamics.errors import InputError
from dynamics.flow.system import PROBES
from dynamics.methods.local.equilibrium_branches import find_equilibrium_branches
from dynamics.model.derivative import differentiate
from dynamics.model.domain import natural_domain, natural_sizes
from dynamics.model.expression import ZERO, symbol
from dynamics.model.model import Model
from dynamics.model.structure import pole_factors, zero_factors
from dynamics.model.timing import forcing_spans, is_timed
from dynamics.results.doubts import Trouble
from dynamics.results.ledger import Ledger

Span = tuple[float, float]


class Axes(NamedTuple):
    spans: dict[str, Span]
    is_eventful: bool  # along one of them at least


_MOST_TRIED = 8  # parameters
_SAMPLES = 5  # of each range that is tried. They are few, since nothing is claimed
_LEAST = 0.02  # times a parameter's value: where a wide range starts
_WIDE = 5.0  # times its value or its natural size: where that ends
_FURTHEST = 1e3  # times its value: a natural size beyond that says that the parameter is meant to be small
_AT_ZERO = 1e-6  # of a range; where a coefficient vanishes, the equations degenerate
_STILL = 1e-3  # of its size: a held variable that moves less is given the range of any parameter
_EVENTS_SHOWN = 4  # the nearest to the parameter's value
_MARGIN = 0.25  # of a range, on each side of what it must hold
_HOPELESS = (Trouble.EQUILIBRIA_BUDGET, Trouble.SHARED_FACTOR, Trouble.MULTIPLE_ROOT)


def eventful_axes(
    model: Model, values: Mapping[str, float], view: Numbers, count: int, ledger: Ledger
) -> dict[str, Span]:
    """So many parameters with their ranges: those along which something happens, and then the best of the rest."""
    return choose_axes(model, values, view, count, ledger).spans


def choose_axes(model: Model, values: Mapping[str, float], view: Numbers, count: int, ledger: Ledger) -> Axes:
    swept, names = _of_held_variables(model, values, ledger), _by_preference(model)
    eventful = _eventful(model, values, view, names[:_MOST_TRIED], swept, ledger)
    found = dict(islice(eventful, count))
    others = [name for name in names if name not in found][: count - len(found)]
    return Axes(found | {name: swept.get(name) or default_range(model, name) for name in others}, bool(found))


def _by_preference(model: Model) -> tuple[str, ...]:
    """Held variables, then a harvest or other constant input, then the last written, and scale factors last of all.

    The author of a file has put the parameters in order.
    """
    if model.reading.notation or model.id is not None:
        return model.names
    scaling = {*zero_factors(model.rates), *pole_factors(model.rates)}

    def rank(name: str) -> int:
        if model.whole and name in model.whole.held:
            return 0
        slopes = [slope for slope in differentiate(model.rates, symbol(name)) if slope is not ZERO]
        if len(slopes) == 1 and not slopes[0].varies and name != model.delay:
            return 1
        return 3 if symbol(name) in scaling else 2

    held = [name for name in model.names if rank(name) == 0]
    return (*held, *sorted((name for name in reversed(model.names) if name not in held), key=rank))


def eventful_range(model: Model, values: Mapping[str, float], view: Numbers, name: str, ledger: Ledger) -> Span | None:
    swept = _of_held_variables(model, values, ledger)
    return (swept | dict(_eventful(model, values, view, (name,), swept, ledger))).get(name)


def _of_held_variables(model: Model, values: Mapping[str, float], ledger: Ledger) -> dict[str, Span]:
    """Ranges that show the whole system's orbit, for those that move along it."""
    spans = {}
    for name, (low, high) in swept_ranges(model, values, ledger.draft()).items():
        if name in values and high - low > _STILL * max(-low, high):
            least, most = rounded_span(low - _MARGIN * (high - low), high + _MARGIN * (high - low))
            spans[name] = max(least, 0.0) if model.quadrant and low >= 0 else least, most
    return spans


def _eventful(
    model: Model,
    values: Mapping[str, float],
    view: Numbers,
    names: tuple[str, ...],
    swept: Mapping[str, Span],
    ledger: Ledger,
) -> Iterator[tuple[str, Span]]:
    """Nothing is claimed of these searches, so their doubts are dropped."""
    if is_timed(model, values):  # it has no equilibria to try
        yield from forcing_spans(model, values).items()
        return
    draft, rest = ledger.draft(), {}
    for name in names:
        slider = swept.get(name) or default_range(model, name)
        if _events(model, values, view, name, slider, draft):
            yield name, slider
            continue
        wide = _wide_range(model, values, name)
        if events := _events(model, values, view, name, wide, draft):
            ends = (*_range_round(values[name], events, wide), *swept.get(name, ()))
            yield name, (min(ends), max(ends))
        elif values[name] != 0 and name not in swept and _may_vanish(model, values, name):
            rest[name] = max(map(abs, wide))
    for name, reach in rest.items():  # as a last resort, it changes sign
        if events := _events(model, values, view, name, (-reach, reach), draft):
            yield name, _range_round(values[name], events, (-reach, reach))


def _may_vanish(model: Model, values: Mapping[str, float], name: str) -> bool:
    """It is no delay, no rate of a population, and nothing is divided by it."""
    if model.whole and name in model.whole.held:
        return not model.quadrant
    domain = natural_domain(model, values)
    system = make_system(model, values, domain, [name]).at({symbol(name): 0.0})
    if name == model.delay or model.quadrant or system.is_of_populations:
        return False
    return any(np.isfinite(system.rates_at(domain.in_frame(*shares))).all() for shares in PROBES)


def _range_round(value: float, events: list[float], bounds: Span) -> Span:
    shown = [value, *sorted(events, key=lambda event: abs(event - value))[:_EVENTS_SHOWN]]
    margin = _MARGIN * max(max(shown) - min(shown), _LEAST * (bounds[1] - bounds[0]))
    low, high = rounded_span(min(shown) - margin, max(shown) + margin)
    return max(low, bounds[0]), min(high, bounds[1])


def _wide_range(model: Model, values: Mapping[str, float], name: str) -> Span:
    """It keeps the sign of a value that has one."""
    value, (*_, size) = values[name], natural_sizes(model, values, name)
    reach = _WIDE * (size if value == 0 else float(np.clip(size, abs(value), _FURTHEST * abs(value))))
    near, far = float(f"{_LEAST * abs(value):.1g}"), float(f"{reach:.2g}")
    return (-far, far) if value == 0 else (near, far) if value > 0 else (-far, -near)


@np.errstate(all="ignore")
def _events(
    model: Model, values: Mapping[str, float], view: Numbers, name: str, span: Span, draft: Ledger
) -> list[float]:
    if draft.out_of_time() or draft.has(*_HOPELESS):
        return []
    try:
        family = family_for(model, values, [name], span, view, draft)
    except InputError:  # the diagram itself will say why
        return []
    events = find_equilibrium_branches(family, kind_of(family.system).diagrams(), _SAMPLES).events
    # Where a whole rate vanishes the equations degenerate, which is not worth opening on.
    own = (event for event in events if event.factor not in family.vanishing_coefficients)
    places = [float(event.point[-1]) for event in own if event.kind not in ("INF", "BT")]
    return [place for place in places if abs(place) > _AT_ZERO * family.span[0] or span[0] < 0 < span[1]]
