"""Opening a link: what is bad in it is set aside with a message, and every default is spelled out."""

from typing import Any

from components import wording
from components.job import Job
from components.link import MAX_ORBITS, Link
from components.page.default_views import preset_of, with_default_views
from components.page.fragments import render
from components.page.keys import CHOICES, LAYERS, OPTIONAL_LAYERS, PANELS, PROJECTOR_SCALE, SOURCE_KEYS, checked
from components.query import pack, write_numbers
from components.serialize import error_fields
from dynamics import InputError
from dynamics.model.catalogue import OPENING_MODEL
from dynamics.model.model import Model
from dynamics.model.values import parameter_values

LONGEST_PLAIN_EQUATIONS = 400
MOST_PROBLEMS = 20
Keys = dict[str, str]


def open_link(job: Job) -> dict[str, Any]:
    problems: list[dict[str, Any]] = []
    link, unreadable = _readable(job, problems)
    model = link.model
    keys, orbits = _good_keys(link, problems)
    if not any(key == "view" or key.startswith("p.") for key in keys) and not orbits:
        # A link that names only the model opens on the model's own picture.
        orbits = [write_numbers(point) for point in model.orbits]
        keys = ({"time": write_numbers([model.time])} if model.time else {}) | keys
    keys = _source(link) | {f"p.{parameter.name}": parameter.default for parameter in model.parameters} | keys
    keys = with_default_views(keys, orbits)
    if keys.get("tab") == "roots" and model.delay is None:
        del keys["tab"]
    controls = render("model.html", model=model, panels=_panels(model), panel_names=PANELS, layers=LAYERS)
    return {
        "link": [*keys.items(), *(("orbit", orbit) for orbit in orbits)],
        "problems": problems[:MOST_PROBLEMS],
        "unreadable": unreadable,
        "model": _description(Link(keys)),
        "html": render("equations.html", model=model) | controls,
    }


def check_box(job: Job) -> dict[str, Any]:
    key, text = checked(job, job.text("key"), job.text(job.text("key")))
    return {"text": text, "value": job.values[key[2:]] if key.startswith("p.") else None}


def _readable(link: Link, problems: list[dict[str, Any]]) -> tuple[Link, dict[str, Any] | None]:
    """The link itself if its model can be read; else the opening model, and any text for the editor."""
    if not any(key in link.texts for key in SOURCE_KEYS[:3]):
        return Link([("model", OPENING_MODEL), *link.pairs]), None
    text = None
    try:
        text = link.equations
        _ = link.model
    except InputError as error:
        problems.append(
            {"key": "link", "error": f"This link’s model could not be opened, so another is shown. {error}"}
        )
        unreadable = None if text is None else {"text": text, "quadrant": link.text("quadrant") == "1"}
        return Link({"model": OPENING_MODEL}), unreadable
    return link, None


def _source(link: Link) -> Keys:
    text = link.equations
    if text is None:
        return {"model": link.text("model")}
    source = {"eq": text} if len(text) <= LONGEST_PLAIN_EQUATIONS else {"eqz": pack(text)}
    return source | ({"quadrant": "1"} if link.model.quadrant else {})


def _good_keys(link: Link, problems: list[dict[str, Any]]) -> tuple[Keys, list[str]]:
    keys, orbits = {}, []
    for written, given in link.pairs[:2000]:
        try:
            key, text = checked(link, written, given)
        except InputError as error:
            problems.append({"key": written, "text": given} | error_fields(error))
            continue
        if text and key == "orbit":
            orbits.append(text)
        elif text:
            keys[key] = text
    if len(orbits) > MAX_ORBITS:
        problems.append({"key": "orbits", "error": f"Only {MAX_ORBITS} orbits are shown, which is the limit."})
    return keys, orbits[:MAX_ORBITS]


def _panels(model: Model) -> list[str]:
    absent = () if model.parameters else ("diagram", "guide", "sliders")
    return [name for name in PANELS if name not in absent]


def _description(link: Link) -> dict[str, Any]:
    model = link.model
    preset = preset_of(model, link.text("figure"))
    caption = preset and {
        "title": preset.name,
        "text": f"{preset.caption} {preset.note}".strip(),
        "values": parameter_values(model, preset.values),
    }
    count = len(model.parameters)
    return {
        "title": model.title or "Your equations",
        "text": link.equations or model.source,
        "quadrant": model.quadrant,
        "variables": model.variables,
        "defaults": {parameter.name: parameter.default for parameter in model.parameters},
        "values": link.values,
        "ranges": {parameter.name: (parameter.low, parameter.high) for parameter in model.parameters},
        "caption": caption,
        "panels": _panels(model),
        "offers": {"plane": count > 1, "branches": count > 0, "roots": model.delay is not None},
        "choices": {key: options[0] for key, options in CHOICES.items()},
        "optionalLayers": OPTIONAL_LAYERS,
        "mostOrbits": MAX_ORBITS,
        "projectorScale": PROJECTOR_SCALE,
        "glossary": {kind: meaning for kind, (_, meaning) in wording.KINDS.items()},
    }
