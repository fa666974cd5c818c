"""The route of the one-parameter diagram."""

from typing import Any

import numpy as np

from components.figures.branches import MEASURES, count_unseen, draw_branches, natural_heights
from components.figures.frame import Frame
from components.figures.sheet import Sheet
from components.job import Job
from components.page.fragments import notes, render
from components.page.heading import heading
from components.page.keys import size_of, style_of
from components.page.plane import own_warnings, parameter_keys
from dynamics.model.names import name_symbol


def branches_reply(job: Job) -> dict[str, Any]:
    branches, measure = job.branches(), job.choice("measure", MEASURES)
    heights = job.interval("heights") or natural_heights(branches, measure)
    sheet = Sheet(Frame((*branches.range, *heights), *size_of(job)), style_of(job))
    symbol = name_symbol(branches.vary)
    draw_branches(sheet, branches, measure, symbol)
    titles = symbol, dict(zip("xy", job.model.symbols, strict=True)).get(measure, measure)
    if job.switch("export"):
        sheet.curves(
            [(np.full(2, job.values[branches.vary]), np.array(heights))], "amber", 1.5, "solid", "the value above"
        )
        return {"figure": sheet.figure(titles), "heading": heading(job, branches.warnings)}
    remark = "No cycle was found in this range." if measure == "period" and not branches.cycles else ""
    if unseen := count_unseen(branches, measure, heights):
        remark = f"Zoom out to see {unseen} more {'branches' if unseen > 1 else 'branch'} of equilibria."
    html = render("branch_points.html", branches=branches, symbol=symbol, parameter_keys=parameter_keys)
    return {
        "axes": f"{branches.vary} {measure}",
        "figure": sheet.figure(titles),
        "html": html | {"branches-notes": notes(own_warnings(job, branches.warnings), remark)},
    }
