"""The catalogue: one TOML file a model, named by its id."""

import tomllib
from dataclasses import replace
from functools import cache
from importlib import resources
from typing import Any

from dynamics.errors import InputError
from dynamics.model.model import ClosedForm, Model, Parameter, Preset
from dynamics.model.reading import parse_typed
from dynamics.model.text.parser import parse, tokenize
from dynamics.model.text.source import Source
from dynamics.model.text.tex import tex
from dynamics.model.text.vocabulary import Vocabulary
from dynamics.model.text.words import resolve

OPENING_MODEL = "fear-saturating"


@cache
def _files() -> dict[str, dict[str, Any]]:
    paths = [path for path in resources.files(__name__).iterdir() if path.name.endswith(".toml")]
    files = {path.name.removesuffix(".toml"): tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}
    return dict(sorted(files.items(), key=lambda item: (item[1]["order"], item[0])))


def catalogue_ids() -> tuple[str, ...]:
    """In the order of the page's list."""
    return tuple(_files())


def load_model(id: str) -> Model:
    """The catalogue's model with this id, such as "fear-saturating"."""
    if id not in _files():
        raise InputError(f"There is no model “{id[:64]}”. The models are {', '.join(_files())}.", key="model")
    return _load(id)


@cache
def _load(id: str) -> Model:
    data = dict(_files()[id])
    del data["order"]
    parameters = tuple(
        Parameter(name, entry["default"], float(entry["range"][0]), float(entry["range"][1]), entry["meaning"])
        for name, entry in data.pop("parameters").items()
    )
    assignments = [f"{parameter.name} = {parameter.default}  # {parameter.meaning}" for parameter in parameters]
    text = "\n".join([data.pop("equations").strip(), "", *assignments])
    model = parse_typed(Source.of(text), quadrant=data.pop("quadrant", False))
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
