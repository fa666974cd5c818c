"""The keys of a link that only the page reads, and the checking of any one key."""

import re
from collections.abc import Callable, Sequence

from components.link import SHAPE_KEYS, Link
from components.query import check_interval, quoted, read_numbers, write_numbers
from dynamics import InputError
from dynamics.entry.rescaling import LOG_CHOICES
from dynamics.figures.branch_diagram import MEASURES, measures_of
from dynamics.figures.framing import Framing
from dynamics.figures.series import chosen_series
from dynamics.figures.style import Style
from dynamics.model.model import NO_ANGLES, Model
from dynamics.model.structure import depends_on_time
from dynamics.model.timing import has_diagrams
from dynamics.model.values import parameter_name

SOURCE_KEYS = ("model", "eq", "eqz", "quadrant", *SHAPE_KEYS)
# These say how the page is shown, not what it shows, so they outlast a change of model.
PRESENTATION_KEYS = ("theme", "projector", "hide", "show")
AT_BT = "bt"  # the close-up that follows what the BT point unfolds
PROJECTOR_SCALE = 1.45
LAYERS = {
    "field": "field",
    "streamlines": "streamlines",
    "nullclines": "nullclines",
    "separatrices": "separatrices",
    "equilibria": "equilibria",
    "cycles": "cycles",
    "orbits": "orbits",
    "basins": "basins",
    "particles": "particles",
    "regions": "regions",
    "approximations": "normal form",
}
OPTIONAL_LAYERS = ("basins", "particles")  # off unless named in `show`
SECTIONS = {
    "portrait": "phase portrait",
    "diagram": "bifurcation diagram",
    "summary": "sentence",
    "equations": "equations",
    "sliders": "sliders",
    "layers": "layers",
    "results": "table and time series",
    "guide": "regions and points",
}
CHOICES: dict[str, Sequence[str]] = {  # the first of each is its default
    "theme": ("auto", "light", "dark"),
    "projector": ("0", "1"),
    "diagram": ("plane", "branches", "series"),
    "coords": ("parameters", "offsets", "mu", "trace"),
    "atlas": ("0", "1"),
    "measure": MEASURES,
    "large": ("", "portrait", "diagram", "equations", "sliders", "results", "guide"),
    "tab": ("table", "series", "roots"),  # a new file in components/panels/tabs/ adds itself to one of these two
    "guide": ("regions", "points", "formulas", "key"),
    **dict.fromkeys(("log.portrait", "log.plane", "log.branches"), LOG_CHOICES),
}


def chosen(link: Link, key: str) -> str:
    return link.choice(key, tuple(CHOICES[key])) if key in CHOICES else link.text(key)


def log_of(link: Link, plot: str) -> str:
    return chosen(link, f"log.{plot}")


def is_shown(link: Link, layer: str) -> bool:
    return layer in link.words("show") if layer in OPTIONAL_LAYERS else layer not in link.words("hide")


def sections_of(model: Model) -> list[str]:
    has_sliders = model.parameters or has_clock(model)
    absent = (*(() if has_diagrams(model) else ("diagram", "guide")), *(() if has_sliders else ("sliders",)))
    return [name for name in SECTIONS if name not in absent]


def has_clock(model: Model) -> bool:
    return depends_on_time(model.formulas)


def has_phase_line(model: Model) -> bool:
    return model.is_scalar and model.delay is None


def may_cycle(model: Model) -> bool:
    return not has_phase_line(model) or model.periods != NO_ANGLES or bool(model.resets) or has_clock(model)


def may_have_bt(model: Model) -> bool:
    return not has_phase_line(model) and not has_clock(model)


def has_details_open(link: Link) -> bool:
    """The tables under the plots. Where the screen has room for them, its styles show them anyway."""
    is_large = chosen(link, "large") in ("results", "guide")
    return bool(link.text("tab") or link.text("guide") not in ("", "formulas") or link.words("embed") or is_large)


def presentation(link: Link) -> list[tuple[str, str]]:
    return [(key, text) for key, text in link.pairs if key in PRESENTATION_KEYS]


