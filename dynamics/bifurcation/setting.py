"""From a caller's arguments to a Family, with a default for each that is left out."""

from collections.abc import Mapping, Sequence

import numpy as np

from dynamics.bifurcation.engine.family import Family
from dynamics.deadline import Deadline
from dynamics.errors import InputError
from dynamics.flow.old.system import LARGE, make_system, uses
from dynamics.model.expression import ZERO, symbol
from dynamics.model.factors import factors
from dynamics.model.model import Model
from dynamics.model.values import parameter_name, parameter_values
from dynamics.portrait.framing import checked_span, view_or_default

Parameters = Mapping[str, float | str] | None


def plane_names(model: Model, plane: Sequence[str] | None) -> tuple[str, str]:
    if plane is None and len(model.names) < 2:
        raise InputError("A parameter plane needs two parameters, and these equations have fewer.", key="plane")
    names = [parameter_name(model, name, key="plane") for name in plane or model.plane or model.names[:2]]
    if len(set(names)) != 2 or len(names) != 2:
        raise InputError("The plane needs two different parameters.", key="plane")
    return names[0], names[1]


def varied_name(model: Model, vary: str | None) -> str:
    if not model.names:
        raise InputError("These equations have no parameter to vary.", key="vary")
    return parameter_name(model, vary or model.vary or (model.plane or model.names)[0], key="vary")


def default_range(model: Model, name: str) -> tuple[float, float]:
    if model.plane and model.window and name in model.plane:
        return model.window[:2] if name == model.plane[0] else model.window[2:]
    parameter = model.parameters[model.names.index(name)]
    return parameter.low, parameter.high


def make_family(
    model: Model,
    parameters: Parameters,
    names: Sequence[str],
    bounds: Sequence[float] | None,
    view: Sequence[float] | None,
    seconds: float,
) -> Family:
    deadline = Deadline(seconds)
    values = parameter_values(model, parameters)
    if bounds is None:
        bounds = [end for name in names for end in default_range(model, name)]
    else:
        bounds = checked_span(bounds, "range" if len(names) == 1 else "window")
    low, high = np.array(bounds, float).reshape(-1, 2).T.copy()
    if model.delay in names:
        place = names.index(model.delay)
        if high[place] <= 0:
            raise InputError("A delay cannot be negative.", key="range" if len(names) == 1 else "window")
        low[place] = max(low[place], 0.0)
    system = make_system(model, values, view_or_default(model, values, view), names)
    if system.is_large:
        raise InputError(
            f"These equations are over the limit of {LARGE} operations for bifurcation diagrams.", key="eq"
        )
    family = Family(system, tuple(map(symbol, names)), low, high, deadline)
    first, second = (factors(rate).zeros for rate in system.rates)
    if ZERO in first + second or set(first) & set(second):
        family.warn("The two rates share a factor. Curves of equilibria on which it vanishes are not followed.")
    if uses(system.rates, ("less", "floor")):
        family.warn("The field is defined piecewise. Bifurcations at its borders are not found.")
    return family
