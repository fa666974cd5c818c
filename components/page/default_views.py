"""The views of a link that gives none: its figure's, or the model's, or ones chosen from the sliders."""

from collections.abc import Sequence

from components.job import Job
from components.link import Link
from components.page.keys import has_clock, has_phase_line
from components.query import read_interval, write_numbers
from dynamics.entry.axes import Axes, Span, choose_axes, eventful_range
from dynamics.entry.framing import view_holding_orbits
from dynamics.entry.setting import SEARCH_ALL
from dynamics.entry.trace_determinant import plane_for_trace, trace_determinant_axes
from dynamics.model.domain import can_search_all
from dynamics.model.model import Model, Preset, Shear
from dynamics.model.values import parameter_values
from dynamics.results.diagrams import HIGHEST_ORDER
from dynamics.results.ledger import Ledger

# A link with any of these has chosen its diagram, as every link that the page writes has.
DIAGRAM_KEYS = {"plane", "window", "shear", "coords", "vary", "range", "heights", "measure", "figure"}
_CHOICES = ("diagram", "coords", "vary", "measure")


def preset_of(model: Model, name: str | None) -> Preset | None:
    return next((preset for preset in model.presets if preset.name == name), None)


def with_default_views(keys: dict[str, str], orbits: list[str]) -> dict[str, str]:
    link = Job(keys)
    model = link.model
    sources: list[Preset | Model] = [one for one in (preset_of(model, keys.get("figure")), model) if one]
    keys = _with_portrait_view(keys, orbits, model, sources)
    spans: dict[str, Span] = {}
    if model.id is None and model.names:
        spans, is_eventful = _eventful_spans(Link(keys), keys, Ledger(link.seconds_left()))
        if not keys.keys() & DIAGRAM_KEYS:
            opening = _opening_of_typed(Link(keys), is_eventful=is_eventful)
            keys |= {key: text for key, text in opening.items() if key not in keys}
    elif "figure" not in keys:
        keys |= {key: text for key, text in _opening_of_catalogue(Link(keys)).items() if key not in keys}
    if "plane" not in keys and (model.is_scalar or (model.whole and model.whole.held)):
        keys.setdefault("diagram", "branches")
    names = (*spans, *(name for name in model.names if name not in spans))
    if len(model.names) > 1:
        keys = _with_plane(link, keys, sources, spans, names)
    elif keys.get("diagram") != "series":
        keys["diagram"] = "branches"
    if model.names:
        vary = keys.setdefault("vary", model.vary or (model.plane or names)[0])
        ranges = [source.range for source in sources if source.range and (source.vary or model.vary) == vary]
        keys.setdefault("range", write_numbers(_span(link, vary, ranges[0] if ranges else spans.get(vary))))
    for name, (low, high) in spans.items():
        parameter = model.parameters[model.names.index(name)]
        if low < parameter.low or high > parameter.high:
            keys.setdefault(f"slider.{name}", write_numbers((low, high)))
    return keys


def _with_plane(
    link: Link, keys: dict[str, str], sources: list[Preset | Model], spans: dict[str, Span], names: tuple[str, ...]
) -> dict[str, str]:
    """`names` are the parameters in the order of preference, and `spans` the ranges that were found for some."""
    model, keys = link.model, dict(keys)
    first, second = keys.setdefault("plane", ",".join(model.plane or names[:2])).split(",")
    sides: dict[str, Sequence[float]] = dict(spans)
    for source in reversed(sources):
        if source.window and (plane := source.plane or model.plane):
            sides |= {plane[0]: source.window[:2], plane[1]: source.window[2:]}
    window = _span(link, first, sides.get(first)) + _span(link, second, sides.get(second))
    if "window" not in keys and (shear := _shear(link, sources, (first, second))):
        keys.setdefault("shear", write_numbers(shear))
    keys.setdefault("window", write_numbers(window))
    keys.setdefault("order", str(HIGHEST_ORDER))
    if keys.get("coords") == "trace" and (axes := trace_determinant_axes(model, link.values, (first, second))):
        keys.setdefault("tracewindow", write_numbers(axes.window))  # so that it holds still as the dot moves
    return keys


