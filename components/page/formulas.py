"""Markdown for MathJax. It holds only TeX that was generated from parsed expressions, and the catalogue's notes."""

from collections.abc import Iterable

from components import wording
from dynamics.model.model import Model

MOST_LINES = 24


def _lines(tex: Iterable[str]) -> str:
    return "\n\n".join(f"$\\displaystyle {line}$" for line in tex)


def equations(model: Model) -> str:
    unseen = len(model.tex) - MOST_LINES
    return _lines(model.tex[:MOST_LINES]) + (f"\n\nand {unseen} more definitions" if unseen > 0 else "")


def closed_forms(model: Model, plane: str | None) -> str:
    """Those of the plane on screen come first."""
    if not model.closed_forms:
        return "No closed form is recorded for this model. Its curves are computed from the equations."
    forms = sorted(model.closed_forms, key=lambda form: set(form.plane) != set((plane or "").split(",")))
    return "\n\n".join(
        f"**{form.kind}, {wording.kind_name(form.kind)}.** {form.note}\n\n{_lines(form.tex)}" for form in forms
    )
