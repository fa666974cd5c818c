"""A Python script that computes and draws what the page shows. Users' text enters it only as `repr` of a string."""

from collections.abc import Mapping
from typing import Any

from components.export.figures import FIGURES, plain_window
from components.job import Job
from components.page.closeup import framed_portrait
from components.page.keys import chosen, has_phase_line, sections_of
from components.page.plane_view import plane_view


def python_script(job: Job, print_options: Mapping[str, Any]) -> str:
    """`print_options` go to every `save`."""
    model = job.model
    if job.equations is None:
        loading = _call("dynamics.load_model", repr(job.text("model")), job.shape)
    else:
        lines = "\n".join(f"    {line!r}" for line in job.equations.splitlines(keepends=True))
        loading = _call("dynamics.parse_model", lines.lstrip(), {"quadrant": model.quadrant, **job.shape})

    def saving(result: str, figure: str) -> str:
        options = {**FIGURES[figure](job).options, **print_options}
        return _call(f"{result}.save", repr(f"{figure}.pdf"), options)

    search = job.portrait_search if model.id is None else None
    where = {"view": framed_portrait(job)[1].view, "search": search, "orbits": list(job.orbits), "time": job.time}
    where["at"] = job.at
    place = ", ".join(("point.x", "point.y")[: len(model.variables)])
    script = [
        "import dynamics",
        "",
        f"model = {loading}",
        f"parameters = {job.parameters!r}",
        "",
        f"portrait = {_computing('portrait', **where)}",
        "print(portrait.summary, *portrait.warnings)",
        "for point in portrait.equilibria:",
        f"    print(point.kind, {place}, point.eigenvalues)",
        "for cycle in portrait.cycles:",
        "    print('stable' if cycle.stable else 'unstable', 'cycle of period', cycle.period)",
        saving("portrait", "portrait"),
        *([saving("portrait", "series")] if job.orbits or has_phase_line(model) else []),
    ]
    if "diagram" not in sections_of(model):
        return "\n".join(script) + "\n"
    if job.plane and chosen(job, "diagram") == "plane":
        lines, figure = _plane_lines(job), "atlas" if job.switch("atlas") else "plane"
    elif job.vary:
        lines = f"diagram = {_computing('branches', vary=job.vary, range=job.interval('range'), view=job.search)}"
        figure = "branches"
    else:
        return "\n".join(script) + "\n"
    listing = ["for point in diagram.points:", "    print(point.kind, point.p, point.coefficients)"]
    return "\n".join([*script, "", lines, *listing, saving("diagram", figure)]) + "\n"


def _plane_lines(job: Job) -> str:
    view, where = plane_view(job, quick=True), {"plane": job.plane, "view": job.search}
    order = job.order if job.order > 1 else None
    if not (view.centre and view.diagram.unfolding):
        return f"diagram = {_computing('diagram', window=plain_window(job, view), order=order, **where)}"
    # The point may lie outside the window, as after a zoom.
    window = job.box("window") if view.centre in job.diagram(quick=True).points else None
    unfolded = _computing("diagram", window=job.box("muwindow"), order=order, **where)
    return "\n".join(
        [
            f"folds = {_computing('diagram', window=window, quick=True, **where)}",
            "unfoldable = [point for point in folds.points if point.unfolding]",
            f"bt = min(unfoldable, key=lambda point: abs(complex(*point.p) - complex{view.centre.p!r}))",
            "# The diagram in the (mu1, mu2) of that Bogdanov-Takens point",
            f"diagram = {unfolded.removesuffix(')')}    unfolding=bt.unfolding,\n)",
        ]
    )


def _computing(job: str, **options: Any) -> str:
    return _call(f"dynamics.compute_{job}", "model, parameters", {name: one for name, one in options.items() if one})


def _call(function: str, first: str, options: Mapping[str, Any]) -> str:
    """With any options, it ends with the closing bracket on a line of its own."""
    given = "".join(f"    {name}={value!r},\n" for name, value in options.items())
    return f"{function}(\n    {first},\n{given})" if options else f"{function}({first})"