def _with_portrait_view(
    keys: dict[str, str], orbits: list[str], model: Model, sources: list[Preset | Model]
) -> dict[str, str]:
    keys = dict(keys)
    if model.id is None and "view" not in keys:
        keys.setdefault("search", SEARCH_ALL)
    if "view" not in keys:
        keys.pop("slant", None)
        view = next((source.view for source in sources if source.view), None)
        job = Job([*keys.items(), *(("orbit", text) for text in orbits)])
        if view is None:
            view = job.portrait().view
        elif not all(any(start in source.orbits for source in sources) for start in job.orbits):
            view = view_holding_orbits(model, job.portrait(view))
        keys["view"] = write_numbers(view)
    if model.id is None:
        keys.setdefault("search", keys["view"])
        if keys["search"] == SEARCH_ALL and not can_search_all(model):
            keys["search"] = keys["view"]
    # It holds the axis of the solutions still while a parameter moves.
    if has_phase_line(model) and "time" not in keys and not model.time and (slopes := Job(keys).portrait().slopes):
        keys["time"] = write_numbers([slopes.duration])
    return keys


def _opening_of_catalogue(link: Link) -> dict[str, str]:
    """The model's choices, if the link has made none. Its limits serve whenever they fit."""
    model, opening = link.model, link.model.opening
    keys = {} if link.texts.keys() & DIAGRAM_KEYS else {key: opening[key] for key in _CHOICES if key in opening}
    shown, own = Link([*keys.items(), *link.pairs]), link.with_only("vary", opening.get("vary", model.vary or ""))
    if "window" in opening and shown.plane in (None, model.plane):
        keys["window"] = opening["window"]
    if "range" in opening and "range" not in link.texts and own.vary and (shown.vary or model.vary) == own.vary:
        low, high = read_interval(opening["range"], "range")
        if low <= link.values[own.vary] <= high:
            keys["range"] = opening["range"]
            if "heights" in opening and shown.text("measure") in ("", opening.get("measure", "x")):
                keys["heights"] = opening["heights"]
    return keys


def _opening_of_typed(link: Link, *, is_eventful: bool) -> dict[str, str]:
    """The diagram that shows most: a linear system's trace and determinant, a resonance curve, or the time series."""
    model = link.model
    if plane := plane_for_trace(model, link.values):
        return {"plane": ",".join(plane), "coords": "trace"}
    if has_clock(model):
        return {"diagram": "branches"}
    is_empty = not (is_eventful or model.vary or model.is_scalar or (model.whole and model.whole.held))
    return {"diagram": "series"} if is_empty else {}


def _eventful_spans(link: Link, keys: dict[str, str], ledger: Ledger) -> Axes:
    """For the axes whose ranges neither the link nor its sliders give."""
    model = link.model
    wanted: list[str | None] = [] if "window" in keys else [*(link.plane or ())]
    if "range" not in keys:
        wanted.append(link.vary)
    spans, is_eventful = dict[str, Span](), True
    if link.plane is None and link.vary is None:
        spans, is_eventful = choose_axes(model, link.values, link.search, min(len(model.names), 2), ledger)
    for name in filter(None, wanted):
        if name not in spans and (span := eventful_range(model, link.values, link.search, name, ledger)):
            spans[name] = span
    if model.vary and model.range:
        spans = {model.vary: model.range} | {name: span for name, span in spans.items() if name != model.vary}
    return Axes({name: link.interval(f"slider.{name}") or span for name, span in spans.items()}, is_eventful)


def _shear(link: Link, sources: list[Preset | Model], plane: tuple[str, str]) -> Shear | None:
    """That of the source whose window is used. It was chosen for that source's values, and must hold the dot."""
    source, model = next((source for source in sources if source.window), None), link.model
    if source is None or source.shear is None or (source.plane or model.plane) != plane:
        return None
    own = parameter_values(model, source.values if isinstance(source, Preset) else None)
    (left, right, low, high, slope), (first, second) = source.shear, (link.values[name] for name in plane)
    is_alike = all(value == own[name] for name, value in link.values.items() if name not in plane)
    return source.shear if is_alike and left <= first <= right and low <= second - slope * first <= high else None


def _span(link: Link, name: str, own: Sequence[float] | None) -> list[float]:
    """The range given, or else the slider's, stretched to hold the value."""
    parameter = link.model.parameters[link.model.names.index(name)]
    low, high = own or link.interval(f"slider.{name}") or (parameter.low, parameter.high)
    value = link.values[name]
    margin = (max(high, value) - min(low, value)) / 10
    return [low if value >= low else value - margin, high if value <= high else value + margin]
