"""A preset as a link, and as a thumbnail."""

from components.job import Job
from components.page.closeup import framed_portrait
from components.page.keys import style_of
from components.query import write_numbers
from dynamics.figures.background import with_background_for
from dynamics.figures.portrait import small_portrait_sheet
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import Style
from dynamics.model.model import Model, Preset

_THUMBNAIL_SIZE = (210, 140)  # pixels
_THUMBNAIL_SCALE = 1.15  # of its marks


def preset_keys(model: Model, preset: Preset) -> list[tuple[str, str]]:
    """Typed equations are left out: the page has them already."""
    numbers = {
        "view": preset.view or model.view,
        "slant": preset.slant,
        "time": preset.time and [preset.time],
        "window": preset.window,
        "shear": preset.shear,
        "range": preset.range,
    }
    keys = {"model": model.id, "figure": preset.name} | {f"p.{name}": text for name, text in preset.values.items()}
    keys |= {key: write_numbers(values or ()) for key, values in numbers.items()}
    keys |= {"plane": ",".join(preset.plane or ()), "vary": preset.vary, "measure": preset.measure}
    if preset.vary and not (preset.plane or preset.window):
        keys["diagram"] = "branches"
    orbits = [("orbit", write_numbers(start)) for start in preset.orbits]
    return [(key, text) for key, text in keys.items() if text] + orbits


def thumbnail_sheet(job: Job) -> Sheet:
    framing, portrait = framed_portrait(job)
    frame = framing.frame(*_THUMBNAIL_SIZE)
    assert portrait.request
    style = Style(style_of(job).dark, _THUMBNAIL_SCALE)
    return small_portrait_sheet(with_background_for(frame, portrait, portrait.request), frame, style)
