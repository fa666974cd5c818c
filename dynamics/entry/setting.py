"""From a caller's arguments to the System of a portrait, or the Family of a diagram."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.entry.arguments import checked_box, checked_moment, checked_search, checked_span, default_range
from dynamics.entry.choice import kind_of, make_system
from dynamics.entry.framing import view_or_default
from dynamics.entry.reach import box_holding_equilibria
from dynamics.errors import InputError
from dynamics.flow.general.program import can_locate_jumps
from dynamics.flow.system import LARGE, System
from dynamics.methods.continuation.family import Family
from dynamics.methods.drawing.summary import search_in_words
from dynamics.methods.equilibria.pair_search import quick_roots
from dynamics.methods.local.unfolding import MU, in_unfolding_coordinates
from dynamics.model.domain import Domain, bounded_domain, can_search_all, natural_domain
from dynamics.model.expression import TIME, X, Y, symbol
from dynamics.model.model import Box, Model
from dynamics.model.names import name_symbol
from dynamics.model.shapes.angles import own_period, repeats
from dynamics.model.structure import has_jumps
from dynamics.model.timing import forcing_spans
from dynamics.model.values import Parameters, parameter_values
from dynamics.results.diagrams import Unfolding
from dynamics.results.doubts import Doubt, Trouble
from dynamics.results.ledger import Ledger
from dynamics.results.sentences import Axis, doubts_of

Numbers = Sequence[float] | None
SEARCH_ALL = "all"

_SAMPLE_SHARES = ((0.11, 0.13, 0.5), (0.31, 0.87, 0.5), (0.52, 0.47, 0.5), (0.71, 0.09, 0.5), (0.93, 0.89, 0.5))
_PERIOD_SHARES = (0.23, 0.81)  # of the range, at which the field must repeat round its angles
_SECOND_LARGEST = -2  # of the samples, since the largest may be on its way to infinity
_MOST_WIDENING = 100.0  # times the natural scales


def system_for(
    model: Model, parameters: Parameters, view: Numbers, search: Numbers | str, ledger: Ledger, at: float = 0.0
) -> tuple[System, Box]:
    """With the view."""
    values = parameter_values(model, parameters)
    check_periods(model, values)
    box = view_or_default(model, values, view, ledger)
    bounds: Box | None = None
    if isinstance(search, str):
        if search != SEARCH_ALL:
            raise InputError(f"The search must be four numbers, or {SEARCH_ALL!r}.", key="search")
    elif search is not None:
        bounds = checked_search(model, search, "search")
    elif view is not None:
        bounds = box
    domain = natural_domain(model, values) if _searches_all(model, bounds) else bounded_domain(model, bounds or box)
    system = make_system(model, values, domain).at({TIME: checked_moment(at)})
    if has_jumps(system.rates) and not can_locate_jumps(system.formulas):
        ledger.report(Trouble.TOO_MANY_JUMPS)
    return system, box


def check_periods(model: Model, named: Mapping[str, float]) -> None:
    values = {symbol(name): value for name, value in named.items()}
    for variable, name, period in zip((X, Y), model.symbols, model.periods, strict=False):
        if period < math.inf and not repeats(model.rates, variable, period, values):
            own = own_period(model.rates, variable, values)
            advice = "so it cannot be an angle" if own is None else f"but after {own:.10g} at these values"
            raise InputError(f"The field does not repeat after {period:.6g} in {name}, {advice}.", key="circle")


def _searches_all(model: Model, bounds: Numbers) -> bool:
    return can_search_all(model) and (bounds is None or model.id is not None)


def family_for(
    model: Model, parameters: Parameters, names: Sequence[str], bounds: Numbers, view: Numbers, ledger: Ledger
) -> Family:
    values, key = parameter_values(model, parameters), "range" if len(names) == 1 else "window"
    if bounds is None:
        own = forcing_spans(model, values) if model.id is None else {}
        ends = [end for name in names for end in own.get(name) or default_range(model, name)]
    else:
        ends = list(checked_span(bounds, key))
    low, high = np.array(ends, float).reshape(-1, 2).T.copy()
    for place in (place for place, name in enumerate(names) if name == model.delay):
        if high[place] <= 0:
            raise InputError("A delay cannot be negative.", key=key)
        low[place] = max(low[place], 0.0)
    for at in (low + share * (high - low) for share in _PERIOD_SHARES):
        check_periods(model, values | dict(zip(names, at.tolist(), strict=True)))
    box = None if view is None else checked_search(model, view, "view")
    if _searches_all(model, box):
        domain = _domain_over(model, values, names, low, high)
    else:
        ranges = dict(zip(names, zip(low.tolist(), high.tolist(), strict=True), strict=True))
        domain = _bounded_over(model, values, ranges, box, ledger)
    system = make_system(model, values, domain, names)
    if system.is_large:
        raise InputError(
            f"These equations are over the limit of {LARGE} operations for bifurcation diagrams.", key="eq"
        )
    family = Family(system, tuple(map(symbol, names)), low, high, ledger)
    kind_of(system).diagrams().check(family)
    return family


@np.errstate(all="ignore")
def _bounded_over(
    model: Model,
    values: Mapping[str, float],
    ranges: Mapping[str, tuple[float, float]],
    box: Box | None,
    ledger: Ledger,
) -> Domain:
    """The caller's box, or else the default view, widened to hold the equilibria that other parameters bring."""
    domain = bounded_domain(model, view_or_default(model, values, box, ledger))
    if can_search_all(model):
        return domain
    system = make_system(model, values, domain, ranges)
    if system.is_large or system.is_timed:
        return domain
    needed = box_holding_equilibria(system, {symbol(name): ends for name, ends in ranges.items()})
    if needed == domain.search:
        return domain
    if needed is not None and box is None:
        return bounded_domain(model, needed)
    ledger.report(Trouble.LIMITED_SEARCH, text=search_in_words(model, domain))
    return domain