def style_of(link: Link) -> Style:
    """The browser sends its own preference as `scheme`."""
    theme = chosen(link, "theme")
    is_dark = (link.text("scheme") if theme == "auto" else theme) == "dark"
    return Style(is_dark, PROJECTOR_SCALE if link.switch("projector") else 1.0)


def size_of(link: Link) -> tuple[float, float]:
    """Of a plot, in pixels."""
    width, height = read_numbers(link.text("size") or "552,424", "size", "width,height")
    return min(max(width, 20), 4000), min(max(height, 20), 4000)


def framing_of(link: Link, key: str) -> Framing | None:
    """A `closeup` of the portrait that is given as numbers, or a `shear` of the plane."""
    if not link.text(key) or (key, link.text(key)) == ("closeup", AT_BT):
        return None
    left, right, low, high, slope = read_numbers(link.text(key), key, "min,max,low,high,slope")
    check_interval(left, right, key)
    check_interval(low, high, key)
    return Framing((left, right, low, high), slope)


def _numbers(values: Sequence[float] | None) -> str:
    return write_numbers(values or ())


def _words_among(link: Link, key: str, options: Sequence[str]) -> str:
    for word in link.words(key):
        if word not in options:
            raise InputError(f"{key} may list {', '.join(options)}, but not {quoted(word)}.", key=key)
    return ",".join(link.words(key))


def _search(link: Link, _: str) -> str:
    search = link.given_search
    return search if isinstance(search, str) else _numbers(search)


def _framing(link: Link, key: str) -> str:
    framing = framing_of(link, key)
    return _numbers((*framing.box, framing.slope)) if framing else link.text(key)


def _region_codes(link: Link, key: str) -> str:
    if not all(re.fullmatch("[0-9a-f]{5}|[0-9a-f]{8}", code) for code in link.words(key)):
        raise InputError(f"regions must list codes that the page wrote, not {quoted(link.text(key))}.", key=key)
    return ",".join(link.words(key))


def _tour_stop(link: Link, key: str) -> str:
    if link.text(key) and link.text(key) not in map(str, range(1, 100)):
        raise InputError(f"tour must be the number of a stop, not {quoted(link.text(key))}.", key=key)
    return link.text(key)


READERS: dict[str, Callable[[Link, str], str]] = {
    **dict.fromkeys(("view", "window", "muwindow", "tracewindow"), lambda link, key: _numbers(link.box(key))),
    **dict.fromkeys(("range", "heights"), lambda link, key: _numbers(link.interval(key))),
    "orbit": lambda link, _: ",".join(map(write_numbers, link.orbits)),
    "bt": lambda link, key: _numbers(link.point(key)),
    "series": lambda link, key: ",".join(chosen_series(link.model, link.words(key))) if link.text(key) else "",
    **dict.fromkeys(("hide", "show"), lambda link, key: _words_among(link, key, list(LAYERS))),
    **dict.fromkeys(CHOICES, chosen),
    "measure": lambda link, key: link.choice(key, tuple(measures_of(link.model))),
    "search": _search,
    "slant": lambda link, _: _numbers(link.slant),
    **dict.fromkeys(("closeup", "shear"), _framing),
    "time": lambda link, _: _numbers([link.time] if link.time else None),
    "at": lambda link, _: _numbers([link.at] if link.at else None),
    "plane": lambda link, _: ",".join(link.plane or ()),
    "order": lambda link, _: str(link.order),
    "vary": lambda link, _: link.vary or "",
    "regions": _region_codes,
    "embed": lambda link, key: _words_among(link, key, list(SECTIONS)),
    "sliders": lambda link, key: ",".join(parameter_name(link.model, name, key=key) for name in link.words(key)),
    "figure": lambda link, key: link.text(key)[:200],
    "tour": _tour_stop,
}


def checked(link: Link, key: str, text: str) -> tuple[str, str]:
    """One key and its text as the page writes them. The text is empty for a key that means nothing."""
    alone = link.with_only(key, text)
    family, dot, written = key.partition(".")
    if dot and family in ("p", "slider"):
        name = parameter_name(link.model, written, key=key)
        if family == "slider":
            return f"slider.{name}", _numbers(alone.interval(key))
        return f"p.{name}", text.strip() if alone.values else ""
    return key, READERS[key](alone, key) if key in READERS else ""
