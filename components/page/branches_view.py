"""The one-parameter diagram as a link asks for it."""

from components.job import Job
from components.page.keys import chosen, log_of, style_of
from dynamics.figures.branches import branches_sheet
from dynamics.figures.sheet import Sheet
from dynamics.results.diagrams import Branches

BRANCHES_KEYS = ("vary", "range", "measure", "heights", "search", "log.branches")


def branches_drawn(job: Job, size: tuple[float, float]) -> tuple[Branches, Sheet]:
    log = log_of(job, "branches")
    branches = job.branches("x" if "x" in log else "")
    measure, heights = chosen(job, "measure"), job.interval("heights")
    return branches, branches_sheet(job.model, branches, size, style_of(job), measure=measure, heights=heights, log=log)
