"""The portrait's routes: its figures, its sentence and its table; its basins; a thumbnail."""

from dataclasses import replace
from typing import Any

import dynamics.entry.basins
from components import wording
from components.figures.frame import Frame
from components.figures.portrait import draw_basins, draw_portrait
from components.figures.roots import roots_figure
from components.figures.series import series_figure
from components.figures.sheet import Sheet
from components.figures.style import Figure, Style
from components.figures.trace_determinant import trace_determinant
from components.job import PORTRAITS, Job
from components.page import framing
from components.page.fragments import Offer, notes, render
from components.page.heading import heading
from components.page.keys import size_of, style_of
from components.page.slant import slanted_background
from components.query import write_numbers
from dynamics.entry.setting import SEARCH_ALL
from dynamics.model.domain import can_search_all
from dynamics.model.model import Box
from dynamics.results.doubts import Trouble
from dynamics.results.portrait import Basins, Portrait

MOST_ROWS = 60
PROJECTION = (
    "A projection, so orbits may cross. They run forward from a constant history. Unstable cycles are not searched for."
)
_TOO_MUCH = (Trouble.EQUILIBRIA_BUDGET.code, Trouble.TOO_MANY_EQUILIBRIA.code)


def portrait_reply(job: Job) -> dict[str, Any]:
    """Each plot is drawn if the page gives its size, as `size.NAME`."""
    portrait, style = job.portrait(), style_of(job)
    reply: dict[str, Any] = {"summary": portrait.summary, "delayed": portrait.delayed, "slope": 0}
    reply["parameters"] = job.values
    if job.slant:
        reply["slope"] = job.slant[0]
    if job.text("size.portrait"):
        frame = _frame(job, portrait.view, "size.portrait")
        reply["portrait"], flow = _figure(job, portrait, Sheet(frame, style))
        if "particles" in job.words("show") and not portrait.delayed:
            reply["flow"] = flow
    if job.text("size.series") and portrait.orbits:
        reply["series"] = series_figure(portrait.orbits, job.model.symbols, size_of(job, "size.series"), style)
    if job.text("size.roots"):
        reply["roots"] = roots_figure(portrait.equilibria, size_of(job, "size.roots"), style)
    if job.switch("export"):
        return reply | {"heading": heading(job, portrait.warnings)}
    starts = [write_numbers(start) for start in job.orbits]
    reply["html"] = render("orbits.html", orbits=zip(starts, job.orbits, portrait.orbits, strict=False))
    offer = _other_search(job, portrait)
    reply["html"]["portrait-notes"] = notes(portrait.warnings, PROJECTION * portrait.delayed, offer)
    if job.switch("table"):
        tools = {"framing": framing, "trace_determinant": trace_determinant, "most": MOST_ROWS}
        reply["html"] |= render("findings.html", portrait=portrait, model=job.model, opened=job.words("why"), **tools)
    return reply


def _other_search(job: Job, portrait: Portrait) -> Offer | None:
    if job.equations is None or not can_search_all(job.model):
        return None
    if job.search is not None:
        return Offer("Search everywhere", {"search": SEARCH_ALL})
    is_too_much = any(doubt.code in _TOO_MUCH for doubt in portrait.doubts)
    return Offer("Search only this view", {"search": write_numbers(portrait.view)}) if is_too_much else None


def basins_reply(job: Job) -> dict[str, Any]:
    basins = _basins(job)
    view = job.box("view") or (basins.x[0], basins.x[-1], basins.y[0], basins.y[-1])
    sheet = Sheet(_frame(job, view, "size"), style_of(job))
    draw_basins(sheet, basins)
    remark = "Basins are those of constant histories." if job.model.delay and job.values[job.model.delay] else ""
    new_warnings = tuple(warning for warning in basins.warnings if warning not in job.model.warnings)
    return {"traces": sheet.figure()["data"], "notes": notes(new_warnings, remark)}


def thumbnail_reply(job: Job) -> Figure:
    portrait = job.portrait()
    sheet = Sheet(_frame(job, portrait.view, "size"), Style(style_of(job).dark, scale=0.65))
    draw_portrait(sheet, slanted_background(job, portrait) if job.slant else portrait, ("", ""), hidden=("field",))
    return sheet.style.figure(sheet.traces, sheet.frame.box, ("", ""))


def _frame(job: Job, view: Box, size_key: str) -> Frame:
    frame = Frame(view, *size_of(job, size_key))
    return replace(frame, box=(view[0], view[1], *job.slant[1:]), slant=job.slant[0]) if job.slant else frame


def _basins(job: Job) -> Basins:
    return job.run(PORTRAITS, dynamics.entry.basins.compute_basins, view=job.box("view"), search=job.given_search)


def _figure(job: Job, portrait: Portrait, sheet: Sheet) -> tuple[Figure, dict[str, Any]]:
    """The figure, and the lines that particles follow."""
    across, up = job.model.symbols
    if job.slant:
        portrait, slope = slanted_background(job, portrait), job.slant[0]
        factor = "" if abs(slope) == 1 else f"{wording.number(abs(slope), 15)} "
        titles = across, f"{up} {'−' if slope > 0 else '+'} {factor}{across}"
    else:
        species = job.model.species
        titles = (f"{species[0]} {across}", f"{species[1]} {up}") if species else (across, up)
    if job.switch("export") and "basins" in job.words("show"):
        draw_basins(sheet, _basins(job))
    draw_portrait(sheet, portrait, (across, up), job.words("hide"))
    x, y = portrait.streamlines.x, portrait.streamlines.y
    return sheet.figure(titles), {"x": x, "y": y - sheet.frame.slant * x}
