"""What a portrait of periodic forcing draws: the stroboscopic map's points, manifolds, attractors and trails."""

from collections.abc import Iterable, Sequence

import numpy as np

from dynamics.figures import wording
from dynamics.figures.marks import model_of, xy
from dynamics.figures.orbits import draw_in_ink
from dynamics.figures.sheet import Sheet
from dynamics.methods.drawing.nouns import noun_of, stability_of
from dynamics.results.portrait import Attractor, Cycle, Orbit, Path, Portrait, as_drawn

_SYMBOLS = {"stable": "circle", "unstable": "circle", "saddle": "circle-x", "neutral": "circle-dot"}
_PERIODS_OF_PATH = 2  # of an orbit, whose trail goes on
_CLEARANCE = 0.8  # pixels on each side of a response, which an orbit would else drown
_MET = 2.5  # pixels
_BESIDE_CLOUD = 0.4  # the opacity of manifolds, which lie along a chaotic attractor
_CLOUD_DOT = 0.6  # pixels; small, so that a cloud shows its layers
_TRAIL_DOT = 2.2  # pixels


def draw_manifolds(sheet: Sheet, portrait: Portrait) -> None:
    opacity = _BESIDE_CLOUD if portrait.aperiodic_attractors else 1.0
    for stable, colour, name in ((True, "blue", "stable manifold"), (False, "red", "unstable manifold")):
        paths = xy(one for one in portrait.separatrices if one.stable == stable)
        dash = "solid" if stable else "short"
        sheet.curves(sheet.repeated(paths), colour, 1.1, dash, name, is_backdrop=True, opacity=opacity)


def draw_trails(sheet: Sheet, portrait: Portrait) -> None:
    """An orbit is drawn until it meets a stable response. One that meets none would be a blot, and has its start."""
    arriving, starts = list[Path](), list[Path]()
    for orbit in (as_drawn(orbit) for orbit in portrait.orbits):
        periods = _periods_to_response(sheet, portrait, orbit)
        duration = (periods or _PERIODS_OF_PATH) * (portrait.forcing_period or 0.0)
        count = int(np.append(orbit.t > duration, True).argmax())
        (arriving if periods else starts).append(Path(orbit.x[:count], orbit.y[:count]))
    draw_in_ink(sheet, arriving, "orbit")
    draw_in_ink(sheet, starts, "orbit’s start")
    sheet.tips(xy(starts), "ink")
    draw_dots(sheet, [orbit.strobe for orbit in portrait.orbits if orbit.strobe], "ink", _TRAIL_DOT, "orbit, strobed")


def _periods_to_response(sheet: Sheet, portrait: Portrait, orbit: Orbit) -> int | None:
    """After which its strobed point is on that of a stable response."""
    targets = [one.strobe for one in portrait.cycles if one.strobe and stability_of(one) == "stable"]
    if orbit.strobe is None or not targets:
        return None
    trail = sheet.frame.pixels(orbit.strobe.x, orbit.strobe.y)
    points = np.concatenate([sheet.frame.pixels(target.x, target.y) for target in targets])
    has_met = (abs(trail[:, None] - points) < _MET).any(axis=1)
    return int(has_met.argmax()) + 1 if has_met.any() else None


def draw_clouds(sheet: Sheet, attractors: Sequence[Path]) -> None:
    clouds = [one for one in attractors if isinstance(one, Attractor)]
    for kind in dict.fromkeys(cloud.kind for cloud in clouds):
        draw_dots(sheet, [one for one in clouds if one.kind == kind], "purple", _CLOUD_DOT, wording.ATTRACTORS[kind])


def draw_dots(sheet: Sheet, paths: Sequence[Path], colour: str, size: float, name: str) -> None:
    if paths:
        x, y = (np.concatenate(column) for column in zip(*xy(paths), strict=True))
        sheet.dots(x, y, colour, size, name)


def draw_responses(sheet: Sheet, portrait: Portrait) -> None:
    """Unstable subharmonics have only their points, since a chaotic system has very many."""
    for stable, dash, width in ((True, "solid", 2.0), (False, "dashed", 1.0)):
        shown = (one for one in portrait.cycles if one.stable == stable and not _is_minor(one))
        name = f"{'stable' if stable else 'unstable'} response"
        paths = sheet.repeated(xy(one for one in shown if np.ptp(one.x)))
        sheet.clear_the_way(paths, width + 2 * _CLEARANCE)
        sheet.curves(paths, "purple", width, dash, name)
    draw_strobe_points(sheet, portrait)


def draw_strobe_points(sheet: Sheet, portrait: Portrait) -> None:
    dimension, numbered = len(model_of(portrait).variables), list(enumerate(portrait.cycles))
    for stability, symbol in _SYMBOLS.items():
        own = [(place, one) for place, one in numbered if stability_of(one) == stability and not _is_minor(one)]
        _draw_points(sheet, own, dimension, symbol=symbol, filled=stability == "stable", size=9, name=stability)
    minor = [(place, one) for place, one in numbered if _is_minor(one)]
    _draw_points(sheet, minor, dimension, symbol="circle", filled=False, size=4, name="unstable subharmonic")


def _draw_points(
    sheet: Sheet, cycles: Iterable[tuple[int, Cycle]], dimension: int, *, symbol: str, **look: object
) -> None:
    rows = [
        (x, y * (dimension - 1), f"{wording.numbered('Γ', place)}: {noun_of(cycle)}\n{wording.multipliers(cycle)}")
        for place, cycle in cycles
        if cycle.strobe
        for x, y in zip(cycle.strobe.x, cycle.strobe.y, strict=True)
    ]
    if rows:
        x, y, texts = zip(*rows, strict=True)
        sheet.markers(x, y, symbol, colour="purple", hover=texts, **look)


def _is_minor(cycle: Cycle) -> bool:
    return not cycle.stable and cycle.strobe is not None and len(cycle.strobe.x) > 1
