"""The figures of a link. The page, the command and the exported script all draw them by these recipes."""

from collections.abc import Callable
from dataclasses import replace
from typing import IO, Any, NamedTuple

from components.job import Job
from components.page.branches_view import shows_whole_orbits
from components.page.closeup import framed_portrait
from components.page.keys import chosen, is_shown, log_of
from components.page.plane_view import PlaneView, plane_view, region_numbers
from dynamics.figures import plane, portrait
from dynamics.model.model import Box
from dynamics.results.drawable import Drawable, Request


class Recipe(NamedTuple):
    result: Drawable
    options: dict[str, Any]  # for its `save`, but for those that have their defaults

    def save(self, file: str | IO[bytes], **options: Any) -> tuple[str, ...]:
        return self.result.save(file, **self.options, **options)


def _recipe(job: Job, result: Drawable, **options: Any) -> Recipe:
    """A cached result may come from a link with another dot, or with the same values in other words."""
    assert result.request
    own = replace(result, request=Request(job.model, job.parameters, result.request.search, result.request.time))
    return Recipe(own, {name: value for name, value in options.items() if value})


def _portrait(job: Job) -> Recipe:
    framing, result = framed_portrait(job)
    return _recipe(
        job,
        result,
        slant=framing.slope and (framing.slope, *framing.box[2:]),
        log=log_of(job, "portrait"),
        hide=[layer for layer in portrait.LAYERS if not is_shown(job, layer)],
        basins=is_shown(job, "basins"),
    )


def plain_window(job: Job, view: PlaneView) -> Box | None:
    """Of the diagram in the parameters from which the figure is made."""
    return view.diagram.window if view.axes.rescaling.slant else job.box("window")


def _plane(job: Job, *, atlas: bool = False) -> Recipe:
    view = plane_view(job)
    return _recipe(
        job,
        job.diagram(window=plain_window(job, view)) if view.axes.rescaling else view.diagram,
        log=view.axes.rescaling.log,
        slant=view.axes.rescaling.slant,
        hide=[layer for layer in plane.LAYERS if not is_shown(job, layer)],
        trace_window=view.axes.rescaling.affine and view.axes.box,
        offsets_from=view.axes.origin,
        numbers=(atlas or is_shown(job, "regions")) and region_numbers(job, view)[0],
        atlas=atlas,
        bt=atlas and view.centre and view.centre.p,
        view=atlas and job.box("view"),
    )


def _branches(job: Job) -> Recipe:
    measure = chosen(job, "measure")
    return _recipe(
        job,
        job.branches(),
        measure=measure != "x" and measure,
        heights=job.interval("heights"),
        log=log_of(job, "branches"),
        orbits=shows_whole_orbits(job) and list(job.orbits),
        time=shows_whole_orbits(job) and job.time,
    )


FIGURES: dict[str, Callable[[Job], Recipe]] = {
    "portrait": _portrait,
    "series": lambda job: _recipe(job, framed_portrait(job)[1], kind="series", series=job.words("series")),
    "roots": lambda job: _recipe(job, framed_portrait(job)[1], kind="roots"),
    "plane": _plane,
    "atlas": lambda job: _plane(job, atlas=True),
    "branches": _branches,
}
