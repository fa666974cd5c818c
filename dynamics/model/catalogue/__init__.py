"""The catalogue: one TOML file a model, named by its id."""

import tomllib
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from importlib import resources
from typing import Any

from dynamics.errors import InputError
from dynamics.model.model import ClosedForm, Model, Parameter, Preset
from dynamics.model.reading import parse_typed
from dynamics.model.shapes.shape import Circle, Shape
from dynamics.model.text.parser import parse, tokenize
from dynamics.model.text.source import Source
from dynamics.model.text.tex import tex
from dynamics.model.text.vocabulary import Vocabulary
from dynamics.model.text.words import resolve

OPENING_MODEL = "fear-saturating"


@cache
def known_ids() -> frozenset[str]:
    """No file is read for these."""
    names = (path.name for path in resources.files(__name__).iterdir())
    return frozenset(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


@cache
def _file(id: str) -> dict[str, Any]:
    return tomllib.loads(resources.files(__name__).joinpath(f"{id}.toml").read_text(encoding="utf-8"))


def catalogue_ids() -> tuple[str, ...]:
    """In the order of the page's list."""
    return tuple(sorted(known_ids(), key=lambda id: (_file(id)["order"], id)))


def load_model(
    id: str,
    *,
    axes: str | Sequence[str] | None = None,
    circle: Circle | None = None,
    polar: bool | None = None,
    period: float | None = None,
) -> Model:
    """The catalogue's model with this id, such as "fear-saturating". The options are those of parse_model."""
    if id not in known_ids():
        raise InputError(f"There is no model “{id[:64]}”. The models are {', '.join(catalogue_ids())}.", key="model")
    own, shape = _load(id), Shape.of(False, axes, circle, polar, period)
    return own if shape == Shape() else _reshaped(own, shape)


@lru_cache(maxsize=32)
def _reshaped(own: Model, shape: Shape) -> Model:
    """On other axes its views and presets mean nothing, and it is as if it had been typed."""
    usual = _shape_in(_file(str(own.id)))
    circle = usual.circle if shape.circle is None and not shape.polar else shape.circle
    model = parse_typed(Source.of(own.source), shape._replace(quadrant=own.quadrant, circle=circle))
    if (model.variables, model.polar) == (own.variables, None):
        is_same = (model.periods, model.period) == (own.periods, own.period)
        return own if is_same else replace(own, periods=model.periods, period=model.period)
    sliders = {parameter.name: parameter for parameter in own.parameters}
    parameters = tuple(sliders.get(parameter.name, parameter) for parameter in model.parameters)
    return replace(model, parameters=parameters, title=own.title, citation=own.citation, time=own.time)


def _shape_in(data: dict[str, Any]) -> Shape:
    return Shape.of(data.get("quadrant", False), None, data.get("circle"), None)


@cache
def _load(id: str) -> Model:
    data = {key: value for key, value in _file(id).items() if key not in ("order", "quadrant", "circle")}
    parameters = tuple(
        Parameter(name, entry["default"], float(entry["range"][0]), float(entry["range"][1]), entry["meaning"])
        for name, entry in data.pop("parameters").items()
    )
    # Held variables and totals have their values from the starting values in the equations.
    derived = data.pop("derived", ())
    assignments = [f"{one.name} = {one.default}  # {one.meaning}" for one in parameters if one.name not in derived]
    text = "\n".join([data.pop("equations").strip(), "", *assignments])
    model = parse_typed(Source.of(text), _shape_in(_file(id)))
    defaults = {parameter.name: parameter.default for parameter in parameters}
    if set(model.names) != set(defaults):
        raise ValueError(f"{id}.toml does not list {sorted(set(model.names) - set(defaults))} under [parameters]")
    families = data.pop("families", {})
    presets = tuple(_preset(entry, families, defaults) for entry in data.pop("presets", []))
    closed_forms = tuple(_closed_form(entry) for entry in data.pop("closed_forms", []))
    return replace(model, id=id, parameters=parameters, presets=presets, closed_forms=closed_forms, **_fields(data))


def _fields(entry: dict[str, Any]) -> dict[str, Any]:
    def frozen(value: Any) -> Any:
        if isinstance(value, list):
            return tuple(map(frozen, value))
        return float(value) if type(value) is int else value

    return {key: frozen(value) for key, value in entry.items()}


def _preset(entry: dict[str, Any], families: dict[str, dict[str, Any]], defaults: dict[str, str]) -> Preset:
    """A preset takes what it does not say from its family, such as the panels of one figure."""
    family = families[entry["family"]] if "family" in entry else {}
    merged = {key: value for key, value in (family | entry).items() if key != "family"}
    merged["values"] = defaults | family.get("values", {}) | entry.get("values", {})
    if "figure" in merged:
        merged.setdefault("name", ", ".join(merged[key] for key in ("figure", "variant") if key in merged))
    return Preset(**_fields(merged))


def _closed_form(entry: dict[str, Any]) -> ClosedForm:
    def typeset(side: str) -> str:
        return tex(parse(resolve(tokenize(side), Vocabulary()), 0))

    lines = tuple(" = ".join(map(typeset, formula.split("="))) for formula in entry["formulas"])
    return ClosedForm(tex=lines, **_fields(entry))