@np.errstate(all="ignore")
def _domain_over(model: Model, values: Mapping[str, float], names: Sequence[str], low: Floats, high: Floats) -> Domain:
    """The natural one, widened to where the equilibria mostly lie, so that steps are not needlessly short."""
    typical = np.where(low * high < 0, np.maximum(-low, high), low + high) / 2
    domain = natural_domain(model, {**values, **dict(zip(names, typical.tolist(), strict=True))})
    if model.id is not None:
        return domain
    system = make_system(model, values, domain, names)
    if system.is_large or system.is_timed:
        return domain
    furthest = []
    for shares in _SAMPLE_SHARES:
        at = dict(zip(map(symbol, names), (low + (high - low) * shares[: len(names)]).tolist(), strict=True))
        roots = [root for pair in system.pairs for root in quick_roots(system.at(at), pair)]
        furthest.append(np.abs(roots or [(0.0, 0.0)]).max(axis=0) / domain.scales)
    return domain.widened(np.clip(np.sort(furthest, axis=0)[_SECOND_LARGEST], 1.0, _MOST_WIDENING).tolist())


def plane_for(
    model: Model,
    parameters: Parameters,
    names: tuple[str, str],
    window: Numbers,
    view: Numbers,
    unfolding: Unfolding | None,
    ledger: Ledger,
) -> Family:
    """With an unfolding, the window and the free parameters are its (μ1, μ2)."""
    if unfolding is None:
        return family_for(model, parameters, names, window, view, ledger)
    family = family_for(model, parameters, names, None, view, ledger)
    low, high = np.array(checked_box(unfolding.window if window is None else window, "window")).reshape(2, 2).T.copy()
    system = in_unfolding_coordinates(family.system, family.free, unfolding)
    return replace(family, system=system, free=MU, low=low, high=high)


def doubts_in(family: Family) -> tuple[Doubt, ...]:
    symbols = (name_symbol(free.name.removeprefix("#")) for free in family.free)
    return doubts_of(family.ledger, list(map(Axis, symbols, family.span.tolist())))
