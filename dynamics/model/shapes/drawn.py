"""The model that is drawn, from a system and what is declared of its variables."""

import math
from collections.abc import Mapping
from dataclasses import replace

from dynamics.errors import InputError
from dynamics.model.expression import PACE, X_DELAYED, Y_DELAYED, Expr, X, Y, substitute, symbol
from dynamics.model.model import NO_ANGLES, Model, Polar, Start
from dynamics.model.names import name_key
from dynamics.model.shapes.angles import meant_period, repeats
from dynamics.model.shapes.polar import cartesian, has_polar_names
from dynamics.model.shapes.shape import FULL_TURN, Shape, Written
from dynamics.model.shapes.slices import slice_of
from dynamics.model.structure import Rates, depends_on_time
from dynamics.model.text.constants import constant_value

LOOKS_POLAR = (
    "{0} and {1} look like polar coordinates, but are drawn as a flat plane, where going round looks like running off. "
    "Choose polar or flat."
)
_SWAP = {X: Y, Y: X, X_DELAYED: Y_DELAYED, Y_DELAYED: X_DELAYED}


def drawn_model(written: Written, shape: Shape, folds: Mapping[str, float], base: Model) -> Model:
    """`base` has the fields that no shape changes. `folds` are the angles that the text itself declares."""
    model = _on_axes(written, shape, base)
    if shape.polar:
        model = _in_cartesian(model, shape)
    elif shape.circle is not None:
        model = _with_angles(model, {written.variable(name, "circle"): period for name, period in shape.circle})
    elif folds:
        model = _with_folds(model, folds)
    if shape.polar is None and shape.circle is None and looks_polar(model):
        model = replace(model, warnings=(*model.warnings, LOOKS_POLAR.format(*model.symbols)))
    start = start_of(model, written.starts) if written.starts else ()
    return replace(model, orbits=(start,) if start and not (model.quadrant and min(start) < 0) else ())


def start_of(model: Model, values: Mapping[str, float]) -> Start:
    """From starting values of the variables as they are written. One that is left out is zero."""
    if model.polar is None:
        return tuple(values.get(name, 0.0) for name in model.variables)
    radius, angle = (values.get(name, 0.0) for name in model.polar.names)
    return radius * math.cos(angle), radius * math.sin(angle)


def looks_polar(model: Model) -> bool:
    is_plain = not (model.is_scalar or model.delay or model.whole or model.polar) and model.periods == NO_ANGLES
    is_plain = is_plain and not model.resets and not depends_on_time(model.rates)
    return is_plain and has_polar_names(model.variables) and repeats(model.rates, Y, FULL_TURN, _defaults(model))


def _defaults(model: Model) -> dict[Expr, float]:
    return {symbol(one.name): constant_value(one.default) for one in model.parameters}


def _on_axes(written: Written, shape: Shape, base: Model) -> Model:
    names = written.names
    axes = names[:2] if shape.axes is None else tuple(written.variable(name, "axes") for name in shape.axes)
    if len(axes) != len(names[:2]) or len(set(axes)) < len(axes):
        raise InputError(f"The axes must be two different variables. The variables are {', '.join(names)}.", key="axes")
    base = replace(base, variables=axes, parameters=written.parameters, quadrant=shape.quadrant, period=shape.period)
    if len(names) == 1:
        resets = tuple(reset.with_formulas((*reset.formulas, Y)) for reset in written.resets)
        return replace(
            base, rates=with_idle_variable(written.rates[0], has_delay=base.delay is not None), resets=resets
        )
    if len(names) > len(axes):
        rates, resets, parameters, whole = slice_of(written, (axes[0], axes[1]), quadrant=shape.quadrant)
        return replace(base, rates=rates, resets=resets, parameters=(*parameters, *written.parameters), whole=whole)
    if axes == names:
        return replace(base, rates=(written.rates[0], written.rates[1]), resets=written.resets)
    g, f, *quantities = substitute([*written.rates, *base.quantities.values()], _SWAP)
    resets = tuple(one.with_formulas(substitute((one.condition, *one.values[::-1]), _SWAP)) for one in written.resets)
    return replace(base, rates=(f, g), resets=resets, quantities=dict(zip(base.quantities, quantities, strict=True)))


def _with_angles(model: Model, angles: Mapping[str, float]) -> Model:
    """Whether the field repeats may depend on the parameters, so each job checks that."""
    if (model.delay or model.resets) and angles:
        raise InputError(f"An angle cannot be combined with a {'delay' if model.delay else 'reset'}.", key="circle")
    periods = [
        meant_period(model.rates, variable, angles[name], _defaults(model)) if name in angles else math.inf
        for variable, name in zip((X, Y), model.variables, strict=False)
    ]
    return replace(model, periods=(periods[0], periods[-1] if periods[1:] else math.inf))


def _with_folds(model: Model, folds: Mapping[str, float]) -> Model:
    """XPPAUT folds any variable, even where that tears the field."""
    if not folds.keys() & set(model.variables):
        return model
    reason = f"the equations have a {'delay' if model.delay else 'reset'}"
    if not (model.delay or model.resets):
        folded = _with_angles(model, folds)
        angles = (one for one in zip((X, Y), folded.periods, strict=True) if one[1] < math.inf)
        if all(repeats(model.rates, variable, period, _defaults(model)) for variable, period in angles):
            return folded
        reason = "the field does not repeat with the period tor_per"
    return replace(model, warnings=(*model.warnings, f"The file's fold is left out, because {reason}."))


def _in_cartesian(model: Model, shape: Shape) -> Model:
    obstacles = {
        "one variable": model.is_scalar,
        "more than two variables": model.whole,
        "a delay": model.delay,
        "a circle": shape.circle,
        "forcing": depends_on_time(model.rates),
        "a reset": model.resets,
        "the first quadrant": shape.quadrant,
    }
    if obstacle := next((words for words, is_there in obstacles.items() if is_there), None):
        raise InputError(f"Polar coordinates cannot be combined with {obstacle}.", key="polar")
    radius, angle = model.variables
    if not repeats(model.rates, Y, FULL_TURN, _defaults(model)):
        message = f"The second variable, {angle}, is taken for the angle, but the field does not repeat after 2π in it."
        raise InputError(message, key="polar")
    taken = set(map(name_key, model.names))
    names = next(
        pair for pair in (("x", "y"), ("X", "Y"), ("x_axis", "y_axis")) if taken.isdisjoint(pair) or "_" in pair[0]
    )
    polar = Polar((radius, angle), model.rates[0])
    return replace(model, rates=cartesian(model.rates), variables=names, polar=polar, quantities={})


def with_idle_variable(rate: Expr, *, has_delay: bool) -> Rates:
    """A single equation as a planar one, so that the planar methods find its equilibria and their bifurcations.

    The second variable acts on nothing and decays at the rate PACE, so it adds neither, and no result shows it.
    With a delay there are cycles, which need a height to be measured by. So then it follows the first.
    """
    return rate, PACE * (X - Y) if has_delay else -PACE * Y
