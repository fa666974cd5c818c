"""The views of a link that gives none: its figure's, or the model's, or ones chosen from the sliders."""

from collections.abc import Sequence

from components.job import Job
from components.link import Link
from components.query import write_numbers
from dynamics.model.model import Model, Preset


def preset_of(model: Model, name: str | None) -> Preset | None:
    return next((preset for preset in model.presets if preset.name == name), None)


def with_default_views(keys: dict[str, str], orbits: list[str]) -> dict[str, str]:
    link = Link(keys)
    model = link.model
    sources: list[Preset | Model] = [one for one in (preset_of(model, keys.get("figure")), model) if one]
    keys = dict(keys)
    if "view" not in keys:
        keys.pop("slant", None)
        own = next((source.view for source in sources if source.view), None)
        keys["view"] = write_numbers(own or Job([*keys.items(), *(("orbit", text) for text in orbits)]).portrait().view)
    if model.id is None:
        keys.setdefault("search", keys["view"])
    if len(model.names) > 1:
        first, second = keys.setdefault("plane", ",".join(model.plane or model.names[:2])).split(",")
        sides: dict[str, Sequence[float]] = {}
        for source in reversed(sources):
            if source.window and (plane := source.plane or model.plane):
                sides |= {plane[0]: source.window[:2], plane[1]: source.window[2:]}
        window = _span(link, first, sides.get(first)) + _span(link, second, sides.get(second))
        keys.setdefault("window", write_numbers(window))
    else:
        keys["diagram"] = "branches"
    if model.names:
        vary = keys.setdefault("vary", model.vary or (model.plane or model.names)[0])
        ranges = [source.range for source in sources if source.range and (source.vary or model.vary) == vary]
        keys.setdefault("range", write_numbers(_span(link, vary, ranges[0] if ranges else None)))
    return keys


def _span(link: Link, name: str, own: Sequence[float] | None) -> list[float]:
    """The range given, or else the slider's, stretched to hold the value."""
    parameter = link.model.parameters[link.model.names.index(name)]
    low, high = own or link.interval(f"slider.{name}") or (parameter.low, parameter.high)
    value = link.values[name]
    margin = (max(high, value) - min(low, value)) / 10
    return [low if value >= low else value - margin, high if value <= high else value + margin]
