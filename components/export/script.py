"""A short Python script that computes what the page shows. Users' text enters it only as `repr` of a string."""

import textwrap
from typing import Any

from components.link import Link
from components.plane_view import COORDINATES


def python_script(link: Link) -> str:
    model = link.model
    if link.equations is None:
        loading = f"dynamics.load_model({model.id!r})"
    else:
        lines = "\n".join(f"    {line!r}" for line in link.equations.splitlines(keepends=True))
        loading = f"dynamics.parse_model(\n{lines},\n    quadrant={model.quadrant},\n)"
    search = link.given_search if link.equations is not None else None
    portrait = _call("portrait", view=link.box("view"), search=search, orbits=list(link.orbits), time=link.time)
    script = [
        "import dynamics",
        "",
        f"model = {loading}",
        f"parameters = {link.parameters!r}",
        "",
        f"portrait = {portrait}",
        "print(portrait.summary, *portrait.warnings)",
        "for point in portrait.equilibria:",
        "    print(point.kind, point.x, point.y, point.eigenvalues)",
        "for cycle in portrait.cycles:",
        "    print('stable' if cycle.stable else 'unstable', 'cycle of period', cycle.period)",
    ]
    return "\n".join(script + _diagram_lines(link)) + "\n"


def _diagram_lines(link: Link) -> list[str]:
    if link.plane and link.text("diagram") != "branches":
        options = {"plane": link.plane, "view": link.search}
        lines = [f"diagram = {_call('diagram', window=link.box('window'), **options)}"]
        if link.choice("coords", COORDINATES) == "mu":
            near = link.point("bt")
            key = f"abs(complex(*point.p) - complex{near!r})" if near else "point.p"
            unfolded = _call("diagram", window=link.box("muwindow"), **options)[:-1] + "    unfolding=bt.unfolding,\n)"
            lines += [
                "unfoldable = [point for point in diagram.points if point.unfolding]",
                "if unfoldable:  # the same diagram in the (mu1, mu2) of a Bogdanov-Takens point",
                f"    bt = min(unfoldable, key=lambda point: {key})",
                textwrap.indent(f"diagram = {unfolded}", "    "),
            ]
    elif link.vary:
        lines = [f"diagram = {_call('branches', vary=link.vary, range=link.interval('range'), view=link.search)}"]
    else:
        return []
    return ["", *lines, "for point in diagram.points:", "    print(point.kind, point.p, point.coefficients)"]


def _call(job: str, **options: Any) -> str:
    """Ends with the closing bracket, on a line of its own."""
    given = "".join(f"    {name}={value!r},\n" for name, value in options.items() if value)
    return f"dynamics.compute_{job}(\n    model, parameters,\n{given})"
