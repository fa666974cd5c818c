"""Opening a link: what is bad in it is set aside with a message, and every default is spelled out."""

from dataclasses import dataclass, field
from typing import NamedTuple

from components.job import Job
from components.link import MAX_ORBITS, SHAPE_KEYS, Link
from components.page.closeup import keys_to_enter_mu
from components.page.default_views import with_default_views
from components.page.keys import PRESENTATION_KEYS, SOURCE_KEYS, checked, has_clock
from components.page.plane_view import bt_view, plane_view
from components.page.shapes import circle_text
from components.query import pack, with_changes, write_numbers
from dynamics import InputError
from dynamics.entry.setting import check_periods
from dynamics.model.catalogue import OPENING_MODEL, known_ids, load_model
from dynamics.model.timing import forcing_period
from dynamics.model.values import parameter_values

ANOTHER_IS_SHOWN = "This link’s model could not be opened, so another is shown. "
_LONGEST_PLAIN_EQUATIONS = 400
_START_SHARES = (0.6, 0.2)  # of the view
_MOST_KEYS = 2000
Keys = dict[str, str]


class Problem(NamedTuple):
    key: str
    text: str  # as the link had it
    message: str


@dataclass
class Opened:
    pairs: list[tuple[str, str]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    unreadable: str | None = None  # equations that are no model, for the editor


def opened(job: Job) -> Opened:
    result = Opened()
    link = _readable(job, result)
    model = link.model
    given, orbits = _good_keys(link, result.problems)
    keys = given
    if not any(key == "view" or key.startswith("p.") for key in given) and not orbits:
        # A link that names only the model opens on the model's own picture.
        orbits = [write_numbers(point) for point in model.orbits]
        if model.time and model.id is None:  # a file's own; the catalogue's orbits run until they arrive
            keys = {"time": write_numbers([model.time])} | keys
    keys = _source(link) | {f"p.{parameter.name}": parameter.default for parameter in model.parameters} | keys
    keys = with_default_views(keys, orbits)
    if keys.get("diagram") == "series" and "diagram" not in given and not orbits:
        orbits = [_first_start(Link(keys))]
    if keys.get("tab") == "roots" and model.delay is None:
        del keys["tab"]
    if keys.get("guide") == "formulas" and has_clock(model):
        del keys["guide"]
    result.pairs = [*keys.items(), *(("orbit", orbit) for orbit in orbits)]
    if keys.get("coords") == "mu" and keys.get("diagram") != "branches" and not {"view", "closeup"} & set(given):
        result.pairs = _at_bt_point(job.about(result.pairs), given)
    return result


def welcome_to(id: str) -> list[tuple[str, str]]:
    """The link with which the menu opens a model."""
    return [("model", id), *load_model(id).welcome.items()] if id in known_ids() else [("model", id)]


def _first_start(link: Link) -> str:
    """For a time series with no orbit to show: the model's own, or else one well inside the view."""
    if link.model.orbits:
        return write_numbers(link.model.orbits[0])
    left, right, bottom, top = link.box("view") or (0.0, 1.0, 0.0, 1.0)
    start = left + _START_SHARES[0] * (right - left), bottom + _START_SHARES[1] * (top - bottom)
    return ",".join(f"{value:.2g}" for value in start[: len(link.model.variables)])


def _at_bt_point(job: Job, given: Keys) -> list[tuple[str, str]]:
    """A link to (μ1, μ2) with no view opens as if that view had just been entered. Values that it gives stay."""
    try:
        centre = bt_view(job).centre
        if not (job.plane and centre and centre.unfolding):
            return job.pairs
        may_move_dot = not any(f"p.{name}" in given for name in job.plane)
        changes = keys_to_enter_mu(job, plane_view(job, quick=not may_move_dot), may_move_dot=may_move_dot)
    except InputError:
        return job.pairs  # the plane will say why
    return with_changes(job.pairs, {**changes, "bt": write_numbers(centre.p)})


def _readable(link: Link, result: Opened) -> Link:
    """The link itself if its model can be read, and else the opening model."""
    if not any(key in link.texts for key in SOURCE_KEYS[:3]):
        is_bare = all(key in PRESENTATION_KEYS for key in link.texts)
        return Link([*(welcome_to(OPENING_MODEL) if is_bare else [("model", OPENING_MODEL)]), *link.pairs])
    text = None
    try:
        text = link.equations
        _check_shape(link)
    except InputError as error:
        if error.key in SHAPE_KEYS and (written := link.text(error.key)) not in ("", "0"):
            result.problems.append(Problem(error.key, written, str(error)))
            without = {error.key: "0" if error.key == "circle" else None}
            return _readable(Link(with_changes(link.pairs, without)), result)
        result.problems.append(Problem("link", "", f"{ANOTHER_IS_SHOWN}{error}"))
        result.unreadable = text
        return Link({"model": OPENING_MODEL})
    return link


def _check_shape(link: Link) -> None:
    model = link.model
    try:
        values = link.values
    except InputError:  # a bad value is set aside later
        values = parameter_values(model)
    check_periods(model, values)
    forcing_period(model, values)  # it refuses a wrong one


def _source(link: Link) -> Keys:
    """A panel is sent these keys alone, so they spell out whatever another key has decided."""
    text, model = link.equations, link.model
    shape = {key: link.text(key) for key in SHAPE_KEYS if link.text(key)}
    shape |= {"axes": ",".join(model.variables)} if model.whole else {}
    if text is None:
        return {"model": link.text("model")} | shape
    if not model.whole and (circle := link.shape.get("circle") or circle_text(model, model.periods)):
        shape["circle"] = circle
    source = {"eq": text} if len(text) <= _LONGEST_PLAIN_EQUATIONS else {"eqz": pack(text)}
    return source | ({"quadrant": "1"} if model.quadrant else {}) | shape


def _good_keys(link: Link, problems: list[Problem]) -> tuple[Keys, list[str]]:
    keys, orbits = {}, []
    for written, given in link.pairs[:_MOST_KEYS]:
        try:
            key, text = checked(link, written, given)
        except InputError as error:
            problems.append(Problem(written, given, str(error)))
            continue
        if text and key == "orbit":
            orbits.append(text)
        elif text:
            keys[key] = text
    if len(orbits) > MAX_ORBITS:
        problems.append(Problem("orbits", "", f"Only {MAX_ORBITS} orbits are shown, which is the limit."))
    return keys, orbits[:MAX_ORBITS]
