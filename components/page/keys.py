"""The keys of a link that only the page reads, and the checking of any one key."""

from collections.abc import Callable, Sequence

from components.figures.branches import MEASURES
from components.figures.style import Style
from components.link import Link
from components.plane_view import COORDINATES
from components.query import quoted, read_numbers, write_numbers
from dynamics import InputError
from dynamics.model.values import parameter_name

SOURCE_KEYS = ("model", "eq", "eqz", "quadrant")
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
PANELS = {
    "portrait": "phase portrait",
    "diagram": "bifurcation diagram",
    "summary": "sentence",
    "equations": "equations",
    "sliders": "sliders",
    "layers": "layers",
    "results": "table and time series",
    "guide": "regions and points",
}
CHOICES = {  # the first of each is its default
    "theme": ("auto", "light", "dark"),
    "projector": ("0", "1"),
    "diagram": ("plane", "branches"),
    "coords": COORDINATES,
    "measure": MEASURES,
    "tab": ("table", "series", "roots"),
    "guide": ("regions", "points", "formulas", "key"),
}


def style_of(link: Link) -> Style:
    return Style(link.choice("theme", CHOICES["theme"]) == "dark", PROJECTOR_SCALE if link.switch("projector") else 1.0)


def size_of(link: Link, key: str = "size") -> tuple[float, float]:
    """Of a plot's frame, in pixels."""
    width, height = read_numbers(link.text(key) or "480,380", key, "width,height")
    return min(max(width, 20), 4000), min(max(height, 20), 4000)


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


def _tour_stop(link: Link, key: str) -> str:
    if link.text(key) and link.text(key) not in map(str, range(1, 100)):
        raise InputError(f"tour must be the number of a stop, not {quoted(link.text(key))}.", key=key)
    return link.text(key)


READERS: dict[str, Callable[[Link, str], str]] = {
    **dict.fromkeys(("view", "window", "muwindow"), lambda link, key: _numbers(link.box(key))),
    **dict.fromkeys(("range", "heights"), lambda link, key: _numbers(link.interval(key))),
    **dict.fromkeys(("orbit", "bt"), lambda link, key: _numbers(link.point(key))),
    **dict.fromkeys(("hide", "show"), lambda link, key: _words_among(link, key, list(LAYERS))),
    **dict.fromkeys(CHOICES, lambda link, key: link.choice(key, CHOICES[key])),
    "search": _search,
    "slant": lambda link, _: _numbers(link.slant),
    "time": lambda link, _: _numbers([link.time] if link.time else None),
    "plane": lambda link, _: ",".join(link.plane or ()),
    "vary": lambda link, _: link.vary or "",
    "embed": lambda link, key: _words_among(link, key, list(PANELS)),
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
