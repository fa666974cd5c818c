"""The one-parameter diagram as a link asks for it."""

from typing import Any

from components.job import Job
from components.link import Link
from components.page.keys import chosen, is_shown, log_of, style_of
from dynamics.figures.branch_diagram import branches_sheet
from dynamics.figures.sheet import Sheet
from dynamics.results.diagrams import Branches

BRANCHES_KEYS = ("vary", "range", "measure", "heights", "search", "log.branches")
WHOLE_ORBIT_KEYS = ("orbit", "time", "hide")


def branches_drawn(job: Job, size: tuple[float, float]) -> tuple[Branches, Sheet]:
    log = log_of(job, "branches")
    branches = job.branches("x" if "x" in log else "")
    measure, heights = chosen(job, "measure"), job.interval("heights")
    look: dict[str, Any] = {"measure": measure, "heights": heights, "log": log}
    orbits = job.whole_orbits().orbits if shows_whole_orbits(job) else ()
    return branches, branches_sheet(job.model, branches, size, style_of(job), orbits=orbits, **look)


def shows_whole_orbits(link: Link) -> bool:
    """Over the branches, whose parameter must be a variable of those."""
    whole = link.model.whole
    return bool(whole and link.vary in whole.held and link.orbits and is_shown(link, "orbits"))
