"""What each curve and point in the plane means."""

from dash import html
from dash.development.base_component import Component

from components.dashboard.controls import remark, scrolling
from components.dashboard.panel import PARAMETERS, Filling, host, panel
from components.job import Job
from components.page.plane_view import PLANE_KEYS, plane_view, regions_of
from components.panels.tabs import tab
from dynamics.figures import wording


@tab("guide", "key", "Key")
def layout() -> Component:
    return host("meanings", scrolling("What the curves and points mean", id="key"), className="figure")


@panel("meanings", "key.children", keys=(PARAMETERS, *PLANE_KEYS), ignores="plane", is_slow=True)
def fill(job: Job) -> Filling:
    view = plane_view(job)
    present = {one.kind for one in (*view.diagram.curves, *regions_of(job, view).curves)}
    present |= {point.kind for point in view.diagram.points}
    rows = [
        html.P([html.B(kind), html.Span([html.I(f"{name}. "), meaning])])
        for kind, (name, meaning) in wording.KINDS.items()
        if kind in present
    ]
    return {"key.children": rows or [remark("No bifurcation was found in this window.")]}
