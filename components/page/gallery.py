"""The gallery: every preset of the catalogue, and those of an open XPPAUT file, as links."""

from typing import Any
from urllib.parse import urlencode

import dynamics
from components.job import Job
from components.page.fragments import render
from components.query import write_numbers
from dynamics.model.catalogue import catalogue_ids
from dynamics.model.model import Model, Preset


def preset_keys(model: Model, preset: Preset) -> list[tuple[str, str]]:
    """Typed equations are left out: the page has them already."""
    numbers = {
        "view": preset.view or model.view,
        "slant": preset.slant,
        "time": preset.time and [preset.time],
        "window": preset.window,
        "range": preset.range,
    }
    keys = {"model": model.id, "figure": preset.name} | {f"p.{name}": text for name, text in preset.values.items()}
    keys |= {key: write_numbers(values or ()) for key, values in numbers.items()}
    keys |= {"plane": ",".join(preset.plane or ()), "vary": preset.vary}
    if preset.vary and not (preset.plane or preset.window):
        keys["diagram"] = "branches"
    orbits = [("orbit", write_numbers(start)) for start in preset.orbits]
    return [(key, text) for key, text in keys.items() if text] + orbits


def gallery_reply(job: Job) -> dict[str, Any]:
    """The open model's figures come first."""
    models = [job.model, *(dynamics.load_model(id) for id in catalogue_ids() if id != job.model.id)]
    shelves = [
        (model, [(preset, urlencode(preset_keys(model, preset))) for preset in model.presets])
        for model in models
        if model.presets
    ]
    return {"html": render("gallery.html", shelves=shelves)["gallery"]}
